"""A rate for every class, balanced to its industry group's change."""

from assets.class_rates.settings import ClassRates
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Class rates",
    position=70,
    summary_position=11,
    section=ClassRates,
    modules=(
        "inputs",
        "targets",
        "summaries",
        "adjusted_losses",
        "underlying",
        "pure_premiums",
        "rates",
        "loadings",
        "bridge",
        "compared",
        "approved",
    ),
    assumed="class_rate_assumptions",
    headlines=[
        Figure("class_rate_bridge", "overall", "Overall change", "change"),
        Figure("class_rate_bridge", "collectible", "Effect of the collectible premium ratios", "change"),
        Figure("class_rate_bridge", "other", "Effect of selected targets and rounding", "change"),
        Figure("class_rate_bridge", "average", "Average change in class rates", "change"),
        Figure("class_rate_balance", "factor", "Change in class rates, {}", "change"),
    ],
)
