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

select unnest(['records', 'incurred losses']),
    unnest((select [count(*), sum(incurred_indemnity + incurred_medical)] from valued_claims)),
    unnest((select [count(*), sum(incurred_indemnity + incurred_medical)] from unit_claims));
