-- The risks with payroll in each class and year. A policy with no risk_id is a risk of its own.
select class_code, policy_year, count(distinct coalesce(risk_id, concat(carrier, '/', policy_number))) as risks
from current_exposures
where payroll > 0
group by all
order by all
