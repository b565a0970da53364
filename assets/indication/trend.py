"""Trend: an exponential fit to each series."""

from assets.indication.inputs import MEASURE, MEASURES, SERIES
from assets.rules import agrees
from ratebureau.columns import CHANGE, FACTOR, NUMBER, POLICY_YEAR, RATIO, TEXT, WHOLE
from ratebureau.exhibits.rows import Row, each, found_by, listed
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

NEEDS_YEARS = "Add the year, or ask for fewer with experience_years or a trend's points."


def _latest(sheet: Sheet, count: int) -> range:
    """Returns the latest `count` consecutive policy years, so that a missing year becomes an error."""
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
        Line("", "x", "Year of the fit", WHOLE, "policy_year - min(trend_points(policy_year=ANY).policy_year) + 1"),
        Line("", "y", "Value", RATIO, {
            "series == 'frequency'": "normalized_frequency.normalized",
            "otherwise": "severity_ratios(measure=series).ratio",
        }, advice=NEEDS_YEARS),
        Line("", "deviation", "x less its average", NUMBER.places(1),
             "x - average(trend_points(policy_year=ANY).x)"),
        Line("", "logarithm", "ln y", NUMBER.places(6), {"not given(trend_exclusions.policy_year)": "ln(y)"},
             rounded=False, optional=True, footnote="ln[y], for a year that is not excluded",
             advice="An exponential curve can't be fitted through a zero. Ask for fewer points, or exclude the year."),
    ],
    rules=[
        Rule("count(this(policy_year=ANY).logarithm) >= 2 or x > 1",
             "exclude_years leaves fewer than two years to fit, from this one on",
             "Exclude fewer years, or ask for more points."),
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
    reasons={"selected": "reason"},
    lines=[
        Line("1", "points", "Points", WHOLE, "count(trend_points.y)",
             footnote="the number of policy years in the fit"),
        Line("1a", "excluded", "Of which excluded", WHOLE, {
            "count(trend_exclusions.policy_year) > 0": "points - count(trend_points.logarithm)",
        }, optional=True, footnote="the points that are not fitted; the others keep their x"),
        Line("2", "slope", "Slope of the logarithms", NUMBER.places(6),
             "slope(trend_points.logarithm, trend_points.x)", rounded=False,
             footnote="least squares slope of the series' logarithms on the years"),
        Line("3", "intercept", "Intercept", FACTOR.places(9), "exp(intercept(trend_points.logarithm, trend_points.x))",
             footnote="exp[least squares intercept of that fit]"),
        Line("4", "growth", "Growth", FACTOR.places(9), "exp(slope)"),
        Line("5", "indicated", "Indicated trend", CHANGE.places(3), "growth - 1"),
        Line("6", "selected", "Selected trend", CHANGE.places(3), "first(trend_assumptions.selected, indicated)"),
        Line("", "basis", "Basis", TEXT, "'selected' if given(trend_assumptions.selected) else 'indicated'"),
        Line("", "reason", "Reason", TEXT, {"given(trend_assumptions.reason)": "trend_assumptions.reason"},
             optional=True),
        Line("7", "current", "Current trend", CHANGE.places(3), "trend_assumptions.current", optional=True),
    ],
    rules=[Rule("abs(selected) <= 0.2", "The trend is over 20% a year", severity="warning")],
)  # fmt: skip
