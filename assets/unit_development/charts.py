"""The chart of development by injury type."""

from ratebureau.columns import INJURY_TYPE
from ratebureau.exhibits.sheet import Sheets
from ratebureau.printing import show
from ratebureau.reports.drawing import AMBER, GREEN, GREY, NAVY, RED, Axes, cells_of
from ratebureau.study import Plot

_STYLES = ((RED, ":"), (AMBER, "--"), (NAVY, "-"), (GREEN, "-"), (GREY, "--"), (GREY, ":"))
_TITLES = {"claim_count": "Claims", "indemnity": "Indemnity", "medical": "Medical"}


def _link_ratios(sheets: Sheets, *panels: Axes) -> None:
    sheet = sheets["unit_development"]
    reports = sheet.distinct("report")
    for axes, (measure, title) in zip(panels, _TITLES.items(), strict=True):
        for injury, (colour, dashes) in zip(INJURY_TYPE.choices, _STYLES, strict=True):
            if (injury, measure) != ("medical_only", "indemnity"):
                ratios = cells_of(sheet, "selected", injury_type=injury, measure=measure)
                axes.plot(reports, ratios, color=colour, linestyle=dashes, marker=".", label=show(INJURY_TYPE, injury))
        axes.set(title=title, xlabel="Starting report")
        axes.set_xticks(reports[:: -(-len(reports) // 8)])
    panels[0].legend(fontsize=6.5)


unit_development_chart = Plot(
    "unit_development", "Selected link ratios. The last report's is the tail.", _link_ratios, panels=3
)
