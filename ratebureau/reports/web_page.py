"""index.html: the whole filing in one file, where any figure opens its formula."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.terms import Cell
from ratebureau.output.results import Results
from ratebureau.reports.data_page import Section
from ratebureau.reports.derivation import Filled, formula, origin, shown
from ratebureau.reports.drawing import Chart
from ratebureau.reports.grids import grid, joint, numbered, printed_footnotes
from ratebureau.reports.outline import exhibit_tables, studies
from ratebureau.reports.pages import write_page
from ratebureau.reports.prose import linked
from ratebureau.reports.provenance import provenance, tie_out_summary


def write_web_page(
    results: Results, charts: Mapping[str, Sequence[Chart]], data_page: Sequence[Section], path: Path
) -> dict[str, int]:
    sheets = [sheet for sheet in results.sheets.values() if sheet.rows]
    every = (
        Cell(sheet.name, row, column)
        for sheet in sheets
        for column, values in sheet.values.items()
        for row, value in enumerate(values)
        # A line that doesn't apply to a row has nothing to open.
        if value is not None or sheet.origin != "computed" or sheet.term(column, row) is not None
    )
    numbers = {cell: number for number, cell in enumerate(every)}
    write_page(
        "index.html",
        path,
        results=results,
        groups=[(group, list(members)) for group, members in groupby(sheets, lambda sheet: sheet.group)],
        exhibits=studies(results),
        cite=partial(linked, exhibits=exhibit_tables(results)),
        joint=joint,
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
    page = path.read_bytes()
    return {"tables": page.count(b'<table class="figures"'), "page ends": page.count(b"</html>")}


def _trace(results: Results, numbers: Mapping[Cell, int]) -> dict[str, Any]:
    """For the page's script. In a formula, {7} stands for figure 7."""
    lines: dict[tuple[str, str, str], int] = {}
    figures = []
    for cell in numbers:
        sheet = results.sheets[cell.table]
        if (term := sheet.term(cell.column, cell.row)) is not None:
            how = Filled(results.sheets, lambda read: f"{{{numbers[read]}}}" if read in numbers else "blank").text(term)
        elif sheet.origin == "computed":
            how = shown(results.sheets, cell)
        else:
            how = origin(results, cell)
        line = lines.setdefault((cell.table, cell.column, formula(sheet, cell)), len(lines))
        figures.append([line, show_row(sheet, cell.row), shown(results.sheets, cell), how])
    described = []
    for table, column, words in lines:
        sheet, heading = results.sheets[table], results.sheets[table].headings[column]
        title = ". ".join(filter(None, (sheet.exhibit, sheet.title)))
        described.append([numbered(heading), words, table, title, sheet.origin == "computed"])
    return {"lines": described, "figures": figures}
