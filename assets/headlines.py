"""The figures that a reader wants first."""

from collections.abc import Iterator, Mapping

from assets import catalog
from ratebureau.columns import PERCENT
from ratebureau.exhibits.display import show_cell, show_row
from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Headline
from ratebureau.printing import as_change, show


def headlines(sheets: Mapping[str, Sheet]) -> list[Headline]:
    """Lists the studies' headline figures or, in a filing with no study, those of its sources."""
    return list(_found(sheets, of_sources=False)) or list(_found(sheets, of_sources=True))


def _found(sheets: Mapping[str, Sheet], of_sources: bool) -> Iterator[Headline]:
    groups = sorted(catalog.GROUPS, key=lambda group: group.summary_position or group.position)
    for figure in (figure for group in groups if group.is_source == of_sources for figure in group.headlines):
        if (sheet := sheets.get(figure.table)) and figure.unless not in sheets:
            every = [row for row in range(len(sheet.rows)) if not sheet.is_total(row)]
            for row in every if "{}" in figure.label else [sheet.index[figure.row]]:
                if (value := sheet.value(figure.column, row)) is None:
                    continue
                places = max(3, sheet.headings[figure.column].kind.decimals)
                texts = {"change": as_change(value), "share": show(PERCENT, value, places)}
                text = texts.get(figure.form) or show_cell(sheet, figure.column, row)
                label = figure.label.replace("{}", show_row(sheet, row))
                yield Headline(label, text, value, figure.table, row, figure.column, figure.form == "change")
