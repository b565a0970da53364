"""Holds a sheet's cells as text, with what is hidden or merged in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from ratebureau.reading.archives import Allowance
from ratebureau.reading.labels import shortened
from ratebureau.reading.source import MOST_COLUMNS

MOST_CELLS = 12_000_000  # Each takes about 125 bytes while its sheet loads.
_FREE_CELLS = 2_000_000  # A larger sheet may be at most this many times the size of what is in it:
_MOST_SPREAD = 10
LONGEST_NUMBER = 1e15  # A spreadsheet keeps 15 digits.

Wanted = Callable[[str], bool]  # By a sheet's name.


@dataclass
class Grid:
    """Holds one sheet. Rows and columns count from 0, and `cells` has every row, and each column under its number."""

    name: str
    hidden: bool = False
    cells: pl.DataFrame = field(default_factory=pl.DataFrame)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[range, int]] = field(default_factory=list)  # The rows, and the column with the value.
    struck: list[tuple[int, int]] = field(default_factory=list)  # The row and column of each struck-out cell.
    fault: str = ""  # Why its cells were not loaded.

    def fits(self, lowest: tuple[int, int], rightmost: tuple[int, int], count: int) -> bool:
        """Tells whether the sheet may be loaded, and notes why if not. One far-off cell could take all memory."""
        size = (lowest[0] + 1) * (rightmost[1] + 1)
        if rightmost[1] >= MOST_COLUMNS or size > max(_FREE_CELLS, _MOST_SPREAD * count):
            far = dict.fromkeys(cell_name(*cell) for cell in (lowest, rightmost))
            self.fault = f"reaches to {' and '.join(far)}, far beyond the rest of its cells or {MOST_COLUMNS:,} columns"
        elif size > MOST_CELLS:
            self.fault = f"has {size:,} cells, and the limit is {MOST_CELLS:,}"
        return not self.fault

    def fill(self, rows: Mapping[int, Mapping[int, str]], allowance: Allowance) -> None:
        """Lays out the filled cells, which are given by row and column, if the sheet is small enough."""
        if ends := [(number, max(row)) for number, row in rows.items() if row]:
            lowest, rightmost = max(ends), max(ends, key=lambda cell: cell[1])
            if self.fits(lowest, rightmost, sum(map(len, rows.values()))):
                allowance.spend_on_text(sum(len(text) for row in rows.values() for text in row.values()))
                columns: list[list[str | None]] = [[None] * (lowest[0] + 1) for _ in range(rightmost[1] + 1)]
                for number, row in rows.items():
                    for column, text in row.items():
                        columns[column][number] = text
                self.cells = pl.DataFrame([pl.Series(str(n), texts, pl.String) for n, texts in enumerate(columns)])


@dataclass(frozen=True)
class Book:
    """Holds a workbook's sheets, and the year that its dates count from."""

    sheets: Sequence[Grid]
    day_zero: int = 1900


def number_text(value: float) -> str:
    """Writes a cell's number as text, in a way that shows if it has lost digits."""
    return shortened(value) if abs(value) >= LONGEST_NUMBER else f"{value:.9f}".rstrip("0").rstrip(".")


def column_name(column: int) -> str:
    """Returns a column's letters: A for 0, and AA for 26."""
    return (column_name(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    """Returns a column's number: 0 for A, and 26 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(name))) - 1


def cell_name(row: int, column: int) -> str:
    """Returns a cell's name, such as B7."""
    return f"{column_name(column)}{row + 1}"
