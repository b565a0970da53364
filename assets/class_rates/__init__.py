"""A rate for every class, balanced to its industry group's change."""

from assets.class_rates.settings import ClassRates
from ratebureau.study import Figure, Study

STUDY = Study(
    title="Class rates",
    position=70,
    section=ClassRates,
    modules=(
        "inputs",
        "targets",
        "summaries",
        "adjusted_losses",
        "underlying",
        "pure_premiums",
        "rates",
        "compared",
        "approved",
    ),
    assumed="class_rate_assumptions",
    headlines=[Figure("class_rate_balance", "factor", "Change in class rates, {}", "change")],
)
