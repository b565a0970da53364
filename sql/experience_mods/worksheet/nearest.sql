select risk
from (select risk, jaro_winkler_similarity(upper(risk), upper($risk)) as likeness from risk_expected_losses)
where likeness > 0.85
order by likeness desc, risk
limit 3
