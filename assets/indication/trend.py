"""Trend: an exponential fit to each series, then a factor for each period between changes."""

from assets.indication.inputs import MEASURE, MEASURES, PERIOD, SERIES
from assets.rules import agrees
from ratebureau.columns import CHANGE, DATE, FACTOR, NUMBER, POLICY_YEAR, RATIO, TEXT, WHOLE
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

NEEDS_YEARS = "Add the year, or ask for fewer with experience_years or a trend's points."


def _latest(sheet: Sheet, count: int) -> range:
    """The latest years without a gap, so that a missing one is an error and not a shorter step."""
    last = max(sheet.distinct("policy_year"))
    return range(last - count + 1, last + 1)


def _experience_years(loss_ratios: Sheet, indication_assumptions: Sheet) -> list[Row]:
    years = _latest(loss_ratios, indication_assumptions.value("experience_years"))
    return [{"policy_year": year} for year in years]


def _fitted_years(loss_ratios: Sheet, claim_frequency: Sheet, trend_assumptions: Sheet) -> list[Row]:
    return [
        {"series": series, "policy_year": year}
        for row, (series,) in enumerate(trend_assumptions.rows)
        for year in _latest(
            claim_frequency if series == "frequency" else loss_ratios, trend_assumptions.value("points", row)
        )
    ]


def _severity_years(loss_ratios: Sheet, claim_frequency: Sheet, trend_assumptions: Sheet) -> list[Row]:
    fitted = _fitted_years(loss_ratios, claim_frequency, trend_assumptions)
    shared = set(loss_ratios.distinct("policy_year")) & set(claim_frequency.distinct("policy_year"))
    years = shared | {row["policy_year"] for row in fitted if row["series"] != "frequency"}
    return [{"policy_year": year} for year in years]


EXPERIENCE_YEARS = found_by(_experience_years)
PERIODS = each("trend_assumptions") * listed(period=[1]) + each("trend_changes")

normalized_frequency = Exhibit(
    title="Normalized claim frequency",
    description="Claim frequency as a share of the first year's.",
    exhibit="Exhibit 3",
    keys=[POLICY_YEAR],
    rows=each("claim_frequency"),
    uses=["call_frequency"],
    lines=[
        Line("1", "frequency", "Claim frequency", RATIO.places(2), "claim_frequency.frequency"),
        Line("2", "normalized", "Normalized frequency", RATIO,
             "frequency / claim_frequency(policy_year=min(claim_frequency(policy_year=ANY).policy_year)).frequency"),
    ],
    rules=[agrees("agree(claim_frequency.frequency, call_frequency.frequency)", "claim frequency")],
)  # fmt: skip

severity_ratios = Exhibit(
    title="Severity ratios",
    description="Loss ratios with the change in claim frequency taken out.",
    exhibit="Exhibit 4",
    keys=[MEASURE, POLICY_YEAR],
    across="policy_year",
    rows=listed(measure=MEASURES) * found_by(_severity_years),
    uses=["call_loss_ratios"],
    lines=[
        Line("1", "loss_ratio", "Loss ratio", RATIO, {
            "measure == 'indemnity'": "loss_ratios.indemnity",
            "otherwise": "loss_ratios.medical",
        }, advice=NEEDS_YEARS),
        Line("2", "normalized", "Normalized frequency", RATIO, "normalized_frequency.normalized",
             advice="Add the year to claim_frequency, or ask for fewer with a trend's points."),
        Line("3", "ratio", "Severity ratio", RATIO, "loss_ratio / normalized"),
    ],
    rules=[agrees("agree(loss_ratio, call_loss_ratios.loss_ratio)", "loss ratio")],
)  # fmt: skip

trend_points = Exhibit(
    title="Trend points",
    description="The values that each curve is fitted to, and the curve at each of them.",
    keys=[SERIES, POLICY_YEAR],
    across="policy_year",
    rows=found_by(_fitted_years),
    printed=False,
    lines=[
        Line("", "x", "x", WHOLE, "policy_year - min(trend_points(policy_year=ANY).policy_year) + 1"),
        Line("", "y", "y", RATIO, {
            "series == 'frequency'": "normalized_frequency.normalized",
            "otherwise": "severity_ratios(measure=series).ratio",
        }, advice=NEEDS_YEARS),
        Line("", "deviation", "x less its average", NUMBER.places(1),
             "x - average(trend_points(policy_year=ANY).x)"),
        Line("", "logarithm", "ln y", NUMBER.places(6), "ln(y)", rounded=False,
             advice="An exponential curve can't be fitted through a zero. Ask for fewer points."),
    ],
)  # fmt: skip

