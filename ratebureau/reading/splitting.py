"""Splits the lines under a text file's header into cells.

Polars splits each regular line, which is one that holds a whole row in plain CSV. It would pad a short line in silence,
and it doesn't say which line a row came from, so Python's csv module takes a closer look at every other line: a remark,
a row with too many or too few cells, a stray quotation mark, or a quoted cell that runs on to the next line.
"""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.headers import Header, Row, refuse_if_too_wide
from ratebureau.reading.lines import LINE, NO_LINES, numbered_lines
from ratebureau.reading.parts import cells_of
from ratebureau.reading.source import ASK_AGAIN, MOST_LINE_BYTES, ROW, Cells, Source

TRUNCATED = "truncated file"
ALIGNED = " "  # In place of a delimiter, for columns that are lined up with blanks.
_BATCH_CELLS = 2_000_000  # Every row is padded to the header's width, so this bounds memory.
_MOST_PADDING = 1_000_000

Split = Callable[[str], list[str]]

csv.field_size_limit(max(csv.field_size_limit(), MOST_LINE_BYTES))


@dataclass
class _Irregular:
    """Collects what the closer look finds in one batch of lines."""

    rows: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    within_cells: list[int] = field(default_factory=list)  # The lines that a quoted cell runs on to.
    stopped_at: int | None = None  # The line of a refusal, or of a row that the batch ends in the middle of.
    refusal: FilingError | None = None


