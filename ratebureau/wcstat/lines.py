"""Splits a WCSTAT file into its records, with or without line ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ratebureau.arrays import counting
from ratebureau.compiled import Bytes, Flags, Integers, Words, positions_of, words_of
from ratebureau.findings import FilingError
from ratebureau.reading.decoding import text_chunks
from ratebureau.reading.source import Source
from ratebureau.wcstat.layout import RECORD_LENGTH
from ratebureau.wcstat.scanning import are_blank_from, grid_of

ENCODING = "latin-1"  # A byte to a character, as positions count characters.
_LONGEST = 100 * RECORD_LENGTH  # With trailing blanks.


@dataclass(frozen=True)
class Lines:
    """Some lines of a block. Fields are taken straight from its bytes, and no line becomes a string."""

    data: Bytes
    starts: Integers
    lengths: Integers
    rows: Integers  # Their numbers in the file.

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Integers | Flags) -> "Lines":
        at = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Lines(self.data, self.starts.take(at), self.lengths.take(at), self.rows.take(at))

    @property
    def placed(self) -> tuple[Bytes, Integers, Integers]:
        """As the loops of scanning.py take them."""
        return self.data, self.starts, self.lengths

    @property
    def in_words(self) -> tuple[Words, Integers, Integers]:
        return words_of(self.data), self.starts, self.lengths

    def grid(self, start: int, end: int) -> Bytes:
        """Positions `start` to `end` of each line, blank where the line has ended."""
        return grid_of(*self.placed, start, end)

    def is_blank_from(self, start: int) -> Flags:
        """Whether each line holds nothing from that position on."""
        return are_blank_from(*self.placed, start)


def numbered_lines(source: Source) -> Iterator[Lines]:
    """A block at a time, blank lines among them."""
    chunks = text_chunks(source, ENCODING)
    first = next(chunks, b"")
    has_ends = b"\n" in first[:_LONGEST].rstrip()
    rest, row = b"", 1
    for chunk in chain([first], chunks):
        data = np.frombuffer(rest + chunk, np.uint8)
        if has_ends:
            starts = positions_of(data, ord("\n"), ord("\n"))[0] + 1
        else:
            starts = np.arange(0, len(data) + 1, RECORD_LENGTH, dtype=np.int32)
        lengths = np.diff(starts) - has_ends
        rest = data[starts[-1] :].tobytes()
        yield _checked(source, Lines(data, starts[:-1], lengths, counting(row, len(lengths))))
        row += len(lengths)
        if len(rest) > _LONGEST:
            raise _too_long(source, row)
    if rest := rest.rstrip(b"\n"):
        data = np.frombuffer(rest, np.uint8)
        yield _checked(source, Lines(data, counting(0, 1), counting(len(rest), 1), counting(row, 1)))


def _checked(source: Source, lines: Lines) -> Lines:
    if len(long := np.flatnonzero(~lines.is_blank_from(RECORD_LENGTH + 1))):
        raise _too_long(source, int(lines.rows[long[0]]))
    return lines


def _too_long(source: Source, row: int) -> FilingError:
    message = f"A line is longer than WCSTAT's {RECORD_LENGTH} characters."
    return source.refusal("unreadable file", message, "Check that it is WCSTAT, or ask for it again.", row=row)
