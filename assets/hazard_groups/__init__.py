"""State and hazard group relativities, Table I to Exhibit VIII."""

ORDER = ("inputs", "distribution", "severities", "relativities")
