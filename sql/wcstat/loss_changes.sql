create or replace temp view standing_parts as
select part, unit, policy, sequence, exposure_records, loss_records, has_history, has_loss_history
from unit_parts
where status = 'stands';

create or replace temp view loss_changes as
select losses.* exclude (policy_number, claim_number) replace (
        greatest(claim_count, 1) as claim_count,
        incurred_indemnity::bigint as incurred_indemnity, incurred_medical::bigint as incurred_medical
    ),
    unit, policy, sequence, has_loss_history
from raw_wcstat_losses_keyed as losses join (from standing_parts where loss_records > 0) using (part)
anti join unread_losses using (part, source_row);

-- Claims that alternate may no longer do so once a record is left out.
create or replace temp table irregular_policies as
select distinct policy from units where has_irregular_claims or has_unread_losses or status <> 'stands';
