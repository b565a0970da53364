"""Splits policy and claim numbers into a prefix and a serial, so that millions of them have few texts.

The serial is the last nine digits or fewer, without the zeros before them: WC0001234 is "WC000" and 1234. It is 0 if
there are none. So two identifiers are the same exactly when both parts are.
"""

from typing import NamedTuple

import numpy as np
import polars as pl
import pyarrow as pa
from numpy import uint64 as u
from numpy.typing import NDArray

from ratebureau.compiled import (
    EACH_BYTE,
    IN_A_VIEW,
    LOW_BYTES,
    MOST_DISTINCT,
    SLOTS,
    TOP_BITS,
    ZEROS,
    Bytes,
    Integers,
    Words,
    code_of,
    compiled,
    eight_digits,
    is_worth_a_loop,
    read_only,
    view_at,
    word_at,
    words_of,
)

SERIAL_DIGITS, SERIAL_BITS = 9, 30
_ZERO = ord("0")

Counts = NDArray[np.uint32]


class Split(NamedTuple):
    """A null is split as an empty text."""

    prefixes: list[str]  # Each once.
    which: Counts  # Each identifier's prefix.
    serials: Counts


def split(identifiers: pa.Array) -> Split:
    if is_worth_a_loop(len(identifiers)):
        return _in_a_loop(identifiers.cast(pa.string_view()))
    texts = pl.Series(identifiers).cast(pl.String).fill_null("")
    serials = texts.str.extract(f"([1-9][0-9]{{0,{SERIAL_DIGITS - 1}}})$").fill_null("")
    prefixes = texts.str.strip_suffix(serials).to_arrow()
    return _with_prefixes(prefixes, serials.cast(pl.UInt32, strict=False).fill_null(0).to_numpy())


def _in_a_loop(identifiers: pa.Array) -> Split:
    count, (_, held, *buffers) = len(identifiers), identifiers.buffers()
    views = np.frombuffer(held, np.uint8, 16 * count, 16 * identifiers.offset)
    if identifiers.null_count:  # A null's view may hold anything.
        views = (views.view(u).reshape(-1, 2) * np.asarray(identifiers.is_valid())[:, None]).view(np.uint8).ravel()
    long = [np.frombuffer(buffer, np.uint8) for buffer in buffers if buffer] or [np.zeros(16, np.uint8)]
    starts = np.cumsum([0, *(buffer.size if buffer else 0 for buffer in buffers)])
    spelled: Bytes = long[0] if len(long) == 1 else np.concatenate(long)
    prefixes, serials, which, distinct = _split(read_only(words_of(views)), read_only(words_of(spelled)), starts, count)
    each = distinct if len(distinct) else prefixes
    texts = pa.Array.from_buffers(pa.string_view(), len(each) // 2, [None, pa.py_buffer(each), *buffers])
    return Split(texts.to_pylist(), which, serials) if len(distinct) else _with_prefixes(texts, serials)


def _with_prefixes(prefixes: pa.Array, serials: Counts) -> Split:
    coded = prefixes.dictionary_encode()
    return Split(coded.dictionary.to_pylist(), coded.indices.to_numpy().view(np.uint32), serials)


@compiled
def _split(views: Words, spelled: Words, starts: Integers, count: int) -> tuple[Words, Counts, Counts, Words]:
    """The prefixes and the serials; and which distinct prefix each is, and those, unless they are many or long.

    `starts` says where each of Arrow's buffers of long texts begins in `spelled`.
    """
    prefixes, serials, which = np.empty(2 * count, u), np.empty(count, np.uint32), np.empty(count, np.uint32)
    distinct, slots, found = np.empty(2 * MOST_DISTINCT, u), np.zeros(SLOTS, np.uint16), 0
    for row in range(count):
        size, start = int(np.int64(views[u(16 * row)] & LOW_BYTES[4])), 16 * row + 4
        if size > IN_A_VIEW:
            place = views[u(16 * row + 8)]
            start = starts[place & LOW_BYTES[4]] + np.int64(place >> u(32))
        end = start + size
        last = word_at(spelled, end - 8) if size > IN_A_VIEW else word_at(views, max(start, end - 8))
        values = (last ^ ZEROS) << u(8 * (8 - min(size, 8))) if size else u(0)
        # Each mask has the top bit of every byte up to the last that is no digit, or from the first above 0.
        before = (((values & ~TOP_BITS) + EACH_BYTE * u(0x76)) | values) & TOP_BITS
        for shift in (8, 16, 32):
            before |= before >> u(shift)
        values &= ~((before >> u(7)) * u(0xFF))
        within = (values + EACH_BYTE * u(0x7F)) & TOP_BITS
        for shift in (8, 16, 32):
            within |= within << u(shift)
        serial, digits = eight_digits(values ^ ZEROS, 8)[0], int(np.int64((within >> u(7)) * EACH_BYTE >> u(56)))
        if size > 8 and not before:
            ninth = (word_at(spelled, end - 9) if size > IN_A_VIEW else word_at(views, end - 9)) & LOW_BYTES[1]
            if _ZERO < ninth <= _ZERO + 9:
                serial, digits = serial + (ninth - u(_ZERO)) * u(10**8), SERIAL_DIGITS
        head, tail = view_at(spelled, start, end - digits) if size > IN_A_VIEW else view_at(views, start, end - digits)
        if size - digits > IN_A_VIEW:  # It lies where the whole does.
            tail = views[u(16 * row + 8)]
        prefixes[2 * row], prefixes[2 * row + 1], serials[row] = head, tail, serial
        if found >= 0:
            code = code_of(head, tail, slots, distinct, found)
            which[row], found = max(code, 0), max(found, code + 1) if code >= 0 else -1
    return prefixes, serials, which, distinct[: 2 * max(found, 0)].copy()
