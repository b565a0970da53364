-- A record is in a link if it stands at the link's report, at the next, or at both.
create view industry_links_records as
select industry_group, link as report, source_file, source_row, policy_year, injury_code, claim_count,
    (case when link >= report then incurred_indemnity + incurred_medical else 0 end)::decimal(18, 4) as earlier,
    (case when link < through_report then incurred_indemnity + incurred_medical else 0 end)::decimal(18, 4) as later
from (
    select *, unnest(range(greatest(report - 1, 1), least(through_report + 1, averaged_reports))) as link
    from claim_spans join classes using (class_code) join triangle_years using (policy_year)
    where experience_rated
);

create table industry_links as
with links as (
    select policy_year, unnest(range(1, averaged_reports)) as link from triangle_years
), sums as (
    select industry_group, link,
        sum(claim_count) filter (link between report and through_report and injury_type <> 'medical_only') as claims,
        sum(indemnity + medical) filter (link between report and through_report) as earlier,
        sum(indemnity + medical) filter (link + 1 between report and through_report) as later
    from claim_totals join classes using (class_code) join links using (policy_year)
    where experience_rated
    group by all
)
select industry_group, link as report, coalesce(claims, 0)::bigint as claim_count,
    coalesce(earlier, 0)::double as earlier, coalesce(later, 0)::double as later
from (select distinct industry_group from classes where experience_rated) cross join (select distinct link from links)
left join sums using (industry_group, link)
order by all;

select 'losses at first report', (select sum(earlier::decimal(18, 4)) from industry_links where report = 1),
    sum(indemnity + medical)
from claim_totals semi join (from triangle_years where averaged_reports > 1) using (policy_year)
where report = 1 and class_code not in (select class_code from classes where not experience_rated);
