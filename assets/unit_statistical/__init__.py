"""Unit statistical data, as tables or as WCSTAT, through to the seven summary tables."""

ORDER = ("extracts", "wcstat", "valuation", "summaries")
