"""Splits a WCSTAT file into its records, with or without line ends."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ratebureau.findings import FilingError
from ratebureau.reading.decoding import text_chunks
from ratebureau.reading.source import Source
from ratebureau.wcstat.layout import RECORD_LENGTH

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]

BLANK = ord(" ")
ENCODING = "latin-1"  # A byte to a character, as positions count characters.
_LONGEST = 100 * RECORD_LENGTH  # With trailing blanks.
_PADDING = b" " * 2 * RECORD_LENGTH  # It ends a block, and stands for what a line is too short to hold.


@dataclass(frozen=True)
class Lines:
    """Some lines of a block. Fields are taken straight from its bytes, and no line becomes a string."""

    data: bytes
    starts: Integers
    lengths: Integers
    rows: Integers  # Their numbers in the file.
    held: tuple[int, Bytes] | None = None  # A grid of them, and its first position.

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Integers | Flags) -> "Lines":
        return Lines(self.data, self.starts[chosen], self.lengths[chosen], self.rows[chosen])

    @cached_property
    def shortest(self) -> int:
        return int(self.lengths.min(initial=RECORD_LENGTH))

    def grid(self, start: int, end: int) -> Bytes:
        """Positions `start` to `end` of each line, blank where the line has ended."""
        width = end - start + 1
        if self.held and 0 <= (at := start - self.held[0]) <= self.held[1].shape[1] - width:
            return self.held[1][:, at : at + width]
        windows = np.ndarray((len(self.data) - end + 1,), f"V{width}", self.data, start - 1, (1,))
        is_whole = self.shortest >= end
        starts = self.starts if is_whole else np.where(self.lengths < start, len(windows) - 1, self.starts)
        grid: Bytes = windows[starts].view(np.uint8).reshape(-1, width)
        if not is_whole and len(cut := np.flatnonzero((self.lengths >= start) & (self.lengths < end))):
            lengths = self.lengths[cut]
            for length in np.flatnonzero(np.bincount(lengths)).tolist():
                grid[cut[lengths == length], length - start + 1 :] = BLANK
        return grid

    def holding(self, start: int, end: int) -> "Lines":
        """Gathering many positions of each line takes little longer than gathering one."""
        return replace(self, held=(start, self.grid(start, end)))

    def is_blank_from(self, start: int) -> Flags:
        """Whether each line holds nothing from that position on."""
        is_blank: Flags = self.lengths < start
        if len(reaching := np.flatnonzero(~is_blank)):
            edges = np.stack([self.starts + start - 1, self.starts + self.lengths], axis=1)[reaching].ravel()
            is_blank[reaching] = np.maximum.reduceat(np.frombuffer(self.data, np.uint8), edges)[::2] <= BLANK
        return is_blank


def numbered_lines(source: Source) -> Iterator[Lines]:
    """A block at a time, blank lines among them."""
    chunks = (c if c.isascii() else c.decode().encode(ENCODING, "replace") for c in text_chunks(source))
    first = next(chunks, b"")
    has_ends = b"\n" in first[:_LONGEST].rstrip()
    rest, row = b"", 1
    for chunk in chain([first], chunks):
        data = b"".join([rest, chunk, _PADDING])
        size = len(data) - len(_PADDING)
        if has_ends:
            ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
        else:
            ends = np.arange(RECORD_LENGTH, size + 1, RECORD_LENGTH)
        starts = np.concatenate([[0], ends + has_ends])
        rest = data[starts[-1] : size]
        yield _checked(source, Lines(data, starts[:-1], ends - starts[:-1], np.arange(row, row + len(ends))))
        row += len(ends)
        if len(rest) > _LONGEST:
            raise _too_long(source, row)
    if rest := rest.rstrip(b"\n"):
        yield _checked(source, Lines(rest + _PADDING, np.array([0]), np.array([len(rest)]), np.array([row])))


def _checked(source: Source, lines: Lines) -> Lines:
    if len(long := np.flatnonzero(~lines.is_blank_from(RECORD_LENGTH + 1))):
        raise _too_long(source, int(lines.rows[long[0]]))
    return lines


def _too_long(source: Source, row: int) -> FilingError:
    message = f"A line is longer than WCSTAT's {RECORD_LENGTH} characters."
    return source.refusal("unreadable file", message, "Check that it is WCSTAT, or ask for it again.", row=row)
