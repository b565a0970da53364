"""Finds a text file's header, and whether a delimiter or blanks separate its cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise

from ratebureau.reading.headers import Row, best_header, check_header, find_header, refuse_if_too_wide
from ratebureau.reading.lines import LINE, numbered_lines
from ratebureau.reading.parts import Part
from ratebureau.reading.source import MOST_LINE_BYTES, MOST_TITLE_ROWS, Source
from ratebureau.reading.splitting import ALIGNED, Split, Splitter

DELIMITERS = ",;\t|"
_RARE_DELIMITERS = "~^\x01"
_TOP_CHARACTERS = 30_000  # Read at a time while the header is sought.


@dataclass
class _Layout:
    """Holds a file's first rows as one way of splitting them gives them, and the header among them."""

    source: Source
    rows: list[Row]
    delimiter: str
    split: Split | None = None

    def __post_init__(self) -> None:
        self.header = find_header(self.source, self.rows)


def delimited_part(source: Source, is_extract: bool) -> Part:
    """Opens a text file as a table, in the first layout whose header names every required column."""
    top = (f"{line}\n" for lines in numbered_lines(source, _TOP_CHARACTERS) for line in lines.frame[LINE])
    layouts = []
    for layout in _layouts(source, list(islice(top, MOST_TITLE_ROWS))):
        layouts.append(layout)
        if layout.header and not layout.header.lacks(source):
            break
    header = best_header(source, (layout.header for layout in layouts if layout.header))
    layout = next(layout for layout in layouts if layout.header is header)
    findings = check_header(source, header, layout.rows)
    assert header
    splitter = Splitter(source, header, layout.delimiter, layout.split, is_extract)
    above = [row for row in layout.rows if row[0] < header.row]
    return Part(source, header, splitter.cells, above, findings, layout.delimiter)


def _layouts(source: Source, lines: list[str]) -> Iterator[_Layout]:
    """Yields each way that the lines might be split: at a delimiter that they hold, or else at blanks."""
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
    for split in _alignments(lines) if len(text) < MOST_LINE_BYTES else ():
        rows = [(number, split(line)) for number, line in enumerate(lines, 1) if line.strip()]
        layout = _Layout(source, rows, ALIGNED, split)
        # Split at blanks, any sentence may name a column or two.
        if layout.header and layout.header.matches > max(1, len(source.required) / 2):
            yield layout


def _alignments(lines: Sequence[str]) -> Iterator[Split]:
    """Yields ways to split a listing from a database or SAS. Its underlining, if any, shows where the columns are."""
    for line in lines:
        if re.fullmatch(r" *-+( +-+)+\s*", line):
            yield partial(_at_positions, [dashes.start() for dashes in re.finditer("-+", line)][1:])
            break
    yield lambda line: re.split(r"\s{2,}", line.strip())
    yield str.split


def _at_positions(starts: list[int], line: str) -> list[str]:
    """Cuts a line where each column starts. A line whose text runs across a cut is a remark, and stays whole."""
    if any(line[start - 1 : start].strip() for start in starts):
        return [line.strip()]
    return [line[start:end].strip() for start, end in pairwise([0, *starts, len(line)])]
