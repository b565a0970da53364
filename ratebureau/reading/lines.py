"""Numbers the lines of a text file, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ratebureau.reading.decoding import text_blocks
from ratebureau.reading.source import MOST_COLUMNS, MOST_LINE_BYTES, ROW, Source

LINE = "line"
NO_LINES = pl.DataFrame(schema={ROW: pl.Int64, LINE: pl.String})


@dataclass(frozen=True)
class Lines:
    """Holds some consecutive lines of a file, blank ones among them."""

    frame: pl.DataFrame  # ROW is a line's number, and LINE is its text without the line end.
    unended: int | None  # The number of the file's last line, if the block has it and it has no line end.


def numbered_lines(source: Source, characters: int | None = None) -> Iterator[Lines]:
    """Yields all of a file's lines, and refuses one that is too long to be a row."""
    first = 1
    for block in text_blocks(source, characters):
        texts = pl.Series(LINE, [block]).str.split("\n").item().alias(LINE)
        is_ended = block.endswith("\n")
        frame = texts[: len(texts) - is_ended].to_frame().select(pl.int_range(first, first + pl.len()).alias(ROW), LINE)
        for row in frame.filter(pl.col(LINE).str.len_bytes() > MOST_LINE_BYTES)[ROW]:
            message = f"A line is over the limit of {MOST_LINE_BYTES:,} bytes or {MOST_COLUMNS:,} columns."
            advice = "Check that this is a table, with one row to a line."
            raise source.refusal("over a limit", message, advice, row=row)
        first += frame.height
        yield Lines(frame, None if is_ended else first - 1)
