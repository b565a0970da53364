"""The chart of the hazard group study."""

from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.sheet import Sheets
from ratebureau.reports.drawing import AMBER, GREY, NAVY, Axes, cells_of
from ratebureau.study import Plot


def _relativities(sheets: Sheets, axes: Axes) -> None:
    sheet = sheets["hazard_group_relativities"]
    groups = [show_row(sheet, row) for row in range(len(sheet.rows)) if not sheet.is_total(row)]
    for offset, column, colour in ((-1, "indicated", NAVY), (0, "selected", AMBER), (1, "current", GREY)):
        if any(values := cells_of(sheet, column)):
            places = [number + offset * 0.24 for number in range(len(groups))]
            axes.bar(places, [value or 0 for value in values], 0.22, color=colour, label=column.capitalize())
    axes.set_xticks(range(len(groups)), groups)
    axes.set(title="Relativity", xlabel="Hazard group")
    axes.margins(y=0.2)
    axes.legend(ncols=3, loc="upper right")


relativities_chart = Plot("hazard_group_relativities", "Indicated, selected and current relativities.", _relativities)