trend_fits = Exhibit(
    title="Trend fits",
    description="Least squares on logarithms: y = intercept × growth ^ x, at x = 1, 2, … With no selection, "
    "the fitted rate to 0.1% stands in.",
    exhibit="Exhibit 5",
    keys=[SERIES],
    across="series",
    rows=each("trend_assumptions"),
    lines=[
        Line("1", "points", "Points", WHOLE, "count(trend_points.y)"),
        Line("2", "slope", "Slope of the logarithms", NUMBER.places(6),
             "slope(trend_points.logarithm, trend_points.x)", rounded=False),
        Line("3", "intercept", "Intercept", FACTOR.places(9), "exp(intercept(trend_points.logarithm, trend_points.x))"),
        Line("4", "growth", "Growth", FACTOR.places(9), "exp(slope)"),
        Line("5", "indicated", "Indicated trend", CHANGE.places(3), "growth - 1"),
        Line("6", "selected", "Selected trend", CHANGE.places(3), "first(trend_assumptions.selected, indicated)"),
        Line("", "basis", "Basis", TEXT, "'selected' if given(trend_assumptions.selected) else 'indicated'"),
        Line("7", "current", "Current trend", CHANGE.places(3), "trend_assumptions.current", optional=True),
    ],
    rules=[Rule("abs(selected) <= 0.2", "The trend is over 20% a year", severity="warning")],
)  # fmt: skip

trend_rates = Exhibit(
    title="Annual trend rates",
    description="Period 1 runs at the selected rate. Each change starts another period, with its own.",
    exhibit="Exhibit 6",
    keys=[SERIES, PERIOD],
    rows=PERIODS,
    lines=[
        Line("1", "start", "Start of the period", DATE, {"period > 1": "trend_changes.start"}, optional=True),
        Line("2", "end", "End of the period", DATE,
             "first(trend_changes(period=period + 1).start, year_later(filing_dates.effective_date))"),
        Line("3", "years", "Years", RATIO, {"period > 1": "years_between(start, end)"}, optional=True),
        Line("4", "rate_excluding_wages", "Rate without wage trend", CHANGE, {
            "period > 1 and trend_changes.form == 'past_wage_trend'":
                "(1 + trend_rates(period=period - 1).rate) / (1 + trend_changes.past_wage_trend) - 1",
        }, optional=True),
        Line("5", "constant_wage_factor", "Factor at constant wages", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'":
                "(1 + trend_changes.constant_wage_rate) ** years",
        }, optional=True),
        Line("6", "wage_factor", "Wage trend factor", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'": "(1 + trend_changes.wage_trend) ** years",
        }, optional=True),
        Line("7", "net_factor", "Net factor", FACTOR, {
            "period > 1 and trend_changes.form == 'constant_wage_rate'": "constant_wage_factor / wage_factor",
        }, optional=True),
        Line("8", "rate", "Annual rate", CHANGE, {
            "period == 1": "trend_fits.selected",
            "trend_changes.form == 'rate'": "trend_changes.rate",
            "trend_changes.form == 'add'": "trend_rates(period=period - 1).rate + trend_changes.add",
            "trend_changes.form == 'past_wage_trend'":
                "(1 + rate_excluding_wages) * (1 + trend_changes.wage_trend) - 1",
            "otherwise": "net_factor ** (1 / years) - 1",
        }),
    ],
)  # fmt: skip

trend_periods = Exhibit(
    title="Trend by period",
    description="Period 1 runs from the policy year's average accident date to the first change, even "
    "backwards.",
    exhibit="Exhibit 7",
    keys=[SERIES, POLICY_YEAR, PERIOD],
    across="policy_year",
    rows=PERIODS * EXPERIENCE_YEARS,
    lines=[
        Line("1", "years", "Years", NUMBER, {
            "period == 1": "years_between(new_year(policy_year + 1), trend_rates.end)",
            "otherwise": "trend_rates.years",
        }),
        Line("2", "factor", "Period's trend factor", FACTOR, "(1 + trend_rates.rate) ** years"),
    ],
    rules=[
        Rule("years >= -2", "Trend runs backwards for over two years, to reach the first change",
             "Remove a change that the experience now reflects.", "warning"),
    ],
)  # fmt: skip

trend_factors = Exhibit(
    title="Trend factors",
    description="Trend from each policy year's average accident date to a year after the effective date.",
    exhibit="Exhibit 8",
    keys=[SERIES, POLICY_YEAR],
    across="policy_year",
    rows=each("trend_assumptions") * EXPERIENCE_YEARS,
    lines=[Line("3", "factor", "Trend factor", FACTOR, "product(trend_periods.factor)")],
)
