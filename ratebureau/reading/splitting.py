"""Splits lines of text into cells one at a time: the way for any block that is not perfectly regular."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.headers import Header, Row, refuse_if_too_wide
from ratebureau.reading.parts import cells_of
from ratebureau.reading.source import ASK_AGAIN, MOST_LINE_BYTES, Cells, Source

TRUNCATED = "truncated file"
ALIGNED = " "  # In place of a delimiter, for columns that are lined up with blanks.
_BATCH_CELLS = 500_000
_MOST_PADDING = 1_000_000

Split = Callable[[str], list[str]]

csv.field_size_limit(max(csv.field_size_limit(), MOST_LINE_BYTES))


def alignments(lines: Sequence[str]) -> Iterator[Split]:
    """Ways to split a listing from a database or SAS. Its own underlining, if any, shows where the columns are."""
    for line in lines:
        if re.fullmatch(r" *-+( +-+)+\s*", line):
            yield partial(_at_positions, [dashes.start() for dashes in re.finditer("-+", line)][1:])
            break
    yield lambda line: re.split(r"\s{2,}", line.strip())
    yield str.split


def _at_positions(starts: list[int], line: str) -> list[str]:
    if any(line[start - 1 : start].strip() for start in starts):
        return [line.strip()]
    return [line[start:end].strip() for start, end in pairwise([0, *starts, len(line)])]


def line_by_line(
    source: Source, block: bytes, first_line: int, header: Header, delimiter: str, split: Split | None
) -> Iterator[Cells]:
    lines = block.decode().split("\n")
    last = first_line + len(lines) - 1  # It has no line end.
    records = _records(source, lines, first_line, delimiter, header.width)
    if split:
        records = ((row, split(line)) for row, line in enumerate(lines, first_line) if line)
    rows: list[Row] = []
    findings: list[Finding] = []
    width, padding = header.width, 0
    try:
        for row, cells in records:
            if not any(map(str.strip, cells)):
                continue
            if len(cells) != width:
                refuse_if_too_wide(source, len(cells), row)
                findings += _miscount(source, header, row, cells, delimiter, row == last)
            # Each is padded to the header's width, however little it holds.
            if 2 * len(cells) < width and (padding := padding + width) > _MOST_PADDING:
                message = f"Too many rows have less than half of the header's {width:,} cells."
                raise source.refusal("too few cells", message, "Check that they belong under it.", row=row)
            rows.append((row, cells))
            if len(rows) * len(header.cells) > _BATCH_CELLS:
                yield cells_of(header, rows, findings)
                rows, findings = [], []
    except FilingError:
        yield cells_of(header, rows, findings)  # They show whose file it is.
        raise
    yield cells_of(header, rows, findings)


def _miscount(
    source: Source, header: Header, row: int, cells: Sequence[str], delimiter: str, is_last: bool
) -> Iterator[Finding]:
    named = header.width
    message = f"The row has {len(cells)} cells, and the header names {named}."
    if len(cells) > named:
        if any(map(str.strip, cells[len(header.cells) :])) or any(cell.strip().isdigit() for cell in cells[named:]):
            advice = f"Put quotes round a value that holds '{delimiter}', or remove the extra cell."
            yield source.finding("error", "too many cells", message, advice, row=row)
    elif is_last:
        message = f"The file ends in the middle of a row, after {len(cells)} of its {named} cells."
        yield source.finding("error", TRUNCATED, message, ASK_AGAIN, row=row)
    elif delimiter == ALIGNED:
        yield source.finding(
            "error", "too few cells", message, "Nothing shows which is blank. Save it as CSV.", row=row
        )
    else:
        advice = "The last ones are taken as blank. Check that none is missing before them."
        yield source.finding("warning", "too few cells", message, advice, row=row)


def _records(source: Source, lines: list[str], first_line: int, delimiter: str, width: int) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    while (start := reader.line_num) < len(lines):
        try:
            cells = next(reader)
        except csv.Error:
            # Blanks after a closing quote are harmless. A quote that swallows later rows is not.
            if reader.line_num > start + 1 or lines[start].count('"') % 2:
                message = "A quotation mark opens here and is never closed."
                advice = "Close it or remove it. If the file was cut short, ask for it again."
                edit = "stray quote" if any(lines[start + 1 : start + 3]) else TRUNCATED
                raise source.refusal(edit, message, advice, row=first_line + start) from None
            cells = next(csv.reader([lines[start]], delimiter=delimiter, skipinitialspace=True))
        if reader.line_num > start + 1 and _are_rows(lines[start : reader.line_num], delimiter, width):
            message = (
                f"A quotation mark here pairs with one in row {first_line + reader.line_num - 1}, "
                "which would make one cell of the rows between."
            )
            advice = "Remove both. If they are ditto marks, write the values out."
            raise source.refusal("stray quote", message, advice, row=first_line + start)
        if cells:
            yield first_line + start, cells


def _are_rows(lines: Sequence[str], delimiter: str, width: int) -> bool:
    """Whether lines that quotes join into one record are each a row, and not the lines of a long remark."""
    rows = (line.split(delimiter) for line in lines)
    return sum(len(cells) >= width and any(re.fullmatch(r"[\d\W]*\d\W*", c) for c in cells) for cells in rows) > 1
