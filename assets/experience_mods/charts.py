"""The charts of the modifications."""

from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _spread(sheets: Sheets, axes: Axes) -> None:
    sheet = sheets["mod_spread"]
    bands = cells_of(sheet, "band")
    for shift, column, color in ((-0.2, "share_of_risks", NAVY), (0.2, "share_of_expected_losses", AMBER)):
        places = [place + shift for place in range(len(bands))]
        axes.bar(places, cells_of(sheet, column), 0.4, color=color, label=sheet.headings[column].label)
    axes.set_xticks(range(len(bands)), [band.replace(" ", "\n", 1) for band in bands], fontsize=7)
    off_balance = sheets["mod_off_balance"].value("off_balance")
    axes.set(title=f"Rated risks by modification. Their off-balance is {off_balance:.4f}.")
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.legend()


def _performance(sheets: Sheets, *panels: Axes) -> None:
    sheet = sheets["plan_performance"]
    for axes, when, color in zip(panels, ("before", "after"), (AMBER, NAVY), strict=True):
        ratios = [ratio or 0 for ratio in cells_of(sheet, f"relative_{when}")]
        bars = axes.bar(cells_of(sheet, "quintile"), ratios, 0.6, color=color)
        axes.bar_label(bars, fmt="%.2f", padding=3, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1})
        axes.axhline(1, color=GREY, linewidth=0.8, zorder=0.9)
        axes.set(title=f"{when.capitalize()} the modification", xlabel="Quintile, from the lowest modifications")
    top = 1.08 * max(axes.get_ylim()[1] for axes in panels)
    for axes in panels:
        axes.set_ylim(0, top)


spread_chart = Plot("mod_spread", "The share of risks, and of expected losses, in each band of modifications.", _spread)
performance_chart = Plot(
    "plan_performance",
    "Actual to expected losses of the following year, relative to all tested risks.",
    _performance,
    2,
)
