select risk_ratings.*, maximum_mod(base, per_dollar, expected_losses) as maximum_mod
from risk_ratings, maximum
where risk = $risk
