"""The rate indication: trend, trended loss ratios, and the changes in rates and loss costs."""

from assets.indication.settings import Indication
from ratebureau.study import Figure, Study

_ORDER = "approved_changes"

STUDY = Study(
    title="Rate indication",
    position=10,
    section=Indication,
    modules=("rate_level", "inputs", "benefits", "trend", "trend_evidence", "years", "projection"),
    assumed="indication_assumptions",
    cause="Experience",
    headlines=[
        Figure("rate_level_changes", "residual_indicated", "Residual market rates, indicated", "change"),
        Figure(
            "rate_level_changes",
            "residual_compromise",
            "Residual market rates, after compromise",
            "change",
            unless=_ORDER,
        ),
        Figure("rate_level_changes", "voluntary_indicated", "Voluntary loss costs, indicated", "change"),
        Figure(
            "rate_level_changes",
            "voluntary_compromise",
            "Voluntary loss costs, after compromise",
            "change",
            unless=_ORDER,
        ),
        Figure("trend_fits", "selected", "Annual trend: {}"),
    ],
)
