"""Splits a delimited text file into cells: in Polars where a block is regular, else line by line."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from itertools import chain, islice

import polars as pl

from ratebureau.findings import Finding
from ratebureau.reading.decoding import count, text_blocks
from ratebureau.reading.headers import Header, accept, best
from ratebureau.reading.source import MOST_LINE_BYTES, MOST_TITLE_ROWS, ROW, Cells, Source

DELIMITERS = ",;\t|"

csv.field_size_limit(max(csv.field_size_limit(), MOST_LINE_BYTES))


def delimited_cells(source: Source, warn_of_open_end: bool) -> Iterator[Cells]:
    blocks = _whole_records(text_blocks(source))
    first = next(blocks, b"")
    if count(first, "\n") <= MOST_TITLE_ROWS:
        first += next(blocks, b"")
    found = dict(_header_candidates(source, first))
    header = best(source, found)
    findings = accept(source, header)
    assert header
    delimiter, line = found[header], header.row + 1
    body = first.split(b"\n", header.row)[header.row :]
    for block in chain(body or [b""], blocks):
        lines = count(block, "\n")
        cells = _regular(block, lines, line, header, delimiter) or _line_by_line(source, block, line, header, delimiter)
        if warn_of_open_end and block[block.rfind(b"\n") + 1 :].strip():
            message = "The last line has no line end, as in a file that was cut short."
            advice = "Check that its last value is whole."
            findings.append(source.finding("warning", "file may be cut short", message, advice, row=line + lines))
        yield replace(cells, findings=[*findings, *cells.findings], headings=header.headings)
        findings, line = [], line + lines


def _whole_records(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Keeps a quoted cell that spans lines in one block."""
    held = b""
    for block in blocks:
        block, held = held + block, b""
        end = len(block)
        is_open = b'"' in block and block.count(b'"') % 2 == 1
        while is_open and end > 0 and len(block) - end < MOST_LINE_BYTES:
            start = block.rfind(b"\n", 0, end - 1) + 1
            is_open, end = block.count(b'"', start, end) % 2 == 0, start
        if not is_open and end:
            block, held = block[:end], block[end:]
        yield block
    if held:
        yield held


def _header_candidates(source: Source, block: bytes) -> Iterator[tuple[Header, str]]:
    lines = [line.decode() for line in islice(BytesIO(block), MOST_TITLE_ROWS)]
    for delimiter in reversed(DELIMITERS):
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for cells in filter(any, reader):
                yield (header := Header.of(source, reader.line_num, cells)), delimiter
                if header.matches == len(source.columns):  # No later row can do better.
                    break


def _regular(block: bytes, lines: int, first_line: int, header: Header, delimiter: str) -> Cells | None:
    """The block's cells, if each line is one row with as many cells as the header."""
    if not block.endswith(b"\n"):
        return None
    schema = dict.fromkeys(header.schema, pl.String)
    try:
        frame = pl.read_csv(block, has_header=False, separator=delimiter, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    delimiters = frame.height * (frame.width - 1)
    if b'"' in block:
        delimiters += sum(int(column.str.count_matches(delimiter, literal=True).sum()) for column in frame)
    unnamed = frame.columns[_named_width(header) :]
    if frame.height != lines or delimiters != count(block, delimiter):
        return None
    if any(frame[name].null_count() < frame.height for name in unnamed):
        return None
    return Cells(frame.with_columns(pl.int_range(first_line, first_line + lines).alias(ROW)), delimiter)


def _line_by_line(source: Source, block: bytes, first_line: int, header: Header, delimiter: str) -> Cells:
    lines = [f"{line}\n" for line in block.decode().split("\n")]
    width, named = len(header.cells), _named_width(header)
    rows: list[list[str | int | None]] = []
    findings: list[Finding] = []
    for position, end, cells in _records(source, lines, first_line, delimiter):
        row = first_line + position
        if not any(cell.strip() for cell in cells):
            continue
        if len(cells) < named and end == len(lines):
            message = f"The file ends in the middle of a row, after {len(cells)} of its {named} cells."
            raise source.refusal("truncated file", message, "Ask for the file again, or copy it again.", row=row)
        if any(map(str.strip, cells[width:])) or any(cell.strip().isdigit() for cell in cells[named:]):
            message = f"The row has {len(cells)} cells, and the header names {named}."
            advice = f"Put quotes round a value that holds '{delimiter}', or remove the extra cell."
            findings.append(source.finding("error", "too many cells", message, advice, row=row))
        elif len(cells) < named:
            message = f"The row has {len(cells)} cells, and the header names {named}."
            advice = "The last ones are taken as blank. Check that none is missing before them."
            findings.append(source.finding("warning", "too few cells", message, advice, row=row))
        rows.append([*cells[:width], *[None] * (width - len(cells)), row])
    schema = pl.Schema({**dict.fromkeys(header.schema, pl.String), ROW: pl.Int64})
    return Cells(pl.DataFrame(rows, schema, orient="row"), delimiter, findings)


def _records(source: Source, lines: list[str], first_line: int, delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each record, with the positions of its first line and of the line after its last."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while (start := reader.line_num) < len(lines):
        try:
            cells = next(reader)
        except csv.Error:
            # Blanks after a closing quote are harmless. A quote that swallows later rows is not.
            if reader.line_num > start + 1 or lines[start].count('"') % 2:
                raise source.refusal(
                    "truncated file",
                    "A quotation mark opens here and is never closed.",
                    "Close it or remove it. If the file was cut short, ask for it again.",
                    row=first_line + start,
                ) from None
            cells = next(csv.reader([lines[start]], delimiter=delimiter, skipinitialspace=True))
        yield start, reader.line_num, cells


def _named_width(header: Header) -> int:
    return max(position for position, cell in enumerate(header.cells) if cell) + 1
