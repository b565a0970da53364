select count(*), any_value(start)
from risk_expected_losses, (select min(expected_losses_from) as start from credibility_bands)
where is_eligible(manual_premium) and expected_losses > 0 and expected_losses < start
having count(*) > 0
