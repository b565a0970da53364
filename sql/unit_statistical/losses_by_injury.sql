create view losses_by_injury_records as
select policy_year, injury_type, source_file, source_row, injury_code, claim_count, incurred_indemnity, incurred_medical
from claim_spans
where through_report = due_report and policy_year >= (select first_year from unit_periods where study = 'hazard_groups');

create or replace temp table injury_sums as
select policy_year, injury_type, sum(claim_count) as claim_count, sum(indemnity) as indemnity, sum(medical) as medical
from claim_totals
where through_report = due_report and policy_year >= (select first_year from unit_periods where study = 'hazard_groups')
group by all;

insert into findings by name
select 'error' as severity, 'missing row' as edit,
    format('Policy year {} has permanent partial claims (injury code 09, 10 or 11), and no major threshold.', policy_year)
        as message,
    'Add the year to inputs/major_thresholds, with the columns policy_year, threshold.' as advice,
    'losses_by_injury' as "table", indemnity + medical as dollars
from injury_sums
where injury_type is null;

create table losses_by_injury as
select policy_year, injury_type, latest_year - policy_year + 1 as report,
    coalesce(claim_count, 0)::bigint as claim_count,
    coalesce(indemnity, 0)::double as indemnity, coalesce(medical, 0)::double as medical
from (
    select latest_year, unnest(range(first_year, latest_year + 1)) as policy_year
    from unit_periods
    where study = 'hazard_groups'
)
cross join unnest(['death', 'permanent_total', 'major', 'minor', 'temporary_total', 'medical_only'])
    as types (injury_type)
left join injury_sums using (policy_year, injury_type)
order by all;

select unnest(['claims', 'incurred losses']),
    unnest((select [sum(claim_count), sum(indemnity + medical)] from losses_by_injury)),
    unnest([sum(claim_count), sum(incurred_indemnity) + sum(incurred_medical)])
from valued_claims
where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'hazard_groups');
