"""Unit statistical data, as tables or as WCSTAT, through to the summary tables."""

from assets.unit_statistical.settings import UnitStatistical
from ratebureau.study import Study

STUDY = Study(
    title="Unit statistical data",
    position=120,
    section=UnitStatistical,
    modules=("extracts", "wcstat", "valuation", "summaries", "left_out"),
    is_source=True,
    sums_alone=True,
)
