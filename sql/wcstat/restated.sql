-- Stores all that differs from what landed.

create table wcstat_changed_parts as
select part, status = 'stands' as stands, sequence % 100 as correction,
    not stands or is_renamed or has_unread_losses or correction > 35 as claims_differ,
    -- Only a first report's exposures can stand as they landed.
    sequence = 100 and (not stands or policy in (select policy from restated_policies)) as exposures_differ
from unit_parts
where claims_differ or exposures_differ
union all
-- A correction has moved these to another state.
select part, false, null, true, true from named_parts where is_renamed and not is_ours;

create or replace temp table restated_exposures as
with placed as materialized (
    select classes.*, share, is_largest, source_file_key, carrier_key, policy_number_key, policy_effective_date
    from standing_classes as classes join shares using (class)
    join (from named_parts semi join standing_classes using (part)) using (part)
)
select text_of('source_file', source_file_key) as source_file, source_row, text_of('carrier', carrier_key) as carrier,
    identifier_of('policy_number', policy_number_key) as policy_number, policy_effective_date,
    least(last - 100, 99)::bigint as correction, class_code, payroll, premium as manual_premium,
    share as standard_premium, if(is_largest, credit, 0) as large_deductible_credit,
    identifier_of('risk_id', risk_id_key) as risk_id
from placed;

create or replace temp table restated_claims as
with claims as materialized (
    from loss_changes semi join (from wcstat_changed_parts where claims_differ) using (part)
    where not is_previous and claim_number_key is not null
    union all by name
    -- A P record with no R record withdraws the claim.
    select * replace (0 as incurred_indemnity, 0 as incurred_medical, 0 as claim_count)
    from loss_changes semi join (from irregular_losses where is_withdrawn) using (part, source_row)
    union all by name
    -- Grouped claims have no number, so those of one class and injury code stand as one.
    select * replace (
        greatest(sum(sign * incurred_indemnity) over so_far, 0)::bigint as incurred_indemnity,
        greatest(sum(sign * incurred_medical) over so_far, 0)::bigint as incurred_medical,
        greatest(sum(sign * claim_count) over so_far, 0)::bigint as claim_count
    )
    from (select *, if(is_previous, -1, 1) as sign from loss_changes where claim_number_key is null)
    window so_far as (partition by policy, class_code, injury_code order by sequence)
    qualify row_number() over (partition by policy, class_code, injury_code, sequence order by source_row desc) = 1
), placed as materialized (
    select claims.* replace (
        parts.carrier_key as carrier_key, parts.policy_number_key as policy_number_key,
        parts.policy_effective_date as policy_effective_date
    )
    from claims join (from named_parts semi join claims using (part)) as parts using (part)
)
select source_file, source_row, text_of('carrier', carrier_key) as carrier,
    identifier_of('policy_number', policy_number_key) as policy_number, policy_effective_date, report,
    (sequence % 100)::bigint as correction,
    coalesce(identifier_of('claim_number', claim_number_key), format('grouped {} {}', class_code, injury_code))
        as claim_number,
    accident_date, class_code, injury_code, incurred_indemnity, incurred_medical, claim_count
from placed;
