"""Writes index.html: the whole filing in one file, where any figure opens its formula."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count, groupby
from pathlib import Path
from typing import Any

from ratebureau.exhibits.display import show_column
from ratebureau.exhibits.footnotes import part_for
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Cell
from ratebureau.output.results import Chart, Results
from ratebureau.reports.data_page import Section
from ratebureau.reports.derivation import FormulaWithValues, origin, shown
from ratebureau.reports.grids import cells_in_use, footnote_separator, grid, numbered, printed_footnotes
from ratebureau.reports.outline import exhibit_tables, studies
from ratebureau.reports.pages import write_page
from ratebureau.reports.prose import linked
from ratebureau.reports.provenance import provenance, tie_out_summary
from ratebureau.reports.withholding import WITHHELD


def write_web_page(
    results: Results, charts: Mapping[str, Sequence[Chart]], data_page: Sequence[Section], path: Path
) -> dict[str, int]:
    """Writes the page, and returns how many tables it should have."""
    sheets = [sheet for sheet in results.sheets.values() if sheet.rows and (sheet.is_exhibit or _has_figures(sheet))]
    every = [cell for sheet in sheets for column in sheet.values for cell in _published_cells(sheet, column)]
    numbers = dict(zip(every, count()))
    write_page(
        "index.html",
        path,
        results=results,
        groups=[(group, list(members)) for group, members in groupby(sheets, lambda sheet: sheet.group)],
        exhibits=studies(results),
        cite=partial(linked, exhibits=exhibit_tables(results)),
        footnote_separator=footnote_separator,
        data_page=data_page,
        charts=charts,
        grid=partial(grid, sheets=results.sheets),
        footnotes=printed_footnotes,
        numbers=numbers,
        trace=_trace(results, numbers),
        provenance=provenance(results),
        tie_out=tie_out_summary(results),
    )
    return {"tables": len(sheets), "page ends": 1}


def count_web_page(path: Path) -> dict[str, int]:
    """Counts the tables of the written page, to show that it is whole."""
    page = path.read_bytes()
    return {"tables": page.count(b'<table class="figures"'), "page ends": page.count(b"</html>")}


def _has_figures(sheet: Sheet) -> bool:
    return not all(value is WITHHELD for values in sheet.values.values() for value in values) or not sheet.values


def _published_cells(sheet: Sheet, column: str) -> list[Cell]:
    return [cell for cell in cells_in_use(sheet, column) if sheet.value(column, cell.row) is not WITHHELD]


def _trace(results: Results, numbers: Mapping[Cell, int]) -> dict[str, Any]:
    """Gathers each figure's formula for the page's script. In a formula, {7} stands for figure 7."""
    lines: dict[tuple[str, str, str], int] = {}
    filled = FormulaWithValues(
        results.sheets, lambda read: f"{{{numbers[read]}}}" if read in numbers else shown(results.sheets, read)
    )
    figures = []
    for sheet in results.sheets.values():
        rows = [", ".join(keys) for keys in zip(*(show_column(sheet, key) for key in sheet.key_names), strict=True)]
        for column in sheet.values if sheet.rows else ():
            texts, terms = show_column(sheet, column), sheet.terms.get(column)
            usual, of_totals = ((sheet.name, column, part_for(sheet.formula(column), own)) for own in (False, True))
            for cell in _published_cells(sheet, column):
                row = cell.row
                text = texts[row] or "blank"
                if terms and (term := terms[row]) is not None:
                    how = filled.text(term)
                else:
                    how = text if sheet.origin == "computed" else origin(results, cell)
                line = lines.setdefault(of_totals if row in sheet.totals else usual, len(lines))
                figures.append((line, rows[row] if rows else "", text, how))
    described = []
    for table, column, formula in lines:
        sheet, heading = results.sheets[table], results.sheets[table].headings[column]
        described.append([numbered(heading), formula, table, sheet.full_title, sheet.origin == "computed"])
    return {"lines": described, "figures": figures}
