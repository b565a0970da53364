"""Draws the charts of the excess loss study."""

from ratebureau.exhibits.display import show_cell
from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREEN, GREY, NAVY, RED, Axes, cells_of
from ratebureau.study import Plot

_COLOURS = (RED, AMBER, NAVY, GREEN, GREY)
_SMALLEST_SHOWN = 0.001


def _curves(sheets: Sheets, axes: Axes) -> None:
    sheet, reach = sheets["excess_curves"], 1.0
    for number, group in enumerate(sheet.distinct("injury_group")):
        colour, ratios = _COLOURS[number % len(_COLOURS)], cells_of(sheet, "entry_ratio", injury_group=group)
        name = show_cell(sheet, "injury_group", sheet.index[group, ratios[0]])
        for column, style in (("excess_ratio", {"label": name}), ("observed", {"linestyle": "", "marker": "."})):
            if column in sheet.values:
                points = [
                    pair for pair in zip(ratios, cells_of(sheet, column, injury_group=group), strict=True) if pair[0]
                ]
                reach = max([reach, *(ratio for ratio, excess in points if excess > _SMALLEST_SHOWN)])
                axes.plot(*zip(*points, strict=True), color=colour, linewidth=1, markersize=3, **style)
    axes.set(title="Excess ratio", xlabel="Entry ratio", xscale="log", xlim=(0.04, min(2 * reach, 2_000)), ylim=(0, 1))
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.minorticks_off()
    axes.legend()


def _by_limit(sheets: Sheets, axes: Axes) -> None:
    sheet = sheets["excess_ratios"]
    groups, limits = sheet.distinct("hazard_group"), sheet.distinct("limit")
    for number, limit in enumerate(shown := limits[:: -(-len(limits) // len(_COLOURS))]):
        ratios = cells_of(sheet, "excess_ratio", limit=limit)
        axes.plot(range(len(groups)), ratios, color=_COLOURS[number], marker="o", markersize=3, label=f"${limit:,}")
    axes.set_xticks(range(len(groups)), groups)
    axes.set(title="Excess ratio", xlabel="Hazard group")
    axes.margins(y=0.25)
    axes.set_ylim(bottom=0)
    axes.legend(ncols=len(shown), loc="upper left")


excess_curves_chart = Plot(
    "excess_curves", "Lines are the curves. Any dots are the state's claims alone, as reported.", _curves
)
excess_ratios_chart = Plot("excess_ratios", "The share of losses above each limit.", _by_limit)
