-- Sets apart each unit that has an error, and the later ones that build on it: on its exposures, or on its losses.
update units set status = 'faulty'
where status = 'stands' and unit in (
    select unit
    from unit_faults anti join unread_losses as unread on unread.unit = unit_faults.unit and source_row = "row"
    where severity = 'error'
);

create or replace temp table followers as
with sides as materialized (
    select unit, policy, sequence, status,
        sequence = 100 or exposure_records > 0 or correction_type = 'E' as changes_exposures,
        correction = 0 or loss_records > 0 or correction_type in ('A', 'L') as changes_losses,
        changes_exposures or payroll > 0 or premium > 0 as reads_exposures,
        changes_losses or claim_count + incurred_indemnity + incurred_medical > 0 as reads_losses
    from units
    where status in ('stands', 'faulty') and policy in (select policy from units where status = 'faulty')
), first_faults as (
    select policy, min(sequence) filter (changes_exposures) as of_exposures,
        min(sequence) filter (changes_losses) as of_losses
    from sides
    where status = 'faulty'
    group by all
), following as (
    select sides.*, (reads_exposures and sequence > of_exposures) or (reads_losses and sequence > of_losses) as follows
    from sides join first_faults using (policy)
)
-- A follower takes all its changes with it, so the units that build on those go too.
select unit
from following
qualify follows
    or (reads_exposures and sequence > min(sequence) filter (follows and changes_exposures) over (partition by policy))
    or (reads_losses and sequence > min(sequence) filter (follows and changes_losses) over (partition by policy));

-- What a follower was found to differ by is an effect of the first fault.
delete from unit_faults where needs_history and unit in (from followers);

update units set status = 'follows a fault' where unit in (from followers) and status = 'stands';
