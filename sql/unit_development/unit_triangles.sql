create view unit_triangles_records as
select injury_type, policy_year, unnest(range(report, through_report + 1)) as report, source_file, source_row,
    injury_code, claim_count, incurred_indemnity, incurred_medical
from claim_spans semi join (from triangle_years where status <> 'no major threshold') using (policy_year);

create table unit_triangles as
with sums as (
    select injury_type, policy_year, at_report as report,
        sum(claim_count) as claim_count, sum(indemnity) as indemnity, sum(medical) as medical
    from (select *, unnest(range(report, through_report + 1)) as at_report from claim_totals)
    group by all
), reports as (
    select policy_year, unnest(range(1, due_report + 1)) as report
    from triangle_years
    where status not in ('no claims', 'no major threshold')
)
select injury_type, policy_year, report, coalesce(claim_count, 0)::bigint as claim_count,
    coalesce(indemnity, 0)::double as indemnity, coalesce(medical, 0)::double as medical
from reports cross join (select distinct injury_type from injury_types)
left join sums using (injury_type, policy_year, report)
order by all;

select unnest(['claims', 'incurred losses']),
    unnest((
        select [sum(claim_count), sum(indemnity::decimal(18, 4) + medical::decimal(18, 4))]
        from unit_triangles join triangle_years using (policy_year)
        where report = due_report
    )),
    unnest([sum(claim_count), sum(indemnity + medical)])
from claim_totals semi join (from triangle_years where status <> 'no major threshold') using (policy_year)
where through_report = due_report;
