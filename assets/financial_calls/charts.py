"""The charts of development."""

from ratebureau.columns import MEASURE
from ratebureau.exhibits.display import show
from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _development(sheets: Sheets, *panels: Axes) -> None:
    sheet = sheets["development_factors"]
    for axes, part in zip(panels, ("indemnity", "medical"), strict=True):
        for measure, colour in ((f"incurred_{part}", NAVY), (f"paid_{part}", AMBER)):
            ages, factors = (cells_of(sheet, column, measure=measure) for column in ("age", "to_ultimate"))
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


reported_share_chart = Plot(
    "development_factors", "The share of ultimate losses that is reported at each age.", _development, 2
)
