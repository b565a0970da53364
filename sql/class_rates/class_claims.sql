-- The claims of the years of class experience, at the report that is due and before any limit.
create view class_claims_records as
select class_code, policy_year, source_file, source_row, injury_code, claim_count, incurred_indemnity, incurred_medical
from claim_spans semi join class_experience_years using (policy_year)
anti join (from class_kinds where kind = 'individual') using (class_code)
where through_report = due_report;

create table class_claims as
select class_code, policy_year, sum(claim_count)::double as claim_count, sum(indemnity + medical)::double as reported
from claim_totals semi join class_experience_years using (policy_year)
anti join (from class_kinds where kind = 'individual') using (class_code)
where through_report = due_report
group by all
order by all;

select 'incurred losses', (select sum(reported::decimal(38, 4)) from class_claims), sum(incurred)
from limited_claim_totals semi join class_experience_years using (policy_year)
where through_report = due_report;
