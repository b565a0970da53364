"""The policy years that a derived Table A is for, and what brings each to the level of the proposed rates."""

from dataclasses import replace
from functools import partial
from typing import Any

from assets.evidence import Evidence
from assets.financial_calls import on_level
from assets.indication import projection
from assets.indication.inputs import MEASURE, MEASURES
from assets.unit_development import levels
from ratebureau.columns import NUMBER, POLICY_YEAR, SETTING, YEAR
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line

_REPORTS = 3
_YEARS = each("table_a_years")
# Built for the adjustments that it leads to, or else to be set beside supplied ones.
Step = partial(Evidence, beside="expected_loss_adjustments")


def _working(like: Exhibit, **own: Any) -> Evidence:
    """Builds an unprinted step with the keys and lines of another exhibit, for Table A's years."""
    unprinted: dict[str, Any] = {"exhibit": "", "printed": False, "optional": True, "rules": ()}
    return Step(**vars(like) | unprinted | own)


def _years(filing_dates: Sheet, unit_periods: Sheet) -> list[Row]:
    """Lists the years that begin 2, 3 and 4 years before the effective date, or as many as the unit data has."""
    latest = int(filing_dates.value("effective_date")[:4]) - 2
    reports = min(_REPORTS, unit_periods.value("years", unit_periods.index["experience_rating",]))
    return [{"policy_year": latest - back} for back in range(reports)]


table_a_years = Step(
    title="Years of Table A",
    description="The policy years that a risk is rated on under the proposed rates. Each begins on the day and month "
    "of the effective date, and develops as the unit data's year at the same report does.",
    keys=[POLICY_YEAR],
    rows=found_by(_years),
    printed=False,
    lines=[
        Line("", "report", "Report", SETTING, "max(this(policy_year=ANY).policy_year) - policy_year + 1"),
        Line("", "years", "Years before the effective date", SETTING, "report + 1"),
        Line("", "unit_year", "The unit data's year at that report", replace(YEAR, fixed=True),
             "unit_assumptions.latest_policy_year - report + 1"),
    ],
)  # fmt: skip

table_a_benefit_weights = _working(
    levels.unit_benefit_weights,
    rows=_YEARS * on_level.BENEFIT_CHANGES,
    lines=[
        Line("", "time", "Years from the start of the policy year", NUMBER,
             "years_between(filing_dates.effective_date, effective_date) + table_a_years.years"),
        *levels.unit_benefit_weights.lines[1:],
    ],
)  # fmt: skip

table_a_benefit_factors = _working(
    levels.unit_benefit_factors,
    title="Benefit on-level factors of Table A's years",
    rows=_YEARS,
    aliases={"benefit_level_history": "unit_benefit_history", "benefit_level_weights": "table_a_benefit_weights"},
)

table_a_trend_periods = _working(
    projection.trend_periods,
    title="Trend of Table A's years, by period",
    rows=projection.PERIODS * _YEARS,
    lines=[
        Line("", "to_end", "Years to the end of the period", NUMBER,
             "years_between(year_later(filing_dates.effective_date), trend_rates.end) + table_a_years.years"),
        *projection.trend_periods.lines[1:],
    ],
)  # fmt: skip

table_a_projections = Step(
    title="Table A's years at the proposed level",
    description="The policy years that begin 4, 3 and 2 years before the effective date, each trended for that long.",
    exhibit="Exhibit R-2C",
    keys=[MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=listed(measure=MEASURES) * _YEARS,
    aliases={"on_level": "table_a_benefit_factors", "periods": "table_a_trend_periods"},
    uses=["table_a_benefit_factors", "benefit_change_effects"],
    lines=levels.unit_projections.lines,
)
