"""The chart of the deductible study."""

from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _deductibles(sheets: Sheets, *panels: Axes) -> None:
    sheet = sheets["loss_elimination_ratios"]
    deductibles = cells_of(sheet, "deductible")
    pairs = (("loss_elimination_ratio", "losses"), ("premium_credit", "rate"))
    for axes, (column, effect) in zip(panels, pairs, strict=True):
        indicated = [1 - value for value in cells_of(sheet, f"indicated_effect_on_{effect}")]
        axes.plot(deductibles, indicated, color=NAVY, label="Indicated")
        axes.plot(deductibles, cells_of(sheet, column), "o", color=AMBER, markersize=4, label="Selected")
        if any(current := cells_of(sheet, f"current_{column}")):
            axes.plot(deductibles, current, "x", color=GREY, label="Current")
        axes.set(title=sheet.headings[column].label, xlabel="Deductible")
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter("${x:,.0f}")
        axes.yaxis.set_major_formatter("{x:.1%}")
    panels[0].legend()


credits_chart = Plot(
    "loss_elimination_ratios", "Loss elimination ratios and premium credits by deductible.", _deductibles, 2
)
