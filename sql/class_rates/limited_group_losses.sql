create view limited_group_losses_records as
select industry_group, hazard_group, limited_claims.* exclude (report, through_report, due_report)
from limited_claims join classes using (class_code) semi join class_experience_years using (policy_year)
where through_report = due_report;

create table limited_group_losses as
select industry_group, "partition", hazard_group, policy_year, sum(losses)::double as losses
from limited_claim_totals join classes using (class_code) semi join class_experience_years using (policy_year)
where through_report = due_report and "partition" is not null
group by all
order by all;

select 'limited losses', (select sum(losses::decimal(38, 4)) from limited_group_losses), sum(losses)
from limited_claim_totals semi join class_experience_years using (policy_year)
where through_report = due_report and "partition" is not null;
