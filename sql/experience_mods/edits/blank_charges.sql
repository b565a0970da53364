select count(*) > count(limit_charge) and exists (from risk_expected_losses where is_eligible(manual_premium))
from credibility_bands
