"""The evidence for each trend: fits over other periods, and how they would have done. No rate depends on it."""

from collections.abc import Iterator
from dataclasses import replace

from assets.indication.inputs import SERIES
from ratebureau.columns import CHANGE, NUMBER, POLICY_YEAR, RATIO, SETTING, TEXT, WHOLE, Column
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

PERIODS, YEARS_AHEAD = range(4, 11), 3
POINTS = Column("points", "Years fitted", SETTING)
_RATE = replace(CHANGE, above=None)  # Evidence is shown, whatever it comes to.


def _unbroken_years(severity_ratios: Sheet, normalized_frequency: Sheet, trend_exclusions: Sheet) -> Iterator[Row]:
    """Lists the years that a curve can be fitted to: back from the latest, until one is missing or zero."""
    values = dict(zip(severity_ratios.rows, severity_ratios.values["ratio"], strict=True))
    frequencies = zip(normalized_frequency.rows, normalized_frequency.values["normalized"], strict=True)
    values |= {("frequency", year): value for (year,), value in frequencies}
    for series in SERIES.kind.choices:
        year = max(year for own, year in values if own == series)
        while (series, year) in values and (values[series, year] or (series, year) in trend_exclusions.index):
            yield {"series": series, "policy_year": year}
            year -= 1


trend_history = Exhibit(
    title="Trend history",
    description="Each series as far back as it runs without a missing year or a zero.",
    keys=[SERIES, POLICY_YEAR],
    across="policy_year",
    rows=found_by(_unbroken_years),
    printed=False,
    lines=[
        Line("", "y", "Value", RATIO, {
            "series == 'frequency'": "normalized_frequency.normalized",
            "otherwise": "severity_ratios(measure=series).ratio",
        }),
        Line("", "logarithm", "ln y", NUMBER.places(6), {"not given(trend_exclusions.policy_year)": "ln(y)"},
             rounded=False, optional=True, footnote="ln[y], for a year that is not excluded"),
    ],
)  # fmt: skip


def _fits(history: Sheet) -> Iterator[tuple[str, int, int, list[bool]]]:
    """Yields each run of years that can be fitted: its series, length and end, and which later years count."""
    for series in history.distinct("series"):
        rows = history.matching((series, ...))
        counts = [history.value("logarithm", row) is not None for row in rows]
        for points in PERIODS:
            for end in range(points - 1, len(rows)):
                if sum(counts[end - points + 1 : end + 1]) >= 2:
                    yield series, points, history.value("policy_year", rows[end]), counts[end:]


def _periods(trend_history: Sheet) -> list[Row]:
    return [{"series": series, "points": points} for series, points, _, on in _fits(trend_history) if len(on) == 1]


def _tests(trend_history: Sheet) -> list[Row]:
    """Lists the back-tests, leaving out any that starts from an excluded year or aims at one."""
    return [
        {"series": series, "points": points, "policy_year": end + 1}
        for series, points, end, on in _fits(trend_history)
        if len(on) > YEARS_AHEAD and on[0] and on[YEARS_AHEAD]
    ]


trend_comparisons = Exhibit(
    title="Trend over each period",
    description="The exponential fit to the latest 4 to 10 policy years, as far as the data go. An excluded year is "
    "counted among them, and not fitted.",
    exhibit="Exhibit 5-A",
    keys=[SERIES, POINTS],
    across="points",
    rows=found_by(_periods),
    aliases={"history": "trend_history"},
    lines=[
        Line("1", "annual_rate", "Annual rate", _RATE,
             "exp(slope(latest(history.logarithm, points), latest(history.policy_year, points))) - 1",
             footnote="exp[least squares slope of the logarithms on the policy year] − 1"),
        Line("2", "r_squared", "R²", NUMBER,
             "r_squared(latest(history.logarithm, points), latest(history.policy_year, points))"
             " if max(latest(history.logarithm, points)) > min(latest(history.logarithm, points)) else None",
             optional=True,
             footnote="R² of the logarithms"),
    ],
)  # fmt: skip

trend_tests = Exhibit(
    title="Each back-test of trend",
    description="A fit to the years before this one carries the last of them three years on.",
    keys=[SERIES, POINTS, replace(POLICY_YEAR, label="First year after the fit")],
    across="policy_year",
    rows=found_by(_tests),
    aliases={"history": "trend_history"},
    printed=False,
    lines=[
        Line("", "error", "Error", _RATE.places(6),
             "history(policy_year=policy_year - 1).y"
             " * exp(3 * slope(latest(earlier(history(policy_year=ANY).logarithm), points),"
             "                 latest(earlier(history(policy_year=ANY).policy_year), points)))"
             " / history(policy_year=policy_year + 2).y - 1",
             rounded=False,
             footnote="the last fitted year's value × the fitted growth ^ 3 / the value three years on − 1"),
    ],
)  # fmt: skip

trend_back_tests = Exhibit(
    title="Back-tests of trend",
    description="How each length of fit would have done. A fit to each earlier end year carries that year's actual "
    "value three years on. Its error is that over the actual value then, less 1: above 0, the trend was too high.",
    exhibit="Exhibit 5-B",
    keys=[SERIES, POINTS],
    across="points",
    rows=each("trend_tests", "series", "points"),
    lines=[
        Line("1", "tests", "Tests", WHOLE, "count(trend_tests.error)",
             footnote="count of the end years with enough history, and an actual value three years on"),
        Line("2", "mean_error", "Mean error", _RATE, "average(trend_tests.error)", footnote="average of the errors"),
        Line("3", "mean_absolute_error", "Mean absolute error", _RATE,
             "average(abs(test.error) for test in trend_tests)", footnote="average of the errors, without their signs"),
    ],
)  # fmt: skip

trend_selections = Exhibit(
    title="Selected trends beside their evidence",
    description="The evidence is the indicated trend, the current one, and the fit over each period.",
    exhibit="Exhibit 5-C",
    keys=[SERIES],
    across="series",
    rows=each("trend_fits"),
    reasons={"selected": "reason"},
    lines=[
        Line("1", "lowest", "Lowest of the evidence", _RATE,
             "min(trend_fits.indicated, trend_fits.current,"
             " first(min(trend_comparisons.annual_rate), trend_fits.indicated))",
             footnote="least of the indicated and current trends (Exhibit 5) and the annual rates (Exhibit 5-A)"),
        Line("2", "highest", "Highest of the evidence", _RATE,
             "max(trend_fits.indicated, trend_fits.current,"
             " first(max(trend_comparisons.annual_rate), trend_fits.indicated))",
             footnote="greatest of the same"),
        Line("3", "selected", "Selected trend", CHANGE.places(3), "trend_fits.selected"),
        Line("", "reason", "Reason", TEXT, {"given(trend_fits.reason)": "trend_fits.reason"}, optional=True),
    ],
    rules=[
        # A fit that is rounded to 0.1% is still that fit.
        Rule("(trend_assumptions.selected > lowest - 0.00051 and trend_assumptions.selected < highest + 0.00051"
             " if given(trend_assumptions.selected) else True) if not given(trend_assumptions.reason) else True",
             "The selected trend is outside all its evidence, and has no reason",
             "Give a reason beside it in filing.toml, or select another.", "warning"),
    ],
)  # fmt: skip
