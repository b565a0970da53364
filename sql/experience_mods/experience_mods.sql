create view experience_mods as
select risk, expected_losses::double as expected_losses, limited_losses::double as limited_losses,
    credibility::double as credibility, limit_charge::double as limit_charge, mod::double as mod
from risk_ratings;
