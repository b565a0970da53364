create table risk_ratings as
with eligible as (
    select risk, manual_premium, expected_losses from risk_expected_losses
    where is_eligible(manual_premium) and expected_losses > 0
), counted as (
    from risk_claims where experience_rated
)
from rate(eligible, counted);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'eligible risk with no expected losses',
    'This record''s risk reaches the eligibility point, but its expected losses are 0, so it has no modification.',
    'Check its payroll, and its classes'' expected loss rates.', 'risk_ratings',
    arg_min(carrier, (source_file, source_row)), min(source_file), arg_min(source_row, (source_file, source_row)),
    'payroll', ''
from risk_exposures
semi join (from risk_expected_losses where expected_losses = 0 and is_eligible(manual_premium)) using (risk)
group by risk;

insert into findings (severity, edit, message, advice, "table", carrier, file, "column", value)
select 'warning', 'no eligible risk',
    format('No risk''s manual premium in rated classes reaches the eligibility point of ${:,}, so none is rated.',
        eligibility_premium::bigint),
    'Check the eligibility point, unit_statistical.latest_policy_year, and which classes are experience rated.',
    'risk_ratings', '', '', '', ''
from mod_plan
where not exists (from risk_expected_losses where is_eligible(manual_premium));

select unnest(['risks', 'expected losses']),
    unnest((select [count(*), sum(expected_losses)] from risk_ratings)),
    unnest([count(nullif(expected_losses, 0)), sum(expected_losses)])
from risk_expected_losses
where is_eligible(manual_premium);
