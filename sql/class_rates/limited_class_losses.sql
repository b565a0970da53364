create view limited_class_losses_records as
select * exclude (report, through_report, due_report)
from limited_claims semi join class_experience_years using (policy_year)
where through_report = due_report;

create or replace temp table class_sums as
select class_code, policy_year, "partition", sum(losses) as losses
from limited_claim_totals semi join class_experience_years using (policy_year)
where through_report = due_report
group by all;

insert into findings by name
select 'error' as severity, 'missing row' as edit,
    format('Policy year {} has permanent partial claims and no major threshold to tell the serious ones by.',
        policy_year) as message,
    'Add the year to inputs/major_thresholds, or ask for fewer with class_rates.years.' as advice,
    'limited_class_losses' as "table", sum(losses) as dollars
from class_sums
where "partition" is null
group by policy_year;

create table limited_class_losses as
select class_code, policy_year, "partition", losses::double as losses
from class_sums
where "partition" is not null
order by all;

-- A class's losses are adjusted one by one, and the test correction is worked out on their sums.
select 'limited losses', (select sum(losses::decimal(38, 4)) from limited_class_losses), sum(losses::decimal(38, 4))
from limited_group_losses;
