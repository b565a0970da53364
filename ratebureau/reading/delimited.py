"""Splits a text file into cells, a block at a time.

A regular block is parsed once, with its numbers typed: by bulk.py if it is large, and otherwise by Polars.
One that holds anything else is parsed as text, and one whose lines are not all plain rows goes line by line.
"""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from itertools import chain, islice

import polars as pl

from ratebureau.reading.bulk import BulkSplitter
from ratebureau.reading.decoding import count, text_blocks
from ratebureau.reading.headers import Header, Row, accept, best, find_header, refuse_if_too_wide
from ratebureau.reading.parts import HasPoints, Part
from ratebureau.reading.source import MOST_LINE_BYTES, MOST_TITLE_ROWS, ROW, Cells, Source
from ratebureau.reading.splitting import ALIGNED, Split, alignments, line_by_line

DELIMITERS = ",;\t|"
_RARE_DELIMITERS = "~^\x01"


@dataclass
class _Layout:
    source: Source
    rows: list[Row]
    delimiter: str
    split: Split | None = None
    unread: list[Iterator[bytes]] = field(default_factory=list)  # The blocks that were opened to find the header.

    def __post_init__(self) -> None:
        self.header = find_header(self.source, self.rows)


def delimited_part(source: Source, is_extract: bool) -> Part:
    blocks = _whole_records(text_blocks(source))
    first = next(blocks, b"")
    if len(list(islice(BytesIO(first), MOST_TITLE_ROWS + 1))) <= MOST_TITLE_ROWS:
        first += next(blocks, b"")
    layouts = []
    for layout in _layouts(source, [line.decode() for line in islice(BytesIO(first), MOST_TITLE_ROWS)]):
        layouts.append(layout)
        if layout.header and not layout.header.lacks(source):
            break
    header = best(source, (layout.header for layout in layouts if layout.header))
    layout = next(layout for layout in layouts if layout.header is header)
    findings = accept(source, header, layout.rows)
    assert header
    layout.unread.append(chain([first], blocks))
    above = [row for row in layout.rows if row[0] < header.row]
    return Part(
        source,
        header,
        lambda points: _cells(layout, header, points, is_extract),
        above,
        findings,
        layout.delimiter,
    )


def _layouts(source: Source, lines: list[str]) -> Iterator[_Layout]:
    text = "".join(lines)
    for number, line in enumerate(lines, 1):
        refuse_if_too_wide(source, max(map(line.count, DELIMITERS)) + 1, number)
    for delimiter in [mark for mark in DELIMITERS + _RARE_DELIMITERS if mark in text] or ",":
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows: list[Row] = []
        with suppress(csv.Error):
            for cells in reader:
                if any(stripped := [cell.strip() for cell in cells]):
                    rows.append((reader.line_num, stripped))
        yield _Layout(source, rows, delimiter)
    for split in alignments(lines) if len(text) < MOST_LINE_BYTES else ():
        rows = [(number, split(line)) for number, line in enumerate(lines, 1) if line.strip()]
        layout = _Layout(source, rows, ALIGNED, split)
        # Split at blanks, any sentence may name a column or two.
        if layout.header and layout.header.matches > max(1, len(source.required) / 2):
            yield layout


def _cells(layout: _Layout, header: Header, has_points: HasPoints, is_extract: bool) -> Iterator[Cells]:
    source, delimiter = layout.source, layout.delimiter
    line, misfits = 1, []
    bulk = BulkSplitter(header.schema, source.columns, delimiter)
    may_be_bulk = is_extract and has_points and not layout.split and header.width == len(header.cells)
    for block in layout.unread.pop() if layout.unread else _whole_records(text_blocks(source)):
        start = 0
        while line <= header.end and start < len(block):
            start, line = (block.find(b"\n", start) + 1) or len(block), line + 1
        frame = bulk.split(block, start) if may_be_bulk else None
        block = block[start:] if frame is None else b""
        lines = count(block, "\n") if frame is None else frame.height
        if frame is None and not layout.split and _may_be_regular(block, lines, header, delimiter):
            types = _number_types(source, has_points()) if has_points else {}
            if types and types not in misfits and (frame := _regular(block, lines, header, delimiter, types)) is None:
                misfits.append(types)
            frame = _regular(block, lines, header, delimiter, {}) if frame is None else frame
        if frame is not None:
            yield Cells(frame.with_columns(pl.int_range(line, line + lines).alias(ROW)))
        elif block.strip():
            findings = []
            if is_extract and block[block.rfind(b"\n") + 1 :].strip():
                message = "The last line has no line end, as in a file that was cut short."
                advice = "Check that its last value is whole."
                findings = [source.finding("warning", "file may be cut short", message, advice, row=line + lines)]
            for cells in line_by_line(source, block, line, header, delimiter, layout.split):
                is_last = line + lines in cells.frame[ROW].tail(1)
                yield Cells(cells.frame, [*cells.findings, *findings * is_last])
        line += lines


def _number_types(source: Source, has_points: bool) -> dict[str, pl.DataType]:
    """Digits alone mean the same in any file. A point doesn't, until the file has shown what it means."""
    return {
        column.name: pl.Float64() if has_points and column.kind.type == "number" else pl.Int64()
        for column in source.columns
        if column.kind.numeric
    }


def _whole_records(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Keeps a quoted cell that spans lines in one block."""
    held = b""
    for block in blocks:
        block, held = held + block, b""
        end = len(block)
        is_open = b'"' in block and count(block, '"') % 2 == 1
        while is_open and end > 0 and len(block) - end < MOST_LINE_BYTES:
            start = block.rfind(b"\n", 0, end - 1) + 1
            is_open, end = block.count(b'"', start, end) % 2 == 0, start
        if not is_open and end:
            block, held = block[:end], block[end:]
        yield block
    if held:
        yield held


def _may_be_regular(block: bytes, lines: int, header: Header, delimiter: str) -> bool:
    """Polars would pad short lines, of any number, to the header's width."""
    spare = count(block, delimiter) - lines * (len(header.cells) - 1)
    return block.endswith(b"\n") and (spare == 0 or (spare > 0 and b'"' in block))


def _regular(
    block: bytes, lines: int, header: Header, delimiter: str, types: dict[str, pl.DataType]
) -> pl.DataFrame | None:
    """The block's cells, if each line is one row with as many cells as the header."""
    schema = {name: types.get(name, pl.String()) for name in header.schema}
    quote = '"' if b'"' in block else None
    try:
        frame = pl.read_csv(block, has_header=False, separator=delimiter, schema=schema, quote_char=quote)
    except pl.exceptions.PolarsError:
        return None
    if frame.height != lines or any(frame[name].null_count() < lines for name in frame.columns[header.width :]):
        return None
    if not all(column.is_finite().all() for column in frame if column.dtype == pl.Float64):
        return None
    if quote:
        quoted = sum(int(c.str.count_matches(delimiter, literal=True).sum()) for c in frame if c.dtype == pl.String)
        if count(block, delimiter) != lines * (frame.width - 1) + quoted:
            return None
    return frame
