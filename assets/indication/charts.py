"""The charts of the rate indication."""

from datetime import date

from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, NAVY, Axes, cells_of
from ratebureau.study import Plot

_SERIES = {
    "indemnity": "Indemnity severity ratio",
    "medical": "Medical severity ratio",
    "frequency": "Normalized frequency",
}


def _trend(sheets: Sheets, *panels: Axes) -> None:
    points, fits, rates = sheets["trend_points"], sheets["trend_fits"], sheets["trend_rates"]
    for axes, (series, title) in zip(panels, _SERIES.items(), strict=True):
        years, values = (cells_of(points, column, series=series) for column in ("policy_year", "y"))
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
        axes.plot(years, values, "o", color=NAVY, markersize=4, markerfacecolor="white", label="Actual")
        axes.set(
            title=title,
            xlabel="Policy year",
            xticks=range(years[0], int(times[-1]) + 1, max(2, len(years) // 2)),
        )
    panels[-1].legend()


trend_chart = Plot("trend_fits", "Each series, its fitted curve, and its projection at the selected rates.", _trend, 3)
