"""Splits a WCSTAT file into numbered lines, whether or not it has line ends."""

from collections.abc import Iterator
from itertools import chain

import polars as pl

from ratebureau.findings import FilingError
from ratebureau.reading.decoding import text_blocks
from ratebureau.reading.source import ROW, Source
from ratebureau.wcstat.layout import RECORD_LENGTH

LINE = "line"
NOT_BLANK = r"[^\x00- ]"  # Control characters count as blanks.
_LONGEST = 100 * RECORD_LENGTH  # Of a line with its trailing blanks.


def numbered_lines(source: Source) -> Iterator[pl.DataFrame]:
    """Yields a file's lines and their numbers, a block at a time. Blank lines are among them."""
    blocks = text_blocks(source)
    first = next(blocks, "")
    split = _at_line_ends if "\n" in first[:_LONGEST].rstrip() else _at_record_length
    rest, row = "", 1
    for block in chain([first], blocks):
        *lines, rest = split(rest + block)
        yield _numbered(source, lines, row)
        row += len(lines)
        if len(rest) > _LONGEST:
            raise _too_long(source, row)
    if rest := rest.rstrip("\n"):
        yield _numbered(source, [rest], row)


def _at_line_ends(text: str) -> list[str]:
    return text.split("\n")


def _at_record_length(text: str) -> list[str]:
    """Splits a text into whole records and, last, whatever is left over."""
    return [text[at : at + RECORD_LENGTH] for at in range(0, len(text) + 1, RECORD_LENGTH)]


def _numbered(source: Source, lines: list[str], first: int) -> pl.DataFrame:
    """Numbers some lines, and refuses one that holds anything past the end of a record."""
    frame = pl.DataFrame(
        {ROW: pl.int_range(first, first + len(lines), eager=True), LINE: pl.Series(lines, dtype=pl.String)}
    )
    long = frame.filter(pl.col(LINE).str.len_bytes() > RECORD_LENGTH)
    for row in long.filter(pl.col(LINE).str.slice(RECORD_LENGTH).str.contains(NOT_BLANK))[ROW]:
        raise _too_long(source, row)
    return frame


def _too_long(source: Source, row: int) -> FilingError:
    message = f"A line is longer than WCSTAT's {RECORD_LENGTH} characters."
    return source.refusal("unreadable file", message, "Check that it is WCSTAT, or ask for it again.", row=row)
