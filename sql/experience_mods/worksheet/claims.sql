select carrier, policy_number, claim_number, accident_date, class_code, injury_code, report, experience_rated,
    own.policy_year, own.claim_count, incurred_losses,
    limited(incurred_losses, own.claim_count, accident_limit) as limited_losses
from risk_claims as own
join risk_ratings using (risk)
join unit_claims using (source_file, source_row)
where risk = $risk
order by policy_effective_date, carrier, policy_number, accident_date, claim_number, source_row
