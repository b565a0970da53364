"""Describes a table as a file holds it, before its cells are read as values."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from ratebureau.findings import Finding
from ratebureau.reading.headers import Header, Row
from ratebureau.reading.source import ROW, Cells, Source

BATCH_ROWS = 300_000
OVERFLOW = "ignored beyond"  # What a row has past the header's last cell.


@dataclass(frozen=True)
class Part:
    """Holds one table of a file: its header, what stands round it, and a way to its rows. Each sheet is a part."""

    source: Source
    header: Header
    cells: Callable[[], Iterator[Cells]]  # The rows under the header, as often as they are asked for.
    above: Sequence[Row] = ()
    findings: Sequence[Finding] = ()
    delimiter: str = ""  # Empty where the format stores numbers as numbers.
    sheet: str = ""
    cover: Sequence[tuple[str, str]] = ()  # A workbook's text beside the table or on sheets of notes, by sheet.
    day_zero: int | None = None  # The year that a workbook's own dates count from.
    hidden_rows: Sequence[int] = ()
    struck_rows: Sequence[int] = ()  # Those with a struck-out cell in a column that is read.

    def text_of(self, cells: Sequence[str]) -> str:
        """Joins a remark's cells back into its text."""
        return ("," if self.delimiter == "," else " ").join(cell for cell in cells if cell)


def cells_of(header: Header, rows: Sequence[Row]) -> Cells:
    """Puts rows into a frame under the header's names. Short rows are padded, and extra cells go in OVERFLOW."""
    width = len(header.cells)
    lines = [
        [*cells[:width], *[None] * (width - len(cells)), ",".join(cells[width:]).strip(","), n] for n, cells in rows
    ]
    schema = pl.Schema({**dict.fromkeys((*header.schema, OVERFLOW), pl.String), ROW: pl.Int64})
    return Cells(pl.DataFrame(lines, schema, orient="row"))


def is_filled(frame: pl.DataFrame) -> pl.Expr:
    """Tests whether each row has anything in it."""
    filled = (
        pl.col(name).str.contains(r"[^\s\x1a]").fill_null(False) if dtype == pl.String else pl.col(name).is_not_null()
        for name, dtype in frame.schema.items()
        if name != ROW
    )
    return pl.any_horizontal(False, *filled)


def rows_of(frame: pl.DataFrame) -> list[Row]:
    """Turns a frame into numbered rows of text, without the blanks round each cell."""
    texts = frame.select(ROW, pl.exclude(ROW).cast(pl.String).str.strip_chars().fill_null(""))
    return [(row[0], row[1:]) for row in texts.iter_rows()]
