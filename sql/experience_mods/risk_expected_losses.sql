-- A derived Table A is for later years than the unit data's, which then have rates on their own level.
-- Otherwise Table A's years match the period's, latest to latest.
create table period_loss_rates as
with rates as (
    select class_code, policy_year, expected_loss_rate from mod_loss_rates
    union all
    select class_code, policy_year, expected_loss_rate from table_a where not exists (from mod_loss_rates)
), wanted as (
    select class_code, policy_year, report, experience_rated, exposure_basis,
        (select max(policy_year) from rates) - report + 1 as table_a_year
    from classes, mod_period
)
-- A rate goes through text to get the decimal that was typed.
select wanted.*, rates.expected_loss_rate::varchar::decimal(19, 12) as expected_loss_rate
from wanted
left join rates on experience_rated and rates.class_code = wanted.class_code and rates.policy_year = table_a_year;

create view rated_exposures as
select *, payroll * per_dollar as expected_losses
from risk_exposures
join (
    select *, (expected_loss_rate * case when exposure_basis = 'payroll' then 0.01 else 1 end)::decimal(19, 14) as per_dollar
    from period_loss_rates
) using (class_code, policy_year);

create table risk_expected_losses as
select risk,
    sum(if(experience_rated, manual_premium, 0))::decimal(18, 4) as manual_premium,
    round(coalesce(sum(expected_losses), 0))::bigint as expected_losses,
    sum(if(experience_rated and report > 1, manual_premium, 0))::decimal(18, 4) as earlier_premium,
    round(coalesce(sum(if(report > 1, expected_losses, null)), 0))::bigint as earlier_expected_losses
from rated_exposures
group by risk;

-- A spreadsheet drops the leading zeros that WCSTAT keeps, and one employer would then be rated as two.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with alike as (
    from risk_expected_losses
    where hash(upper(ltrim(risk, '0'))) in (
        select hash(upper(ltrim(risk, '0'))) from risk_expected_losses group by all having count(*) > 1
    )
    qualify risk > min(risk) over (partition by upper(ltrim(risk, '0')))
)
select 'warning', 'risk written two ways',
    'Another risk differs from this one only in capitals or leading zeros. They are rated as two risks.',
    'If it is one employer, write it one way.', 'risk_expected_losses',
    arg_min(carrier, (source_file, source_row)), min(source_file), arg_min(source_row, (source_file, source_row)),
    'risk_id', ''
from risk_exposures semi join alike using (risk)
where risk <> concat(carrier, '/', policy_number)
group by risk;

select 'manual premium in rated classes', (select sum(manual_premium) from risk_expected_losses), sum(manual_premium)
from exposure_totals semi join mod_period using (policy_year)
where class_code not in (select class_code from classes where not experience_rated);
