"""State and hazard group relativities, Table I to Exhibit H-8."""

from assets.hazard_groups.settings import HazardGroups
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Hazard group relativities",
    position=40,
    section=HazardGroups,
    modules=("inputs", "distribution", "severities", "factors", "relativities"),
    assumed="hazard_assumptions",
    headlines=[Figure("hazard_group_relativities", "selected", "Relativity of hazard group {}")],
)
