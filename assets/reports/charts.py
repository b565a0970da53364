"""The charts, each by the table that it is printed under."""

from collections.abc import Mapping
from datetime import date
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any

from assets.indication.attribution import Attribution
from ratebureau.columns import MEASURE
from ratebureau.exhibits.display import show, show_row
from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Results
from ratebureau.reports.drawing import AMBER, GREEN, GREY, NAVY, RED, Chart, draw

Sheets = Mapping[str, Sheet]
_SERIES = {
    "indemnity": "Indemnity severity ratio",
    "medical": "Medical severity ratio",
    "frequency": "Normalized frequency",
}


@lru_cache(1)
def charts(results: Results) -> dict[str, Chart]:
    wanted = (
        ("trend_fits", _trend, 3, "Each series, its fitted curve, and its projection at the selected rates."),
        (
            "loss_elimination_ratios",
            _deductibles,
            2,
            "Loss elimination ratios and premium credits by deductible.",
        ),
        ("hazard_group_relativities", _relativities, 1, "Indicated, selected and current relativities."),
        (
            "development_factors",
            _development,
            2,
            "The share of ultimate losses that is reported at each age.",
        ),
    )
    return {
        table: draw(caption, partial(plot, results.sheets), panels)
        for table, plot, panels, caption in wanted
        if table in results.sheets
    }


def _column(sheet: Sheet, column: str, **keys: Any) -> list[Any]:
    rows = (row for row in range(len(sheet.rows)) if not sheet.is_total(row))
    return [sheet.value(column, row) for row in rows if all(sheet.value(k, row) == v for k, v in keys.items())]


def _trend(sheets: Sheets, *panels: Any) -> None:
    points, fits, rates = sheets["trend_points"], sheets["trend_fits"], sheets["trend_rates"]
    for axes, (series, title) in zip(panels, _SERIES.items(), strict=True):
        years, values = (_column(points, column, series=series) for column in ("policy_year", "y"))
        intercept, growth = (_column(fits, column, series=series)[0] for column in ("intercept", "growth"))
        fitted = [intercept * growth**x for x in _column(points, "x", series=series)]
        times, projected = [float(years[-1])], [fitted[-1]]
        for end, rate in zip(*(_column(rates, column, series=series) for column in ("end", "rate")), strict=True):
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


def _deductibles(sheets: Sheets, *panels: Any) -> None:
    sheet = sheets["loss_elimination_ratios"]
    deductibles = _column(sheet, "deductible")
    pairs = (("loss_elimination_ratio", "losses"), ("premium_credit", "rate"))
    for axes, (column, effect) in zip(panels, pairs, strict=True):
        indicated = [1 - value for value in _column(sheet, f"indicated_effect_on_{effect}")]
        axes.plot(deductibles, indicated, color=NAVY, label="Indicated")
        axes.plot(deductibles, _column(sheet, column), "o", color=AMBER, markersize=4, label="Selected")
        if any(current := _column(sheet, f"current_{column}")):
            axes.plot(deductibles, current, "x", color=GREY, label="Current")
        axes.set(title=sheet.headings[column].label, xlabel="Deductible")
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter("${x:,.0f}")
        axes.yaxis.set_major_formatter("{x:.1%}")
    panels[0].legend()


def _relativities(sheets: Sheets, axes: Any) -> None:
    sheet = sheets["hazard_group_relativities"]
    groups = [show_row(sheet, row) for row in range(len(sheet.rows)) if not sheet.is_total(row)]
    for offset, column, colour in ((-1, "indicated", NAVY), (0, "selected", AMBER), (1, "current", GREY)):
        if any(values := _column(sheet, column)):
            places = [number + offset * 0.24 for number in range(len(groups))]
            axes.bar(places, [value or 0 for value in values], 0.22, color=colour, label=column.capitalize())
    axes.set_xticks(range(len(groups)), groups)
    axes.set(title="Relativity", xlabel="Hazard group")
    axes.margins(y=0.2)
    axes.legend(ncols=3, loc="upper right")


def _development(sheets: Sheets, *panels: Any) -> None:
    sheet = sheets["development_factors"]
    for axes, part in zip(panels, ("indemnity", "medical"), strict=True):
        for measure, colour in ((f"incurred_{part}", NAVY), (f"paid_{part}", AMBER)):
            ages, factors = (_column(sheet, column, measure=measure) for column in ("age", "to_ultimate"))
            shares = [1 / factor if factor else None for factor in factors]
            axes.plot(ages, shares, "o-", color=colour, markersize=3, label=show(MEASURE, measure))
        axes.set(
            title=part.capitalize(),
            xlabel="Age in months",
            xticks=ages[:: 1 + len(ages) // 11],
            ylim=(0, None),
        )
        axes.yaxis.set_major_formatter("{x:.0%}")
        axes.legend(loc="lower right")


def waterfall(attribution: Attribution) -> Chart:
    start, end = attribution.before - 1, attribution.after - 1
    parts = [float(part) for part in attribution.parts.values()]

    def plot(axes: Any) -> None:
        labels = ["A", *(cause.replace(" ", "\n") for cause in attribution.parts), "B"]
        levels = list(accumulate(parts, initial=start))
        colours = [NAVY, *(RED if part > 0 else GREEN for part in parts), NAVY]
        bars = axes.bar(labels, [start, *parts, end], 0.6, [0, *levels[:-1], 0], color=colours)
        axes.bar_label(bars, [text for _, text, _ in attribution.lines()], padding=2)
        axes.hlines(levels, [n + 0.3 for n in range(len(levels))], [n + 0.7 for n in range(len(levels))], GREY, lw=0.7)
        axes.axhline(0, color=GREY, lw=0.7)
        axes.use_sticky_edges = False
        axes.margins(y=0.15)
        axes.yaxis.set_major_formatter("{x:.1%}")

    return draw("A waterfall from A's indicated rate change to B's.", plot, height=3.2)
