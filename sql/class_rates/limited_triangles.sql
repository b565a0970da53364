create view limited_triangles_records as
select "partition", policy_year, unnest(range(report, through_report + 1)) as report, source_file, source_row,
    injury_code, incurred, losses
from limited_claims;

-- The years of the unit triangles. Indemnity that is not divided needs no major threshold, so a year of the class
-- experience counts without one.
create or replace temp table limited_reports as
select policy_year, unnest(range(1, 1 + case
    when status = 'no major threshold' and partitions = 'indemnity_medical'
        and policy_year in (from class_experience_years) then due_report
    else averaged_reports
end)) as report
from triangle_years, class_period;

create table limited_triangles as
with sums as (
    select "partition", policy_year, at_report as report, sum(losses) as losses
    from (select *, unnest(range(report, through_report + 1)) as at_report from limited_claim_totals)
    group by all
)
select "partition", policy_year, report, coalesce(losses, 0)::double as losses
from limited_reports cross join (select distinct "partition" from sums where "partition" is not null)
left join sums using ("partition", policy_year, report)
order by all;

select 'limited losses', (select sum(losses::decimal(38, 4)) from limited_triangles), sum(losses)
from limited_claim_totals join limited_reports on limited_reports.policy_year = limited_claim_totals.policy_year
    and limited_reports.report between limited_claim_totals.report and through_report;
