"""The loops that read a block of delimited text, a word of eight bytes at a time.

Cell `n` of the block lies between `edges[n]` and `edges[n + 1]`, and a line has `width` cells. A text is two words,
as `view_at` gives them.
"""

import numpy as np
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
    Flags,
    Integers,
    Words,
    code_of,
    compiled,
    eight_digits,
    view_at,
    word_at,
)

_MOST_DIGITS = 14
_LINES_IN_CACHE = 1_000

Edges = NDArray[np.int32]


@compiled
def numbers_of(words: Words, edges: Edges, width: int, columns: Integers) -> tuple[Integers, Flags]:
    """Each column's numbers, and whether all its cells are digits alone. If not, the numbers mean nothing."""
    lines = (len(edges) - 1) // width
    numbers, faults = np.empty((len(columns), lines), np.int64), np.zeros(len(columns), u)
    for line in range(lines):
        for at in range(len(columns)):
            cell = u(line * width + columns[at])
            start, end = edges[cell] + 1, edges[cell + u(1)]
            size = end - start
            number, fault = eight_digits(word_at(words, max(start, end - 8)), min(size, 8))
            if size > 8:
                upper, more = eight_digits(word_at(words, start), min(size - 8, 8))
                number, fault = number + upper * u(10**8), fault | more | u(size > _MOST_DIGITS)
            numbers[at, line] = number
            faults[at] |= fault | u(size == 0)
    return numbers, faults == 0


@compiled
def views_of(words: Words, edges: Edges, width: int, columns: Integers) -> Words:
    """Each column's texts."""
    lines = (len(edges) - 1) // width
    views = np.empty((len(columns), 2 * lines), u)
    for line in range(lines):
        for at in range(len(columns)):
            cell = u(line * width + columns[at])
            views[at, 2 * line], views[at, 2 * line + 1] = view_at(words, edges[cell] + 1, edges[cell + u(1)])
    return views


@compiled
def each_once(words: Words, edges: Edges, width: int, columns: Integers) -> tuple[NDArray[np.uint16], Words, Integers]:
    """For each column: which distinct text each cell is, room for those texts, and how many they are.

    That is 0 if they would be too many, or one is long.
    """
    lines = (len(edges) - 1) // width
    codes, counts = np.empty((len(columns), lines), np.uint16), np.zeros(len(columns), np.int64)
    distinct, slots = np.empty((len(columns), 2 * MOST_DISTINCT), u), np.zeros((len(columns), SLOTS), np.uint16)
    for first in range(0, lines, _LINES_IN_CACHE):
        for at in range(len(columns)):
            own_codes, own_distinct, own_slots, count = codes[at], distinct[at], slots[at], counts[at]
            if first and not count:  # It has been given up on.
                continue
            for line in range(first, min(first + _LINES_IN_CACHE, lines)):
                cell = u(line * width + columns[at])
                head, tail = view_at(words, edges[cell] + 1, edges[cell + u(1)])
                code = code_of(head, tail, own_slots, own_distinct, count)
                if code < 0:
                    count = 0
                    break
                own_codes[u(line)], count = code, max(count, code + 1)
            counts[at] = count
    return codes, distinct, counts


@compiled
def changes_shape(views: Words) -> Flags:
    """Whether each text is long, or differs from the one before it in more than its digits."""

    def shape(word: u) -> u:
        rest = word ^ ZEROS
        are_digits = ~(((rest & ~TOP_BITS) + EACH_BYTE * u(0x76)) | rest) & TOP_BITS
        return u(word & ~((are_digits >> u(7)) * u(0x0F)))

    changes = np.ones(len(views) // 2, np.bool_)
    for row in range(1, len(changes)):
        head, tail = views[2 * row], views[2 * row + 1]
        differs = (shape(head) ^ shape(views[2 * row - 2])) | (shape(tail) ^ shape(views[2 * row - 1]))
        changes[row] = (differs != 0) | (head & LOW_BYTES[4] > u(IN_A_VIEW))
    return changes
