"""Writes index.html: the whole filing in one file, where any figure opens its formula."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count, groupby
from pathlib import Path
from typing import Any

from ratebureau.exhibits.display import show_column, show_row
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.terms import Cell
from ratebureau.output.results import Chart, Results, Tie
from ratebureau.reports.data_page import Section
from ratebureau.reports.derivation import FormulaWithValues, formula, shown
from ratebureau.reports.grids import cells_in_use, footnote_separator, grid, numbered, printed_footnotes
from ratebureau.reports.origins import listing_command, origin
from ratebureau.reports.outline import exhibit_tables, studies
from ratebureau.reports.pages import write_page
from ratebureau.reports.prose import linked
from ratebureau.reports.provenance import provenance, tie_out_summary
from ratebureau.reports.withholding import WITHHELD


@dataclass(frozen=True)
class Signposts:
    """What helps a reader to find a figure."""

    files: Mapping[str, str]  # The title of each other report that may be published, by its file.
    rates: Collection[str]  # The working tables that hold results. They are shown open, and are found first.
    names: Mapping[str, str]  # Other words that find a row, such as a class's name for its code.


def write_web_page(
    results: Results,
    charts: Mapping[str, Sequence[Chart]],
    data_page: Sequence[Section],
    signposts: Signposts,
    path: Path,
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
        trace=_trace(results, numbers) | {"first": list(signposts.rates), "names": signposts.names},
        signposts=signposts,
        ties=[(tie, _tie_labels(tie, results.sheets)) for tie in sorted(results.ties, key=lambda tie: tie.agrees)],
        provenance=provenance(results),
        tie_out=tie_out_summary(results),
    )
    return {"tables": len(sheets), "page ends": 1}


def count_web_page(path: Path) -> dict[str, int]:
    """Counts the tables of the written page, to show that it is whole."""
    page = path.read_bytes()
    return {"tables": page.count(b'<table class="figures"'), "page ends": page.count(b"</html>")}


def _tie_labels(tie: Tie, sheets: Sheets) -> tuple[str, str, str]:
    """Names a published figure as its exhibit does. One that the filing lacks keeps the names that it was given."""
    if (sheet := sheets.get(tie.table.lower())) is None:
        return tie.table, tie.row, tie.column
    row, line = sheet.find_row(tie.row), sheet.headings.get(tie.column.lower())
    return sheet.full_title, tie.row if row is None else show_row(sheet, row), numbered(line) if line else tie.column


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
            for cell in _published_cells(sheet, column):
                row = cell.row
                text = texts[row] or "blank"
                if terms and (term := terms[row]) is not None:
                    how = filled.text(term)
                elif sheet.origin == "summed":
                    how = f"{origin(results, cell)}\n{listing_command(results, cell)}"
                else:
                    how = text if sheet.origin == "computed" else origin(results, cell)
                line = lines.setdefault((sheet.name, column, formula(results.sheets, cell)), len(lines))
                figures.append((line, rows[row] if rows else "", text, how))
    described = []
    for table, column, words in lines:
        sheet, heading = results.sheets[table], results.sheets[table].headings[column]
        described.append([numbered(heading), words, table, sheet.full_title, sheet.origin == "computed", column])
    return {"lines": described, "figures": figures}
