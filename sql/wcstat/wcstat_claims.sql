create or replace temp view loss_changes as
select * replace (coalesce(nullif(claim_count, 0), 1) as claim_count),
    hash(carrier, policy_number, policy_effective_date) as policy,
    if(update_type = 'P', -1, 1) as sign, report * 100 + correction as sequence
from wcstat_reports
where record_type = 5;

create or replace temp table previous_records as
from loss_changes where update_type = 'P' and claim_number is not null;

create table wcstat_claims as
select source_file, source_row, carrier, policy_number, policy_effective_date, report, correction,
    claim_number, accident_date, class_code, injury_code,
    incurred_indemnity::decimal(18, 4) as incurred_indemnity, incurred_medical::decimal(18, 4) as incurred_medical,
    claim_count::bigint as claim_count
from (
    from loss_changes where update_type = 'R' and claim_number is not null
    union all by name
    -- A P record with no R record withdraws the claim.
    select * replace (0 as incurred_indemnity, 0 as incurred_medical, 0 as claim_count)
    from previous_records
    anti join (from loss_changes where update_type = 'R' and sequence > 100) using (policy, sequence, claim_number)
    union all by name
    -- Grouped claims have no number, so those of one class and injury code stand as one.
    select * replace (
        format('grouped {} {}', class_code, injury_code) as claim_number,
        greatest(sum(sign * incurred_indemnity) over so_far, 0)::bigint as incurred_indemnity,
        greatest(sum(sign * incurred_medical) over so_far, 0)::bigint as incurred_medical,
        greatest(sum(sign * claim_count) over so_far, 0)::bigint as claim_count
    )
    from loss_changes
    where claim_number is null
    window so_far as (partition by policy, class_code, injury_code order by sequence)
    qualify row_number() over (partition by policy, class_code, injury_code, sequence order by source_row desc) = 1
);

-- What each restated claim stood at before.
create or replace temp table restated as
with claims as not materialized (
    select hash(carrier, policy_number, policy_effective_date) as policy, claim_number,
        report * 100 + correction as sequence, claim_count, incurred_indemnity, incurred_medical
    from wcstat_claims
)
select policy, claim_number, sequence,
    lag(columns(['claim_count', 'incurred_indemnity', 'incurred_medical']))
        over (partition by policy, claim_number order by sequence) as "was_\0"
from claims semi join (from claims where sequence > 100) using (policy, claim_number)
qualify was_claim_count is not null;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'previous record differs',
    if(was_claim_count is null, 'This P record withdraws a claim that was never reported.',
        'This P record is not what was last reported of the claim.'),
    'The R record is used. Ask the carrier whether a report is missing.',
    'wcstat_claims', carrier, source_file, source_row, 'claim_number', claim_number
from previous_records left join restated using (policy, claim_number, sequence)
where (was_incurred_indemnity, was_incurred_medical) is distinct from (incurred_indemnity, incurred_medical);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'paid above incurred', 'The claim has more paid than incurred.', 'Ask the carrier.',
    'wcstat_claims', carrier, source_file, source_row,
    if(paid_indemnity > incurred_indemnity, 'paid_indemnity', 'paid_medical'),
    if(paid_indemnity > incurred_indemnity, paid_indemnity, paid_medical)
from loss_changes
where update_type = 'R' and (paid_indemnity > incurred_indemnity or paid_medical > incurred_medical);

-- Loss totals are of the unit as it then stands. They are zero on a correction that has no loss records.
create or replace temp table wrong_totals as
with changes as (
    select policy, sequence, sum(claim_count)::bigint as claim_count,
        sum(incurred_indemnity)::bigint as indemnity, sum(incurred_medical)::bigint as medical
    from (
        select hash(carrier, policy_number, policy_effective_date) as policy, report * 100 + correction as sequence,
            claim_count, incurred_indemnity, incurred_medical
        from wcstat_claims
        union all
        select policy, sequence, -was_claim_count, -was_incurred_indemnity, -was_incurred_medical from restated
    )
    group by all
), totals as (
    select source_file, source_row, hash(carrier, policy_number, policy_effective_date) as policy,
        report, correction, report * 100 + correction as sequence,
        (coalesce(claim_count, 0), coalesce(incurred_indemnity, 0), coalesce(incurred_medical, 0)) as stated
    from wcstat_reports
    where record_type = 6
)
select source_file, source_row, stated,
    (coalesce(sum(claim_count), 0)::bigint, coalesce(sum(indemnity), 0)::bigint, coalesce(sum(medical), 0)::bigint)
        as summed,
    -- A correction of an earlier report may have been sent after this one.
    bool_or(changes.sequence < report * 100 and changes.sequence % 100 > 0) as may_be_older
from totals left join changes on changes.policy = totals.policy and changes.sequence <= totals.sequence
where totals.policy not in (from wcstat_reports_incomplete)
group by source_file, source_row, stated, totals.sequence, correction
having stated <> summed and (stated <> (0, 0, 0) or correction = 0 or max(changes.sequence) = totals.sequence);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select if(may_be_older, 'warning', 'error'), 'wrong unit total',
    format('The unit stands at {:,} claims, {:,} indemnity and {:,} medical.', summed[1], summed[2], summed[3]),
    'Add the policy''s earlier reports, or ask the carrier.', 'wcstat_claims', carrier, source_file, source_row,
    case when stated[2] <> summed[2] then 'incurred_indemnity'
        when stated[3] <> summed[3] then 'incurred_medical' else 'claim_count' end,
    case when stated[2] <> summed[2] then stated[2] when stated[3] <> summed[3] then stated[3] else stated[1] end
from wrong_totals join wcstat_reports using (source_file, source_row);

drop table previous_records;
drop table restated;
select (select count(*) from wcstat_reports where record_type = 6), (select count(*) from wrong_totals);