@dataclass(frozen=True)
class Splitter:
    """Splits one file, whose header and layout are known."""

    source: Source
    header: Header
    delimiter: str
    split: Split | None  # For columns that are lined up with blanks.
    is_extract: bool

    def cells(self) -> Iterator[Cells]:
        """Yields the rows under the header in batches, each row with the number of its first line."""
        unfinished = NO_LINES
        for block in numbered_lines(self.source):
            body = block.frame.filter(pl.col(ROW) > self.header.end)
            for batch in body.iter_slices(_BATCH_CELLS // len(self.header.cells)):
                lines = pl.concat([unfinished, batch])
                is_regular = self._is_regular(lines[LINE])
                irregular = self._closer_look(lines, ~is_regular & (lines[LINE] != ""), block.unended)
                is_unfinished = lines[ROW] >= (irregular.stopped_at or lines[ROW][-1] + 1)
                regular = lines.filter(is_regular, ~is_unfinished, ~pl.col(ROW).is_in(irregular.within_cells))
                frame, unfinished = self._read_regular(regular), lines.filter(is_unfinished)
                if irregular.rows:
                    frame = pl.concat([cells_of(self.header, irregular.rows).frame, frame], how="diagonal").sort(ROW)
                # The rows before a refusal are still yielded, as they show whose file it is.
                yield Cells(frame, [*irregular.findings, *self._if_unended(frame, block.unended)])
                if irregular.refusal:
                    raise irregular.refusal
                if unfinished[LINE].str.len_bytes().sum() > MOST_LINE_BYTES:
                    raise self._open_quote(unfinished[ROW][0], unfinished[LINE][1:3].to_list())
        if unfinished.height:
            raise self._open_quote(unfinished[ROW][0], unfinished[LINE][1:3].to_list())

    def _is_regular(self, lines: pl.Series) -> pl.Series:
        """Tells which lines have one cell, bare or wholly quoted, for each heading, and at most empty ones after."""
        if self.split:
            return pl.repeat(False, len(lines), eager=True)
        delimiter = rf"\x{ord(self.delimiter):02x}"
        cell = rf'(?:[^"{delimiter}]*|"(?:[^"]|"")*")'
        named, spare = self.header.width, len(self.header.cells) - self.header.width + 1
        row = rf"^{cell}(?:{delimiter}{cell}){{{named - 1}}}{delimiter}{{0,{spare}}}$"
        return lines.str.contains(row) & (lines != "")

    def _read_regular(self, lines: pl.DataFrame) -> pl.DataFrame:
        """Has Polars split regular lines into cells of text, under a header of the columns' own names."""
        text = pl.concat([pl.Series([self.delimiter.join(f'"{name}"' for name in self.header.schema)]), lines[LINE]])
        data = text.str.join("\n").cast(pl.Binary).item()
        frame = pl.read_csv(data, separator=self.delimiter, infer_schema=False, truncate_ragged_lines=True)
        return frame.hstack([lines[ROW]])

    def _closer_look(self, lines: pl.DataFrame, is_irregular: pl.Series, unended: int | None) -> _Irregular:
        """Splits the irregular lines one at a time, until one is refused or the batch ends within a quoted cell."""
        found, first, padding, last = _Irregular(), lines[ROW][0], 0, 0
        texts = lines[LINE].to_list() if is_irregular.any() else []
        for row in lines[ROW].filter(is_irregular):
            if row <= last:
                continue
            try:
                if (record := self._record(texts, row - first, row)) is None:
                    found.stopped_at = row
                    break
                cells, last = record
                found.within_cells += range(row + 1, last + 1)
                if any(map(str.strip, cells)):
                    padding += self.header.width * (2 * len(cells) < self.header.width)
                    self._keep_to_limits(row, cells, padding)
                    found.findings += self._miscount(row, cells, row == unended)
                    found.rows.append((row, cells))
            except FilingError as refusal:
                found.stopped_at, found.refusal = row, refusal
                break
        return found

    def _record(self, lines: Sequence[str], start: int, row: int) -> tuple[list[str], int] | None:
        """Returns the cells of the row at `lines[start]` and its last line's number, or None if `lines` end first."""
        if self.split:
            return self.split(lines[start]), row
        # The reader asks for the extra line only if a quoted cell is still open.
        rest = chain((f"{lines[at]}\n" for at in range(start, len(lines))), ["\n"])
        reader = csv.reader(rest, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error:
            if start + reader.line_num > len(lines):
                return None
            # Blanks after a closing quote are harmless. A quote that swallows later rows is not.
            if reader.line_num > 1 or lines[start].count('"') % 2:
                raise self._open_quote(row, lines[start + 1 : start + 3]) from None
            cells = next(csv.reader([lines[start]], delimiter=self.delimiter, skipinitialspace=True))
        last = row + reader.line_num - 1
        if last > row and self._are_rows(lines[start : start + reader.line_num]):
            message = (
                f"A quotation mark here pairs with one in row {last}, which would make one cell of the rows between."
            )
            advice = "Remove both. If they are ditto marks, write the values out."
            raise self.source.refusal("stray quote", message, advice, row=row)
        return cells, last

    def _are_rows(self, lines: Sequence[str]) -> bool:
        """Tells whether lines that quotes join into one record are each a row, and not the lines of a long remark."""
        rows = (cells for line in lines if len(cells := line.split(self.delimiter)) >= self.header.width)
        return sum(any(re.fullmatch(r"[\d\W]*\d\W*", cell) for cell in cells) for cells in rows) > 1

    def _open_quote(self, row: int, next_lines: Sequence[str]) -> FilingError:
        """Makes the refusal of a quoted cell that never ends. At the end of a file, it is a sign of a cut."""
        message = "A quotation mark opens here and is never closed."
        advice = "Close it or remove it. If the file was cut short, ask for it again."
        return self.source.refusal("stray quote" if any(next_lines) else TRUNCATED, message, advice, row=row)

    def _keep_to_limits(self, row: int, cells: Sequence[str], padding: int) -> None:
        """Refuses a row that is too wide, or a batch with too many rows that are far too short."""
        refuse_if_too_wide(self.source, len(cells), row)
        if padding > _MOST_PADDING:
            message = f"Too many rows have less than half of the header's {self.header.width:,} cells."
            raise self.source.refusal("too few cells", message, "Check that they belong under it.", row=row)

    def _miscount(self, row: int, cells: Sequence[str], is_unended: bool) -> Iterator[Finding]:
        """Yields a finding if a row has more or fewer cells than the header names."""
        source, named = self.source, self.header.width
        message = f"The row has {len(cells)} cells, and the header names {named}."
        if len(cells) >= named:
            beyond = cells[len(self.header.cells) :]
            if any(map(str.strip, beyond)) or any(cell.strip().isdigit() for cell in cells[named:]):
                advice = f"Put quotes round a value that holds '{self.delimiter}', or remove the extra cell."
                yield source.finding("error", "too many cells", message, advice, row=row)
        elif is_unended:
            message = f"The file ends in the middle of a row, after {len(cells)} of its {named} cells."
            yield source.finding("error", TRUNCATED, message, ASK_AGAIN, row=row)
        elif self.delimiter == ALIGNED:
            advice = "Nothing shows which is blank. Save it as CSV."
            yield source.finding("error", "too few cells", message, advice, row=row)
        else:
            advice = "The last ones are taken as blank. Check that none is missing before them."
            yield source.finding("warning", "too few cells", message, advice, row=row)

    def _if_unended(self, frame: pl.DataFrame, unended: int | None) -> Iterator[Finding]:
        """Warns of an extract whose last row has no line end, as its last value may have lost digits."""
        if self.is_extract and unended and unended in frame[ROW].tail(1):
            message = "The last line has no line end, as in a file that was cut short."
            advice = "Check that its last value is whole."
            yield self.source.finding("warning", "file may be cut short", message, advice, row=unended)
