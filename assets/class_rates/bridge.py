"""Bridges the overall change in rate level to the average change in class rates."""

from ratebureau.columns import FACTOR
from ratebureau.exhibits.tables import Exhibit, Line

class_rate_bridge = Exhibit(
    title="From the overall change to the class rates",
    description="The overall change is in the premium that is collected. Manual rates move by another amount when "
    "more or less of a manual dollar is collected than the current rates allowed for.",
    exhibit="Exhibit C-18",
    aliases={"groups": "class_rate_balance"},
    optional=True,
    lines=[
        Line("1", "overall", "Overall change", FACTOR,
             "first(rate_level_changes.residual_compromise, rate_level_changes.voluntary_compromise)"),
        Line("2", "collectible", "Change in the collectible premium ratios", FACTOR,
             "sum(own.current_premium * first(industry_group_changes(industry_group=own.industry_group).ratio_change,"
             " 1) for own in groups) / sum(groups.current_premium)",
             footnote="line (13) of Exhibit 2, weighted by premium at current rates"),
        Line("3", "other", "Selected targets and rounding", FACTOR, "average / (overall * collectible)"),
        Line("4", "average", "Average change in class rates", FACTOR,
             "sum(groups.proposed_premium) / sum(groups.current_premium)",
             footnote="premium at proposed rates / premium at current rates (Exhibit C-9), which is (1) × (2) × (3)"),
    ],
)  # fmt: skip
