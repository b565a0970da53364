-- A year that Table A lacks is one fault, and not one for each class.
with gaps as (
    select class_code, policy_year, table_a_year, sum(payroll) as payroll,
        coalesce(table_a_year in (select policy_year from table_a), false) as has_year
    from risk_exposures
    join (from period_loss_rates where experience_rated and expected_loss_rate is null) using (class_code, policy_year)
    where payroll > 0 and risk in (select risk from risk_expected_losses where is_eligible(manual_premium))
    group by class_code, policy_year, table_a_year
)
select table_a_year, null as class_code, min(policy_year)::varchar as years, sum(payroll)
from gaps
where not has_year
group by table_a_year
union all
select null, class_code, string_agg(table_a_year, ', ' order by table_a_year), sum(payroll)
from gaps
where has_year
group by class_code
order by all
