"""Splits a WCSTAT file into its records, with or without line ends."""

from collections.abc import Iterator
from itertools import chain

import polars as pl

from ratebureau.reading.decoding import text_chunks
from ratebureau.reading.source import ROW, Source
from ratebureau.wcstat.layout import RECORD_LENGTH

LINE = "line"


def numbered_lines(source: Source) -> Iterator[pl.DataFrame]:
    """Blank lines keep their numbers, and are left out."""
    row = 1
    for lines in _lines(source):
        frame = lines.to_frame(LINE).with_columns(pl.int_range(row, row + len(lines)).alias(ROW))
        long = frame.filter(pl.col(LINE).str.len_bytes() > RECORD_LENGTH)
        long = long.filter(pl.col(LINE).str.strip_chars_end().str.len_chars() > RECORD_LENGTH)
        if long.height:
            raise _too_long(source, long[ROW][0])
        row += len(lines)
        is_padded = pl.col(LINE).str.starts_with(" ") | (pl.col(LINE) == "")
        if frame.select(is_padded.any()).item():
            frame = frame.filter(pl.col(LINE).str.strip_chars() != "")
        yield frame


def _lines(source: Source) -> Iterator[pl.Series]:
    chunks = text_chunks(source)
    first = next(chunks, b"")
    if b"\n" in first[: 100 * RECORD_LENGTH].rstrip():
        yield from _ended(source, chain([first], chunks))
    else:
        yield from _unended(source, chain([first], chunks))


def _ended(source: Source, chunks: Iterator[bytes]) -> Iterator[pl.Series]:
    rest = b""
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        block, rest = (rest + memoryview(chunk)[:end], chunk[end:]) if end else (b"", rest + chunk)
        if len(rest) > 100 * RECORD_LENGTH:
            raise _too_long(source, None)
        if block:
            yield pl.read_lines(block).to_series()
    if rest:
        yield pl.Series([rest.decode()])


def _unended(source: Source, chunks: Iterator[bytes]) -> Iterator[pl.Series]:
    rest = ""
    for chunk in chunks:
        text = rest + chunk.decode().rstrip("\n")
        whole = len(text) - len(text) % RECORD_LENGTH
        rest = text[whole:]
        yield pl.Series([text[at : at + RECORD_LENGTH] for at in range(0, whole, RECORD_LENGTH)], dtype=pl.String)
    if rest:
        yield pl.Series([rest])


def _too_long(source: Source, row: int | None) -> Exception:
    message = f"A line is longer than WCSTAT's {RECORD_LENGTH} characters."
    return source.refusal("unreadable file", message, "Check that it is WCSTAT, or ask for it again.", row=row)
