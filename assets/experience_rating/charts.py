"""The chart of Table B."""

from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREEN, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _table_b(sheets: Sheets, axes: Axes) -> None:
    sheet = sheets["table_b"]
    starts = cells_of(sheet, "expected_losses_from")
    for column, colour in (("credibility", NAVY), ("limit_charge", AMBER), ("weighted_charge", GREEN)):
        # A supplied table has no weighted charge.
        pairs = zip(starts, cells_of(sheet, column), strict=True) if column in sheet.values else ()
        if points := [(start, value) for start, value in pairs if start and value is not None]:
            axes.step(*zip(*points, strict=True), where="post", color=colour, label=sheet.headings[column].label)
    axes.set(xlabel="Expected losses", xscale="log", ylim=(0, 1.02))
    axes.xaxis.set_major_formatter("${x:,.0f}")
    axes.minorticks_off()
    axes.legend(loc="center right")


table_b_chart = Plot("table_b", "Table B, by size of risk.", _table_b)
