-- Holds each P record against what was last reported.

-- A claim's records should alternate: R, then the same amounts as P and a new R. These are the ones that don't.
create or replace temp table irregular_losses as
with records as (
    select part, source_row, unit, policy, claim_number_key, sequence * 2 + (not is_previous)::int as step,
        is_previous, claim_count, incurred_indemnity as indemnity, incurred_medical as medical
    from loss_changes
    where claim_number_key is not null and policy in (from irregular_policies)
)
select *, lag(step, 1, 0) over claim as last_step, last_step % 2 = 1 and last_step < step as was_standing,
    if(was_standing, lag(claim_count) over claim, 0) as was_claims,
    if(was_standing, lag(indemnity) over claim, 0) as was_indemnity,
    if(was_standing, lag(medical) over claim, 0) as was_medical,
    is_previous and lead(step, 1, 0) over claim not in (step, step + 1) as is_withdrawn,
    is_previous and (not was_standing or was_indemnity <> indemnity or was_medical <> medical) as differs
from records
window claim as (partition by policy, claim_number_key order by step)
qualify is_withdrawn or differs or if(is_previous, was_claims <> claim_count, was_standing);

-- An R record replaces what the claim stood at, whatever a P record says.
update units set net_claims = net_claims + claims, net_indemnity = net_indemnity + indemnity,
    net_medical = net_medical + medical
from (
    select unit, sum(is_previous::int * claim_count - was_claims) as claims,
        sum(is_previous::int * indemnity - was_indemnity) as indemnity,
        sum(is_previous::int * medical - was_medical) as medical
    from irregular_losses
    group by all
) as differences
where differences.unit = units.unit;

create or replace temp view exposure_changes as
select exposures.* replace (premium::bigint as premium),
    unit, policy, sequence, has_history, exposure_act <> 0 as is_class, if(is_previous, -1, 1) as sign,
    if(is_per_capita, 0, coalesce(payroll::bigint, 0)) as true_payroll,
    exposures.premium::bigint * coalesce(nullif(modification, 0), 1000) as weight
from raw_wcstat_exposures as exposures join (from standing_parts where exposure_records > 0) using (part);

create or replace temp table withdrawn_classes as
select distinct policy, class_code
from (from raw_wcstat_exposures where is_previous) join standing_parts using (part);

insert into unit_faults by name
with classes as (
    select policy, class_code, is_class, sequence, unit, has_history, max(source_row) as source_row,
        sum(sum(sign)) over so_far as records, sum(sum(sign * true_payroll)) over so_far as payroll_left,
        sum(sum(sign * premium)) over so_far as premium_left
    from exposure_changes semi join withdrawn_classes using (policy, class_code)
    group by policy, class_code, is_class, sequence, unit, has_history
    window so_far as (partition by policy, class_code, is_class order by sequence)
)
select unit, 'previous record never reported' as edit,
    'The policy''s P records of this class withdraw what its R records never stated.' as message,
    'Add the earlier reports of the policy, or ask the carrier.' as advice, source_row as "row",
    'class_code' as "column", class_code as value, abs(premium_left) as dollars, true as needs_history
from classes
where has_history
    and (least(records, payroll_left, premium_left) < 0 or (records = 0 and payroll_left + premium_left > 0));
