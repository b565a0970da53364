create view loss_composition_records as
select source_file, source_row, policy_year, injury_code, incurred_indemnity, incurred_medical
from valued_claims
where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'deductibles');

create table loss_composition as
select coalesce(sum(incurred_indemnity) + sum(incurred_medical), 0)::double as all_losses,
    coalesce(sum(incurred_indemnity) filter (injury_code in ('01', '08')), 0)::double as death_indemnity,
    coalesce(sum(incurred_medical), 0)::double as medical
from loss_composition_records;

-- All that was reported, less what doesn't count.
select 'incurred losses', (select all_losses from loss_composition),
    (
        select sum(incurred_indemnity) + sum(incurred_medical) from unit_claims
        where year(policy_effective_date) >= (select first_year from unit_periods where study = 'deductibles')
    ) - coalesce(sum(incurred_indemnity) + sum(incurred_medical), 0)
from valued_claims
where status <> 'counted' and policy_year >= (select first_year from unit_periods where study = 'deductibles');
