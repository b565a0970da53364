-- Every claim record, with whether it counts. The latest policy year is taken at first report, the year
-- before at second report, and so on. A claim that is not reported again keeps its last value.
create table valued_claims as
with dated as not materialized (
    select *, year(policy_effective_date) as policy_year, report * 100 + correction as sequence,
        (select latest_policy_year from unit_assumptions) - policy_year + 1 as due_report
    from unit_claims
), restated as (
    select carrier, policy_number, policy_effective_date, claim_number, max(sequence) as last
    from dated
    where report <= due_report and sequence > 100
    group by all
)
select source_file, source_row, policy_year, report, injury_code, claim_count,
    incurred_indemnity, incurred_medical,
    case
        when report > due_report then 'after the valuation'
        when sequence < last then 'replaced'
        when incurred_indemnity + incurred_medical = 0 then 'nothing incurred'
        else 'counted'
    end as status
from dated left join restated using (carrier, policy_number, policy_effective_date, claim_number);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with years as (
    select unnest(range(latest_policy_year - (select max(years) from unit_periods) + 1, latest_policy_year + 1))
        as policy_year, latest_policy_year - policy_year + 1 as due_report
    from unit_assumptions
)
select 'warning', 'no claims at the due report',
    format('No claim of policy year {} is reported at report {}.', policy_year, due_report),
    'Check latest_policy_year, and that the extract is whole.', 'valued_claims', '', '', null, '', ''
from years anti join (select distinct policy_year, report as due_report from valued_claims)
    using (policy_year, due_report);

select unnest(['records', 'incurred losses']),
    unnest((select [count(*), sum(incurred_indemnity + incurred_medical)] from valued_claims)),
    unnest((select [count(*), sum(incurred_indemnity + incurred_medical)] from unit_claims));
