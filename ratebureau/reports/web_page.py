"""index.html: the whole filing in one file, where any figure opens its formula."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from ratebureau.exhibits.display import show_column
from ratebureau.exhibits.footnotes import part_for
from ratebureau.exhibits.terms import Cell
from ratebureau.output.results import Results
from ratebureau.reports.data_page import Section
from ratebureau.reports.derivation import Filled, origin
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
        for column in sheet.values
        for row, is_used in enumerate(sheet.in_use(column))
        if is_used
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
    filled = Filled(results.sheets, lambda read: f"{{{numbers[read]}}}" if read in numbers else "blank")
    figures = []
    for table, own in groupby(numbers, lambda cell: cell.table):
        sheet, body = results.sheets[table], set(results.sheets[table].body)
        rows = [", ".join(keys) for keys in zip(*(show_column(sheet, key) for key in sheet.key_names), strict=True)]
        for column, cells in groupby(own, lambda cell: cell.column):
            texts, terms = show_column(sheet, column), sheet.terms.get(column)
            words = [part_for(sheet.formula(column), is_total) for is_total in (False, True)]
            for cell in cells:
                text = texts[cell.row] or "blank"
                if terms and (term := terms[cell.row]) is not None:
                    how = filled.text(term)
                else:
                    how = text if sheet.origin == "computed" else origin(results, cell)
                line = lines.setdefault((table, column, words[cell.row not in body]), len(lines))
                figures.append([line, rows[cell.row] if rows else "", text, how])
    described = []
    for table, column, formula in lines:
        sheet, heading = results.sheets[table], results.sheets[table].headings[column]
        described.append([numbered(heading), formula, table, sheet.full_title, sheet.origin == "computed"])
    return {"lines": described, "figures": figures}
