from risk_ratings where risk = $risk
