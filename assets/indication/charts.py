"""The charts of the rate indication."""

from datetime import date
from math import exp
from statistics import fmean

from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.reports.drawing import AMBER, GREEN, GREY, NAVY, RED, Axes, cells_of
from ratebureau.study import Plot

_SERIES = {
    "indemnity": "Indemnity severity ratio",
    "medical": "Medical severity ratio",
    "frequency": "Normalized frequency",
}


def _actual(axes: Axes, sheet: Sheet, series: str, count: int) -> None:
    """Draws a series' latest values, with a cross for each year that is excluded."""
    columns = (cells_of(sheet, column, series=series)[-count:] for column in ("policy_year", "y", "logarithm"))
    points = list(zip(*columns, strict=True))
    for is_excluded, marker, colour, label in ((False, "o", NAVY, "Actual"), (True, "x", RED, "Excluded")):
        if own := [(year, value) for year, value, logarithm in points if (logarithm is None) == is_excluded]:
            axes.plot(*zip(*own, strict=True), marker, color=colour, markersize=4, markerfacecolor="white", label=label)


def _trend(sheets: Sheets, *panels: Axes) -> None:
    points, fits, rates = sheets["trend_points"], sheets["trend_fits"], sheets["trend_rates"]
    for axes, (series, title) in zip(panels, _SERIES.items(), strict=True):
        years = cells_of(points, "policy_year", series=series)
        intercept, growth = (cells_of(fits, column, series=series)[0] for column in ("intercept", "growth"))
        fitted = [intercept * growth**x for x in cells_of(points, "x", series=series)]
        times, projected = [float(years[-1])], [fitted[-1]]
        for end, rate in zip(*(cells_of(rates, column, series=series) for column in ("end", "rate")), strict=True):
            # A policy year stands at its average accident date, the next 1 January.
            day = date.fromisoformat(end)
            if (time := day.year - 1 + (day.month - 1) / 12) > times[-1]:
                projected.append(projected[-1] * (1 + rate) ** (time - times[-1]))
                times.append(time)
        axes.plot(years, fitted, color=NAVY, label="Fit")
        axes.plot(times, projected, "--", color=AMBER, label="Projection")
        _actual(axes, points, series, len(years))
        axes.set(
            title=title,
            xlabel="Policy year",
            xticks=range(years[0], int(times[-1]) + 1, max(2, len(years) // 2)),
        )
    max(reversed(panels), key=lambda axes: len(axes.lines)).legend()


trend_chart = Plot("trend_fits", "Each series, its fitted curve, and its projection at the selected rates.", _trend, 3)


_PERIOD_COLOURS = {4: RED, 5: AMBER, 6: "#b5a642", 7: GREEN, 8: "#3f8fc4", 9: NAVY, 10: GREY}


def _periods(sheets: Sheets, *panels: Axes) -> None:
    history, fits = sheets["trend_history"], sheets["trend_comparisons"]
    for axes, (series, title) in zip(panels, _SERIES.items(), strict=True):
        years, logarithms = (cells_of(history, column, series=series) for column in ("policy_year", "logarithm"))
        periods, rates = (cells_of(fits, column, series=series) for column in ("points", "annual_rate"))
        for points, rate in zip(periods, rates, strict=True):
            # A least squares line goes through the average of its points.
            fitted = [pair for pair in zip(years[-points:], logarithms[-points:], strict=True) if pair[1] is not None]
            middle, level = map(fmean, zip(*fitted, strict=True))
            curve = [exp(level) * max(1 + rate, 1e-4) ** (year - middle) for year in years[-points:]]
            axes.plot(years[-points:], curve, color=_PERIOD_COLOURS[points], lw=1, label=f"{points}: {rate:+.1%}")
        if periods:
            axes.legend(ncols=2, fontsize=7, handlelength=1, loc="upper center", bbox_to_anchor=(0.5, -0.13))
        _actual(axes, history, series, shown := max(_PERIOD_COLOURS))
        axes.set(title=title, xticks=years[-shown:][::-3])
    axes.figure.subplots_adjust(bottom=0.32)


trend_periods_chart = Plot(
    "trend_comparisons",
    "Each series by policy year, with the fit to each number of years and its annual rate.",
    _periods,
    3,
    3,
)
