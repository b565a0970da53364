"""What the hazard group study starts from."""

from assets.hazard_groups.settings import HazardGroups
from assets.rules import IN_THOUSANDS
from ratebureau.columns import (
    AMOUNT,
    COUNT,
    DOLLARS,
    FACTOR,
    HAZARD_GROUP,
    INJURY_GROUP,
    INJURY_TYPE,
    POLICY_YEAR,
    SETTING,
    Column,
)
from ratebureau.exhibits.tables import Assumptions, Input, Rule

GROUP = Column("hazard_group", "Hazard group", HAZARD_GROUP)
INJURY = Column("injury_type", "Injury type", INJURY_TYPE)
SEVERITY_GROUP = Column("injury_group", "Injury type", INJURY_GROUP)
SERIOUS = ("death", "permanent_total", "major")
SEVERITY_GROUPS = ("death", "permanent_total_major", "minor", "temporary_total")
COMBINED_GROUPS = ("death", "permanent_total_major", "minor_temporary_total")
_AMENDMENT, _DEVELOPMENT, _RELATIVITY = (0.4, 2.5), (0.4, 20), (0.1, 10)

hazard_assumptions = Assumptions.of(HazardGroups, "hazard_groups", "Hazard group assumptions")

countrywide_costs = Input(
    title="Countrywide average cost per serious case",
    description="By injury type and hazard group. The total rows are the countrywide averages.",
    keys=[Column("injury_type", "Injury type", INJURY_TYPE.only(*SERIOUS)), GROUP],
    across="hazard_group",
    columns=[Column("average_cost", "Average cost per case", AMOUNT)],
    total_rows=True,
    carried=True,
)

countrywide_premium = Input(
    title="Countrywide premium",
    description="Countrywide standard earned premium by hazard group.",
    keys=[GROUP],
    columns=[Column("standard_premium", "Countrywide standard premium", DOLLARS)],
    carried=True,
)

countrywide_severities = Input(
    title="Countrywide severities",
    description="Countrywide average severity by hazard group. The total row is the average of all groups.",
    keys=[GROUP],
    columns=[Column("average_severity", "Countrywide severity", AMOUNT)],
    total_rows=True,
    carried=True,
    usual={"average_severity": (1_000, 1_000_000)},
)

premium_by_hazard_group = Input(
    title="Premium by hazard group",
    description="The state's standard premium, from unit statistical data.",
    keys=[GROUP],
    columns=[Column("standard_premium", "Standard premium", DOLLARS)],
)

losses_by_injury = Input(
    title="Losses by injury type",
    description="Reported claims and incurred losses, each policy year at its latest report.",
    keys=[POLICY_YEAR, INJURY],
    columns=[
        Column("report", "Report", SETTING),
        Column("claim_count", "Reported claims", COUNT, optional=True),
        Column("indemnity", "Reported indemnity", DOLLARS),
        Column("medical", "Reported medical", DOLLARS),
    ],
    rules=[
        Rule(
            "injury_type == 'medical_only' or given(claim_count) or indemnity + medical == 0",
            "The claim count is blank",
            "Only medical-only claims may go uncounted.",
        ),
        Rule(
            "injury_type == 'medical_only' or first(claim_count, 1) > 0 or indemnity + medical == 0",
            "There are losses but no claims",
            "Correct the count or the losses.",
        ),
        Rule(
            "injury_type == 'medical_only' or indemnity + medical >= 200 * first(claim_count, 0)",
            "The claims average under $200",
            IN_THOUSANDS,
            "warning",
            once=True,
        ),
    ],
)

injury_factors = Input(
    title="Amendment and development factors",
    description="Factors that bring each policy year's losses to the current benefit level, and to ultimate.",
    keys=[POLICY_YEAR, INJURY],
    columns=[
        Column("indemnity_amendment", "Indemnity amendment factor", FACTOR),
        Column("medical_amendment", "Medical amendment factor", FACTOR),
        Column("claim_development", "Claim development", FACTOR),
        Column("indemnity_development", "Indemnity development", FACTOR),
    ],
    usual={
        "indemnity_amendment": _AMENDMENT,
        "medical_amendment": _AMENDMENT,
        "claim_development": _DEVELOPMENT,
        "indemnity_development": _DEVELOPMENT,
    },
)

medical_tail_factors = Input(
    title="Medical tail factors",
    description="Medical development from the fifth report to ultimate.",
    keys=[INJURY],
    columns=[Column("factor", "Medical tail factor", FACTOR)],
    carried=True,
    usual={"factor": (0.7, 5)},
)

severity_development = Input(
    title="Severity development factors",
    description="Development of the average cost per case to ultimate.",
    keys=[POLICY_YEAR, Column("injury_group", "Injury type", INJURY_GROUP.only(*SEVERITY_GROUPS))],
    across="injury_group",
    columns=[Column("factor", "Severity development", FACTOR)],
    usual={"factor": _DEVELOPMENT},
)

current_relativities = Input(
    title="Current relativities",
    description="The relativities now in force.",
    keys=[GROUP],
    columns=[Column("relativity", "Current relativity", FACTOR.places(3))],
    optional=True,
    usual={"relativity": _RELATIVITY},
    carried=True,
    current={"relativity": "hazard_group_relativities.selected"},
)

selected_relativities = Input(
    title="Selected relativities",
    description="The actuary's selections, which override the limited indication.",
    keys=[GROUP],
    columns=[Column("relativity", "Selected relativity", FACTOR.places(3))],
    optional=True,
    carried=True,
    usual={"relativity": _RELATIVITY},
)
