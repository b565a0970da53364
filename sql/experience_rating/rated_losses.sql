create view rated_losses_records as
select policy_year, source_file, source_row, class_code, injury_code, claim_count,
    (incurred_indemnity + incurred_medical)::decimal(18, 4) as losses
from valued_claims
semi join (from classes where experience_rated) using (class_code)
where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'experience_rating');

create table rated_losses as
select policy_year, sum(indemnity + medical)::double as losses
from claim_totals semi join (from classes where experience_rated) using (class_code)
where through_report = due_report
    and policy_year >= (select first_year from unit_periods where study = 'experience_rating')
group by all
order by all;

select 'incurred losses', (select sum(losses::decimal(18, 4)) from rated_losses), sum(indemnity + medical)
from claim_totals
where through_report = due_report
    and policy_year >= (select first_year from unit_periods where study = 'experience_rating')
    and class_code not in (select class_code from classes where not experience_rated);
