"""Writes the workbook's first sheet, with the results and contents, and its last, which indexes figures.csv."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from ratebureau.output.results import Results
from ratebureau.reports.characters import spelled_out
from ratebureau.reports.excel_formulas import range_name
from ratebureau.reports.grids import numbered
from ratebureau.reports.workbook_layout import FIRST_ROW, Page, PlacedTable, Position
from ratebureau.reports.workbook_pages import ASSUMPTIONS, INDEX
from ratebureau.reports.workbook_styles import CONTENTS, Styles, new_sheet, number_format

_CONFIDENTIAL = "For the regulator, in confidence. It may show the figures of one employer, claim or carrier."
_ORIGINS = {"assumed": "Assumption", "supplied": "Supplied", "summed": "Summed from records", "computed": "Formulas"}


def write_contents(results: Results, layout: Mapping[str, PlacedTable], style: Styles) -> int:
    """Writes the first sheet, and returns the number of its formulas."""
    studies = [(title, list(own)) for title, own in groupby(layout.values(), lambda own: _part(results, own))]
    height = FIRST_ROW + 6 + len(results.cover) + len(results.headlines) + len(studies) + len(layout)
    about = "Change a yellow cell, and every formula follows. Sums of records and grey cells stay as they were run."
    page = Page(CONTENTS, results.title, about, widths=dict(enumerate((64, 32, 22, 34))), height=height)
    out = new_sheet(style, page, results.marks)
    out.write_string(FIRST_ROW - 1, 0, _CONFIDENTIAL, style("mark"))
    out.write_string(row := FIRST_ROW, 0, "Input", style("input"))
    out.write_string(row + 1, 0, "Shapes the tables: change it in the filing and run again", style("fixed"))
    for label, text in results.cover:
        out.write_string((row := row + 1) + 1, 0, spelled_out(f"{label}: {text}"), style("note"))
    out.write_row(row := row + 3, 0, ["Results", "", "", ""], style("head"))
    for headline in results.headlines:
        placed = layout[headline.table]
        kind, at = placed.sheet.headings[headline.column].kind, placed.cells[headline.column][headline.row]
        assert at
        number = "0.00%" if headline.text.endswith("%") else number_format(kind, kind.decimals)
        look = style(number="+0.00%;-0.00%" if headline.is_change else number)
        _link(out, (row := row + 1, 0), placed, at, headline.label, style)
        formula = f"{placed.page.prefix}{range_name(at, at)}{'-1' * headline.is_change}"
        out.write_formula(row, 1, formula, look, headline.value - headline.is_change)
    out.write_row(row := row + 2, 0, ["Table", "Sheet", "Holds", "Name in figures.csv"], style("head"))
    for title, members in studies:
        out.write_row(row := row + 1, 0, [title, "", "", ""], style("section"))
        for placed in members:
            top = (max(placed.first[0] - 2, 0), 0) if len(placed.page.tables) > 1 else (0, 0)
            _link(out, (row := row + 1, 0), placed, top, placed.sheet.title, style)
            for column, text in enumerate((placed.page.name, _ORIGINS[placed.sheet.origin], placed.sheet.name), 1):
                out.write_string(row, column, text, style("note" * (column > 1)))
    out.write_url(row + 1, 0, f"internal:'{INDEX}'!A1", style("link"), INDEX)
    return len(results.headlines)


def _part(results: Results, placed: PlacedTable) -> str:
    if not placed.page.group:
        return ASSUMPTIONS
    study = results.group_titles[placed.page.group]
    return study if placed.sheet.is_exhibit else f"{study}: data and workings"


def write_index(results: Results, layout: Mapping[str, PlacedTable], style: Styles) -> None:
    """Writes the last sheet, which links to each table and column of figures.csv."""
    lines = [
        (placed, line, at)
        for placed in layout.values()
        for line in placed.sheet.columns
        if placed.sheet.origin != "assumed" and line.kind.numeric
        if (at := next(filter(None, placed.cells[line.name]), None))
    ]
    about = "Each table and column of figures.csv, with a link to its first cell. Rows go by their keys."
    page = Page(
        INDEX, INDEX, about, widths=dict(enumerate((34, 30, 32, 70))), frozen=(FIRST_ROW + 1, 0), is_printed=False
    )
    page.height += 1 + len(lines)
    out = new_sheet(style, page, results.marks)
    out.write_row(FIRST_ROW, 0, ["Table", "Column", "Sheet", "Line"], style("head"))
    out.autofilter(FIRST_ROW, 0, page.height - 1, 3)
    for row, (placed, line, at) in enumerate(lines, start=FIRST_ROW + 1):
        for column, text in enumerate((placed.sheet.name, line.name, placed.page.name)):
            out.write_string(row, column, text)
        _link(out, (row, 3), placed, at, numbered(line), style)


def _link(out: Any, at: Position, placed: PlacedTable, to: Position, text: str, style: Styles) -> None:
    out.write_url(*at, f"internal:{placed.page.prefix}{range_name(to, to)}", style("link"), spelled_out(text))
