create view triangle_years_records as
from claim_spans;

create or replace temp table years_sent as
with periods as (
    select unnest(range(min(first_year), max(latest_year) + 1)) as policy_year, true as is_studied from unit_periods
), sent as (
    select policy_year, min(report) as first_sent,
        max(if(through_report < due_report, through_report + 1, report)) as last_sent,
        bool_or(injury_type is null) as is_untyped,
        sum(indemnity + medical) filter (through_report = due_report) as losses
    from claim_totals
    group by all
)
select *, (select latest_policy_year from unit_assumptions) - policy_year + 1 as due_report,
    case
        when first_sent is null then 'no claims'
        when is_untyped then 'no major threshold'
        -- Only the claims that were still open are there, and they would overstate the year's development.
        when first_sent > 1 and is_studied is null then 'no first report'
        else 'averaged'
    end as status
from periods full join sent using (policy_year);

-- An old year that no one reports any longer must not push the tail out to its own age.
create table triangle_years as
with last as (
    select coalesce(max(if(is_studied, due_report, last_sent)), 0) as report from years_sent where status = 'averaged'
)
select policy_year, due_report, least(due_report, last.report) as last_report,
    if(status = 'averaged', last_report, 0) as averaged_reports, status
from years_sent, last
order by all;

-- A study that needs the year's types says so itself, and a filing with no thresholds has no use for them.
insert into findings by name
select if(is_studied is null and first_sent = 1 and exists (from major_thresholds), 'warning', 'note') as severity,
    'year left out of the triangles' as edit,
    format('Policy year {} has permanent partial claims and no major threshold, so the unit triangles leave it out.',
        policy_year) as message,
    'Add the year to inputs/major_thresholds, with the columns policy_year, threshold.' as advice,
    'triangle_years' as "table", losses as dollars
from years_sent
where status = 'no major threshold';
