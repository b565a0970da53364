select manual_premium from risk_expected_losses where risk = $risk
