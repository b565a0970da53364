"""The loops that read a block of WCSTAT, byte by byte.

`starts` and `lengths` place each line in `data`. Positions count from 1, and a line is blank past its end.
"""

import numpy as np
from numpy import uint64 as u

from ratebureau.compiled import (
    EACH_BYTE,
    IN_A_VIEW,
    LOW_BYTES,
    TOP_BITS,
    ZEROS,
    Bytes,
    Flags,
    Integers,
    Words,
    compiled,
    eight_digits,
    fetch_ahead,
    view_at,
    word_at,
)

BLANK, ZERO = map(ord, " 0")
_BLANKS = EACH_BYTE * u(BLANK)
_AHEAD = 32  # Lines that are fetched before they are read.
_TRANSMITTAL_MARK = u(int.from_bytes(b"$!+", "little"))
_MOST_DIGITS = 12  # A user's layout may have wider fields, whose sums would overflow.


@compiled
def grid_of(data: Bytes, starts: Integers, lengths: Integers, first: int, last: int) -> Bytes:
    grid = np.full((len(starts), last - first + 1), BLANK, np.uint8)
    for line in range(len(starts)):
        for at in range(min(last, lengths[line]) - first + 1):
            grid[line, at] = data[u(starts[line] + first - 1 + at)]
    return grid


@compiled
def types_of(words: Words, starts: Integers, lengths: Integers, position: int, by_byte: Integers) -> Integers:
    """Each line's record type, by the byte at `position`. A transmittal has the last of `by_byte`."""
    types = np.empty(len(starts), np.int64)
    for line in range(len(starts)):
        coming = starts[u(min(line + _AHEAD, len(starts) - 1))]
        fetch_ahead(words, coming)
        fetch_ahead(words, coming + position)
        byte = word_at(words, starts[line] + position - 1) & LOW_BYTES[1] if position <= lengths[line] else u(BLANK)
        is_transmittal = lengths[line] >= 3 and word_at(words, starts[line]) & LOW_BYTES[3] == _TRANSMITTAL_MARK
        types[line] = by_byte[-1] if is_transmittal else by_byte[byte]
    return types


@compiled
def are_blank_from(data: Bytes, starts: Integers, lengths: Integers, first: int) -> Flags:
    is_blank = np.ones(len(starts), np.bool_)
    for line in range(len(starts)):
        for at in range(starts[line] + first - 1, starts[line] + lengths[line]):
            is_blank[line] &= data[u(at)] <= BLANK
    return is_blank


@compiled
def differ_from_the_last(words: Words, starts: Integers, lengths: Integers, places: Integers) -> Flags:
    """Whether each line differs from the one before it, in any of some places of up to eight positions."""
    differs, before = np.ones(len(starts), np.bool_), np.zeros(len(places), u)
    for line in range(len(starts)):
        found = u(line == 0)
        for at in range(len(places)):
            first, last = places[at, 0] - 1, min(places[at, 1], lengths[line])
            word = (word_at(words, starts[line] + first) ^ _BLANKS) & LOW_BYTES[u(max(last - first, 0))]
            found, before[at] = found | word ^ before[at], word
        differs[line] = found != 0
    return differs


@compiled
def numbers_in(
    words: Words, starts: Integers, lengths: Integers, places: Integers, are_letters: Flags
) -> tuple[Integers, Flags]:
    """By field and line, a number or a letter's byte, and whether it can't be read. It is then 0.

    A number is digits, after any blanks, to the end of the field. So one that a cut line has shortened is not read.
    """
    numbers = np.empty((len(places), len(starts)), np.int64)
    is_unread = np.zeros((len(places), len(starts)), np.bool_)
    for batch in range(0, len(starts), _AHEAD):
        for field in range(len(places)):
            size, last = places[field, 1] - places[field, 0] + 1, places[field, 1]
            for line in range(u(batch), u(min(batch + _AHEAD, len(starts)))):
                end = starts[line] + last
                fetch_ahead(words, starts[min(line + u(_AHEAD), u(len(starts) - 1))] + last - 1)
                if are_letters[field]:
                    numbers[field, line] = word_at(words, end - 1) & u(0xFF) if last <= lengths[line] else u(BLANK)
                    continue
                if last > lengths[line]:
                    numbers[field, line], is_unread[field, line] = 0, True
                    continue
                number, fault = eight_digits(word_at(words, end - min(size, 8)), min(size, 8))
                if size > 8:
                    upper, more = eight_digits(word_at(words, end - size), min(size - 8, 8))
                    number, fault = number + upper * u(10**8), fault | more | u(size > _MOST_DIGITS)
                if fault:
                    number, has_begun, is_sound = u(0), False, True
                    for at in range(end - size, end):
                        byte = word_at(words, at) & u(0xFF)
                        if has_begun or byte != u(BLANK):
                            has_begun, is_sound = True, is_sound and bool(byte - u(ZERO) < u(10))
                            number = number * u(10) + byte - u(ZERO)
                    if not (has_begun and is_sound and number < u(10**_MOST_DIGITS)):
                        number, is_unread[field, line] = u(0), True
                numbers[field, line] = number
    return numbers, is_unread


@compiled
def texts_in(
    words: Words, starts: Integers, lengths: Integers, first: int, last: int, zeros_are_none: bool
) -> tuple[Words, Bytes]:
    """A field without the blanks round it, in UTF-8: a row for each text, as `view_at` gives it, and the long ones."""
    views, size = np.empty((len(starts), 2), u), 0
    spelled, view_bytes = np.empty(2 * len(starts) * (last - first + 1), np.uint8), views.view(np.uint8)
    for line in range(len(starts)):
        begin, end = starts[line] + first - 1, starts[line] + min(last, lengths[line])
        coming = starts[u(min(line + _AHEAD, len(starts) - 1))]
        fetch_ahead(words, coming + first)
        fetch_ahead(words, coming + last)
        while begin < end and word_at(words, end - 1) & LOW_BYTES[1] == BLANK:
            end -= 1
        while begin < end and word_at(words, begin) & LOW_BYTES[1] == BLANK:
            begin += 1
        marks = digits = u(0)
        for at in range(begin, end, 8):
            word, within = word_at(words, at), LOW_BYTES[u(min(end - at, 8))]
            marks, digits = marks | word & within & TOP_BITS, digits | (word ^ ZEROS) & within
        if begin >= end or (zeros_are_none and not digits):
            views[line, 0] = views[line, 1] = 0
        elif end - begin <= IN_A_VIEW and not marks:
            views[line, 0], views[line, 1] = view_at(words, begin, end)
        else:
            start = size
            for at in range(begin, end):
                byte = word_at(words, at) & LOW_BYTES[1]
                if byte > u(127):  # Of Latin-1.
                    spelled[u(size)] = u(0xC0) | byte >> u(6)
                    byte, size = u(0x80) | byte & u(0x3F), size + 1
                spelled[u(size)] = byte
                size += 1
            views[line, 0], views[line, 1] = size - start, 0 if size - start <= IN_A_VIEW else start << 32
            for at in range(size - start if size - start <= IN_A_VIEW else 4):
                view_bytes[line, 4 + at] = spelled[start + at]
    return views, spelled[:size].copy()


@compiled
def sums_by(groups: Integers, amounts: Integers, count: int) -> Integers:
    sums = np.zeros(count, np.int64)
    for row in range(len(groups)):
        sums[u(groups[row])] += amounts[row]
    return sums
