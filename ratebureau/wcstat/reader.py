"""Reads a WCSTAT file a block at a time, and checks that it is whole."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ratebureau.compiled import Integers
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.batches import too_many_faults
from ratebureau.reading.decoding import text_chunks
from ratebureau.reading.source import ASK_AGAIN, ROW, Source
from ratebureau.wcstat.layout import FILE_TOTAL, HEADER, LINK, RECORD_TYPES, TRANSMITTAL, Layout
from ratebureau.wcstat.lines import ENCODING, Lines, numbered_lines
from ratebureau.wcstat.parts import Block
from ratebureau.wcstat.scanning import types_of

WRONG_FILE_TOTAL = "wrong file total"
_MOST_FILE_FAULTS = 100
_TYPES = np.append(np.zeros(256, np.int64), TRANSMITTAL)
_TYPES[[ord(str(kind)) for kind in RECORD_TYPES]] = RECORD_TYPES


def read_wcstat(source: Source, layout: Layout, state: int, first_part: int = 0) -> Iterator[Block]:
    """Every state's records are read, as a correction may move a policy."""
    if source.reading.scale:
        raise source.refusal("fault in filing.toml", "WCSTAT is in whole dollars.", "Take out the file's scale.")
    totals, faulty = _FileTotals(source), 0
    try:
        for lines, types in _records(source, layout):
            block = Block(source, layout, state, lines, types, first_part)
            first_part += block.parts
            if len(faults := block.own_faults()):
                faulty += len(faults[ROW].unique())
                if faulty > source.most_faulty:
                    raise too_many_faults(source, pl.DataFrame(faults).with_columns(row=ROW, severity=pl.lit("error")))
            totals.add(block)
            yield block
    except OSError as error:
        raise source.refusal("unreadable file", f"The file can't be read: {error.strerror}.", ASK_AGAIN) from None
    totals.finish()


def sender(source: Source, layout: Layout) -> str:
    """The carrier of a file that may not be readable: that of its first records, or else in its name."""
    head = b""
    with suppress(OSError), source.path.open("rb") as file:
        head = file.read(10_000).replace(b"\0", b"")
        with suppress(FilingError):
            head = next(text_chunks(source), b"")[:10_000]
    start, end = layout[LINK]["carrier"]
    codes = [line[start - 1 : end] for line in head.decode(ENCODING).splitlines()]
    codes = [code.zfill(5) for code in codes if re.fullmatch(f"[0-9]{{{end - start + 1}}}", code) and code != "99999"]
    named = re.findall(r"(?<![0-9])[0-9]{5}(?![0-9])", source.file)
    return max(codes, key=codes.count) if codes else named[-1] if named else ""


def _records(source: Source, layout: Layout) -> Iterator[tuple[Lines, Integers]]:
    """Lines with their record types. Blank lines keep their numbers, and are left out."""
    _, position = layout[LINK]["record_type"]
    blocks = numbered_lines(source)
    for lines in blocks:
        types = types_of(*lines.in_words, position, _TYPES)
        if not types.all():
            unknown = lines[types == 0]
            unknown = unknown[~unknown.is_blank_from(1)]
            is_last = len(unknown) == 1 and unknown.rows[0] == lines.rows[-1]
            if is_last and unknown.lengths[0] < position and not any(map(len, blocks)):
                yield from [(lines[types > 0], types[types > 0])] if types.any() else []
                raise FilingError(_truncated(source, int(unknown.rows[0])))
            if len(unknown):
                raise _not_wcstat(source, unknown, position)
            lines, types = lines[types > 0], types[types > 0]
        if len(lines):
            yield lines, types


def _not_wcstat(source: Source, lines: Lines, position: int) -> FilingError:
    advice = f"Position {position} takes a record type, 1 to 7 or 9. Check that the file is WCSTAT, and whole."
    value = chr(lines.grid(position, position)[0, 0]).strip()
    place = {"row": int(lines.rows[0]), "column": "record_type", "value": value}
    return source.refusal("unreadable file", "This is not a WCSTAT record.", advice, **place)


def _truncated(source: Source, row: int | None) -> Finding:
    message = "The file doesn't end with its total record (type 9), so it may have been cut short."
    return source.finding("error", "truncated file", message, ASK_AGAIN, row=row)


@dataclass
class _FileTotals:
    """A file may hold several submissions, each ended by its own total."""

    source: Source
    records: int = 0
    units: int = 0
    last_row: int | None = None
    faults: list[Finding] = field(default_factory=list)

    def add(self, block: Block) -> None:
        stated, begun = block.fields[FILE_TOTAL].values, 0
        counts = zip(stated["record_count"].to_pylist(), stated["unit_count"].to_pylist(), strict=True)
        for at, (records, units) in zip(np.flatnonzero(block.types == FILE_TOTAL).tolist(), counts, strict=True):
            self._count(block.types[begun:at])
            if records != self.records:
                self._fault(int(block.lines.rows[at]), "record_count", records, f"{self.records:,} records")
            elif units != self.units:
                self._fault(int(block.lines.rows[at]), "unit_count", units, f"{self.units:,} units")
            self.records, self.units, begun = 0, 0, at + 1
        self._count(block.types[begun:])
        self.last_row = int(block.lines.rows[-1])

    def finish(self) -> None:
        if self.records or self.last_row is None:
            self.faults.append(_truncated(self.source, self.last_row))
        if self.faults:
            raise FilingError(*self.faults)

    def _count(self, types: Integers) -> None:
        self.records += len(types)
        self.units += int(np.count_nonzero(types == HEADER))

    def _fault(self, row: int, column: str, stated: int | None, counted: str) -> None:
        if len(self.faults) >= _MOST_FILE_FAULTS:
            return
        verb = "can't be read, and should give" if stated is None else "doesn't match"
        message, value = f"The file total {verb} the {counted} before it.", "" if stated is None else str(stated)
        place = {"row": row, "column": column, "value": value}
        self.faults.append(self.source.finding("error", WRONG_FILE_TOTAL, message, ASK_AGAIN, **place))
