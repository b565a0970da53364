"""The financial calls, through to loss ratios, claim frequency and the expense summaries."""

ORDER = ("assumptions", "policy_year_call", "development", "on_level", "ratios")
