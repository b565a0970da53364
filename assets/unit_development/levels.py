"""Factors that bring a unit policy year to today's benefits, and on to the period of the proposed rates."""

from dataclasses import replace

from assets.financial_calls import on_level
from assets.indication import projection
from assets.indication.inputs import MEASURE, MEASURES
from ratebureau.columns import FACTOR, POLICY_YEAR
from ratebureau.exhibits.rows import Row, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line

_OLDEST = 25  # Years. Trend over far more would round to nothing.


def _studied_years(unit_periods: Sheet, triangle_years: Sheet) -> list[Row]:
    first, latest = min(unit_periods.distinct("first_year")), unit_periods.value("latest_year")
    years = zip(triangle_years.distinct("policy_year"), triangle_years.values["averaged_reports"], strict=True)
    return [{"policy_year": year} for year, reports in years if year >= first or (reports and year > latest - _OLDEST)]


STUDIED_YEARS = found_by(_studied_years)

# The call's own lines, on the unit data's years: a filing may have no call, or one that starts later.
unit_benefit_history = replace(on_level.benefit_level_history, exhibit="", printed=False)
unit_benefit_weights = replace(
    on_level.benefit_level_weights,
    rows=STUDIED_YEARS * on_level.BENEFIT_CHANGES,
    aliases={"benefit_level_history": "unit_benefit_history"},
)
unit_benefit_factors = Exhibit(
    title="Benefit on-level factors of the unit years",
    description="The current level of benefits, against each policy year's average one.",
    keys=[POLICY_YEAR],
    rows=STUDIED_YEARS,
    aliases={"benefit_level_history": "unit_benefit_history", "benefit_level_weights": "unit_benefit_weights"},
    printed=False,
    lines=[line for line in on_level.on_level_factors.lines if line.name not in ("average_rate_level", "premium")],
)

unit_trend_periods = replace(
    projection.trend_periods,
    title="Trend of the unit years, by period",
    exhibit="",
    rows=projection.PERIODS * STUDIED_YEARS,
    printed=False,
    rules=(),
)

unit_projections = Exhibit(
    title="Unit years at the proposed level",
    description="What the rate indication does to a policy year's losses, for each year of the unit data.",
    exhibit="Exhibit U-5",
    keys=[MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=listed(measure=MEASURES) * STUDIED_YEARS,
    aliases={"on_level": "unit_benefit_factors", "periods": "unit_trend_periods"},
    uses=["unit_benefit_factors", "benefit_change_effects"],
    lines=[
        Line("1", "benefit_level", "Benefit on-level factor", FACTOR,
             "first(on_level.indemnity if measure == 'indemnity' else on_level.medical, 1)",
             footnote=("today's benefits against the policy year's, by the parallelogram method",
                       "today's benefits against the policy year's, by the parallelogram method",
                       "1, as there is no history of benefits")),
        Line("2", "reforms", "Adjustment for reforms", FACTOR, "projected_loss_ratios.reform_factor"),
        Line("3", "benefit_change", "Effect of the benefit change", FACTOR,
             "first(benefit_change_effects.factor, rate_level_changes.benefit_change)"),
        Line("4", "law", "Law multiplier", FACTOR, "benefit_level * reforms * benefit_change"),
        Line("5", "severity_trend", "Severity trend factor", FACTOR, "product(periods(series=measure).factor)",
             footnote="the rates of Exhibit 6, from the average accident date to a year after the effective date"),
        Line("6", "frequency_trend", "Frequency trend factor", FACTOR, "product(periods(series='frequency').factor)",
             footnote="the same, for frequency"),
        Line("7", "trend", "Combined trend factor", FACTOR, "severity_trend * frequency_trend"),
    ],
)  # fmt: skip
