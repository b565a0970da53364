select carrier, policy_number, policy_effective_date, class_code, experience_rated, table_a_year, expected_loss_rate,
    sum(payroll) as payroll, sum(manual_premium) as manual_premium, sum(expected_losses) as expected_losses
from rated_exposures
where risk = $risk
group by all
order by policy_effective_date, carrier, policy_number, class_code
