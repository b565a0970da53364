"""Writes figures.csv, which has every number of every summary and derived table."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import cast

from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Results
from ratebureau.printing import exact, has_at_most

FIGURES = "figures.csv"
# A spreadsheet takes a cell that starts so for a formula, unless an apostrophe leads.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def figures(sheets: Mapping[str, Sheet]) -> Iterator[tuple[str, str, str, float]]:
    """Yields each figure's table, row, column and value."""
    for sheet in sheets.values():
        columns = [(column.name, sheet.values[column.name]) for column in sheet.columns if column.kind.numeric]
        for row in range(len(sheet.rows)) if sheet.origin != "assumed" else ():
            name = sheet.row_name(row)
            for column, values in columns:
                if (value := values[row]) is not None:
                    yield sheet.name, name, column, cast(float, value)


def plain(value: float, decimals: int) -> str:
    """Writes a number with at least these decimals, and with no exponent or thousands separator."""
    if has_at_most(value, decimals):
        return f"{value + 0.0:.{decimals}f}"
    number = exact(value)
    return f"{number:.{max(decimals, -int(number.as_tuple().exponent))}f}"


def write_csv(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Writes a CSV file whose bytes are the same on every system."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write_figures(results: Results, path: Path) -> dict[str, int]:
    """Writes figures.csv, and returns how many figures it should have."""
    rows = [
        (table, as_text(row), column, plain(value, results.sheets[table].headings[column].kind.decimals))
        for table, row, column, value in figures(results.sheets)
    ]
    write_csv(path, ("table", "row", "column", "value"), rows)
    return {"figures": len(rows)}


def count_figures(path: Path) -> dict[str, int]:
    """Counts the distinct figures in the written file, to show that it is whole."""
    with path.open(encoding="utf-8", newline="") as file:
        return {"figures": len({tuple(row[:3]) for row in csv.reader(file)}) - 1}
