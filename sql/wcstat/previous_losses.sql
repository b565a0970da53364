-- A claim's records should alternate: R, then the same amounts as P and a new R. These are the ones that don't.
create or replace temp table irregular_losses as
with records as (
    select unit, source_row, policy, claim_number, units.sequence, update_type,
        greatest(losses.claim_count, 1) as claims, losses.incurred_indemnity as indemnity, losses.incurred_medical as medical
    from (from unit_records where record_type = 5 and claim_number is not null) as losses
    anti join unread_losses using (unit, source_row)
    join standing_units as units using (unit)
)
select *,
    -- The claim was standing if the record before this one is an R record of an earlier unit.
    coalesce(lag(update_type) over claim = 'R' and lag(sequence) over claim < sequence, false) as was_standing,
    if(was_standing, lag(claims) over claim, 0) as was_claims,
    if(was_standing, lag(indemnity) over claim, 0) as was_indemnity,
    if(was_standing, lag(medical) over claim, 0) as was_medical
from records
window claim as (partition by policy, claim_number order by sequence, update_type, source_row)
qualify if(update_type = 'R', was_standing, was_claims <> claims or was_indemnity <> indemnity or was_medical <> medical);

-- A unit takes away what its claims stood at, whatever its P records say.
update units set net_claims = net_claims + claims, net_indemnity = net_indemnity + indemnity,
    net_medical = net_medical + medical
from (
    select unit, sum(if(update_type = 'P', claims, 0) - was_claims) as claims,
        sum(if(update_type = 'P', indemnity, 0) - was_indemnity) as indemnity,
        sum(if(update_type = 'P', medical, 0) - was_medical) as medical
    from irregular_losses
    group by all
) as differences
where differences.unit = units.unit;
