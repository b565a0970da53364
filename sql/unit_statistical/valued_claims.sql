-- A claim stands at its last row up to the report that is due. The latest policy year is due at first report, the year
-- before at second report, and so on. A claim that is not reported again keeps its last value.
create or replace temp type claim_status
as enum ('counted', 'replaced', 'after the valuation', 'nothing incurred', 'left out');

create table valued_claims as
with reported as (
    select *,
        year(policy_effective_date) as policy_year,
        (select latest_policy_year from unit_assumptions) - policy_year + 1 as due_report,
        lead(report) over (
            partition by carrier, policy_number, policy_effective_date, claim_number order by report, correction
        ) as next_report
    from unit_claims left join (
        select carrier, policy_number, policy_effective_date, claim_number, true as is_left_out
        from coded_claims
        where left_out in ('federal', 'catastrophe')
    ) using (carrier, policy_number, policy_effective_date, claim_number)
)
select source_file, source_row, policy_year, report, class_code, injury_code, claim_count,
    incurred_indemnity, incurred_medical,
    case
        when report > due_report then 'after the valuation'
        when is_left_out then 'left out'
        when next_report <= due_report then 'replaced'
        when incurred_indemnity + incurred_medical = 0 then 'nothing incurred'
        else 'counted'
    end::claim_status as status,
    -- A row stands until the claim's next report. One that is corrected, left out or not yet due never stands.
    if(report > due_report or next_report = report or is_left_out, 0, least(next_report - 1, due_report))
        as through_report
from reported;

select unnest(['records', 'incurred losses']),
    unnest((select [count(*), sum(incurred_indemnity) + sum(incurred_medical)] from valued_claims)),
    unnest((select [count(*), sum(incurred_indemnity) + sum(incurred_medical)] from unit_claims));
