"""The loops that read a block of WCSTAT, byte by byte.

`starts` and `lengths` place each line in `data`. Positions count from 1, and a line is blank past its end.
"""

import numpy as np
from numpy import uint64 as u
from numpy.typing import NDArray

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
    padded_number,
    view_at,
    word_at,
)
from ratebureau.wcstat.layout import FILE_TOTAL, HEADER, UNIT_TOTAL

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
    types = np.empty(len(starts), np.int32)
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
def parts_of(words: Words, starts: Integers, lengths: Integers, types: Integers, links: Integers) -> Integers:
    """Each line's part. `links` are the places of its link data, each of up to eight positions."""
    parts, before, part, has_ended = np.empty(len(starts), np.int32), np.zeros(len(links), u), -1, True
    masks, last_link = LOW_BYTES[links[:, 1] - links[:, 0] + 1], links[:, 1].max()
    for line in range(len(starts)):
        fetch_ahead(words, starts[u(min(line + _AHEAD, len(starts) - 1))] + last_link)
        differs, start = u(0), starts[line] - 1
        is_whole = lengths[line] >= last_link and start + last_link < len(words)
        for at in range(len(links)):
            if is_whole:
                word = (words[u(start + links[at, 0])] ^ _BLANKS) & masks[at]
            else:
                size = max(min(links[at, 1], lengths[line]) - links[at, 0] + 1, 0)
                word = (word_at(words, start + links[at, 0]) ^ _BLANKS) & LOW_BYTES[u(size)]
            differs, before[at] = differs | word ^ before[at], word
        kind = types[line]
        part += (differs != 0) | has_ended | (kind == HEADER) | (kind >= FILE_TOTAL)
        parts[line], has_ended = part, (kind == UNIT_TOTAL) | (kind >= FILE_TOTAL)
    return parts


@compiled
def by_group(
    starts: Integers, lengths: Integers, parts: Integers, types: Integers, group_of: Integers
) -> tuple[Integers, Integers]:
    """The lines' starts, lengths, parts and indexes, in the order of their types' groups; and where each group ends."""
    ordered, places = np.empty((4, len(types)), np.int32), np.zeros(group_of.max() + 2, np.int64)
    for kind in types:
        places[u(group_of[u(kind)] + 1)] += 1
    places = places.cumsum()
    for line in range(len(types)):
        group = u(group_of[u(types[line])])
        to, places[group] = u(places[group]), places[group] + 1
        ordered[0, to], ordered[1, to], ordered[2, to], ordered[3, to] = starts[line], lengths[line], parts[line], line
    return ordered, places[:-1]


@compiled
def numbers_in(
    words: Words, starts: Integers, lengths: Integers, places: Integers, are_letters: Flags, shorts: int
) -> tuple[NDArray[np.int32], Integers, Flags]:
    """By field and line, a number or a letter's byte, and whether it can't be read. It is then 0.

    A number is digits, after any blanks, to the end of the field. So one that a cut line has shortened is not read.
    The first `shorts` fields come in 32 bits, and then the others.
    """
    short, long = np.empty((shorts, len(starts)), np.int32), np.empty((len(places) - shorts, len(starts)), np.int64)
    is_unread, numbers = np.zeros((len(places), len(starts)), np.bool_), np.empty(_AHEAD, u)
    for batch in range(0, len(starts), _AHEAD):
        own_starts, own_lengths = starts[batch : batch + _AHEAD], lengths[batch : batch + _AHEAD]
        coming = starts[min(batch + _AHEAD, len(starts) - len(own_starts)) :]
        farthest, shortest = own_starts.max(), own_lengths.min()
        for field in range(len(places)):
            size, last = places[field, 1] - places[field, 0] + 1, places[field, 1]
            faults = u(last > shortest or farthest + last > len(words) or size > _MOST_DIGITS)
            if are_letters[field]:
                for line in range(len(own_starts)):
                    byte = word_at(words, own_starts[line] + last - 1) & u(0xFF)
                    numbers[line], faults = byte if last <= own_lengths[line] else u(BLANK), u(0)
            elif not faults and size <= 8:
                for line in range(len(own_starts)):
                    fetch_ahead(words, coming[line] + last)
                    numbers[line], fault = eight_digits(words[u(own_starts[line] + last - size)], size)
                    faults |= fault
            elif not faults:
                for line in range(len(own_starts)):
                    fetch_ahead(words, coming[line] + last)
                    lower, fault = eight_digits(words[u(own_starts[line] + last - 8)], 8)
                    upper, more = eight_digits(words[u(own_starts[line] + last - size)], size - 8)
                    numbers[line], faults = lower + upper * u(10**8), faults | fault | more
            for line in range(len(own_starts) if faults else 0):
                found = padded_number(words, own_starts[line] + last, size) if last <= own_lengths[line] else -1
                is_sound = 0 <= found < 10**_MOST_DIGITS
                numbers[line], is_unread[field, batch + line] = found * is_sound, not is_sound
            for line in range(len(own_starts)):
                if field < shorts:
                    short[field, u(batch + line)] = numbers[line]
                else:
                    long[u(field - shorts), u(batch + line)] = numbers[line]
    return short, long, is_unread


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
def distinct_numbers(numbers: Integers, is_unread: Flags) -> tuple[Integers, NDArray[np.int32]]:
    """A short list of the numbers that were read, and where each stands in it."""
    found, which, count = np.empty(len(numbers), np.int64), np.zeros(len(numbers), np.int32), 0
    slots = np.full(1 << 17, -1, np.int32)
    for at in range(len(numbers)):
        if not is_unread[at]:
            slot = u(numbers[at]) & u(len(slots) - 1)
            # Numbers of over five digits may share a slot, and are then listed again.
            if slots[slot] < 0 or found[u(slots[slot])] != numbers[at]:
                found[count], slots[slot], count = numbers[at], count, count + 1
            which[at] = slots[slot]
    return found[:count].copy(), which
