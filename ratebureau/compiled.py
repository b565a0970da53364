"""Loops over the bytes of large files, which Numba turns into machine code.

Their indexes are unsigned, or Numba would test each for being negative. They must keep within their arrays, as only the
tests check that they do. Numba keeps a loop's code until that loop's own file changes: after changing a step here,
delete the `*.nbi` files under `__pycache__`.
"""

from collections.abc import Callable
from functools import cache, wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy import uint64 as u
from numpy.typing import NDArray

Integers = NDArray[np.int64 | np.int32]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]  # Eight bytes each, with the first as the lowest.

EACH_BYTE, TOP_BITS, ZEROS = (u(0x0101010101010101 * byte) for byte in (1, 0x80, ord("0")))
IN_A_VIEW = 12  # Bytes.
LEAST_ROWS, _LEAST_ONCE_IMPORTED = 25_000, 1_000  # Fewer would not repay importing Numba.
MOST_DISTINCT, _SLOT_BITS, _MOST_TRIES = 20_000, 16, 100
SLOTS = 1 << _SLOT_BITS
MIXER = u(0x9E3779B97F4A7C15)
LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], u)
_TENS = np.array([10**count for count in range(9)], u)
# Times this, each single bit has other top bits: a de Bruijn sequence.
_BIT_FINDER = 0x03F79D71B4CB0A89
_WHICH_BIT = np.argsort([(_BIT_FINDER << bit) % 2**64 >> 58 for bit in range(64)]).astype(np.uint8)
_ONE_AT_A_TIME = Lock()

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def compiled(loop: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiled when it is first called, as few filings need Numba, and then kept on disk. It lets other threads run."""

    @cache
    def machine_code() -> Any:
        with _ONE_AT_A_TIME:
            njit = _compiler()
        try:
            return njit(loop, nogil=True, cache=True)
        except RuntimeError:  # It has found no folder that it may write to.
            return njit(loop, nogil=True)

    @wraps(loop)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        result: Result = machine_code()(*arguments, **named)
        return result

    return call


def is_worth_a_loop(rows: int) -> bool:
    return rows >= (_LEAST_ONCE_IMPORTED if _compiler.cache_info().currsize else LEAST_ROWS)


@cache
def _compiler() -> Any:
    import numba.extending

    for step in (word_at, view_at, eight_digits, padded_number, code_of):
        # Without its runtime, as counting the references to their arrays would take longer than the steps do.
        numba.extending.register_jitable(forceinline=True, _nrt=False)(step)
    numba.extending.overload(fetch_ahead)(_fetching())
    return numba.njit


def fetch_ahead(words: NDArray[Any], at: int) -> None:
    """Asks the processor for what will soon be read, `at` bytes in. It is only a hint, so that may lie anywhere."""


def _fetching() -> Any:
    from llvmlite import ir
    from numba import extending, types

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        place = builder.gep(builder.bitcast(start, ir.IntType(8).as_pointer()), [arguments[1]])
        how = [ir.IntType(32)(number) for number in (0, 3, 1)]  # To read, to keep, and as data.
        takes = ir.FunctionType(ir.VoidType(), [own.type for own in (place, *how)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [place.type], takes), [place, *how])

    prefetch: Any = extending.intrinsic(lambda _, words, at: (types.void(words, types.int64), code))
    return lambda words, at: lambda words, at: prefetch(words, at)


def words_of(data: bytes | Bytes) -> Words:
    """For `word_at`: the word that starts at each byte."""
    padded = data if len(data) >= 8 else bytes(data).ljust(8, b"\0")
    return np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))


def read_only(words: Words) -> Words:
    """Numba compiles a loop again for an array that may be written to."""
    view = words.view()
    view.flags.writeable = False
    return view


def word_at(words: Words, at: int) -> u:
    """What lies past the end of the data is of no meaning."""
    last = len(words) - 1
    return u(words[u(at)] if at <= last else words[u(last)] >> u(8 * min(at - last, 7)))


def view_at(words: Words, start: int, end: int) -> tuple[u, u]:
    """A text as Arrow's string view: its length, and then all its bytes, or the first four and where it starts."""
    size = end - start
    head = u(size) | (word_at(words, start) & LOW_BYTES[u(min(size, 4))]) << u(32)
    if size > IN_A_VIEW:
        return head, u(start) << u(32)
    return head, word_at(words, start + 4) & LOW_BYTES[u(max(size - 4, 0))]


def eight_digits(word: u, count: int) -> tuple[u, u]:
    """The number in a word's first 1 to 8 bytes, and something other than 0 if they are not all digits."""
    digits = (word ^ ZEROS) << u(-8 * count & 63)
    pairs = (digits * u(10 << 8 | 1)) >> u(8) & u(0x00FF00FF00FF00FF)
    fours = (pairs * u(100 << 16 | 1)) >> u(16) & u(0x0000FFFF0000FFFF)
    return (fours * u(10_000 << 32 | 1)) >> u(32), ((digits + EACH_BYTE * u(0x76)) | digits) & TOP_BITS


def padded_number(words: Words, end: int, size: int) -> int:
    """The digits, after any blanks, of the 1 to 18 bytes before `end`. It is -1 if there are none, or other bytes."""
    number, faults, has_begun = u(0), u(0), False
    for at in range(end - size, end, 8):
        count = min(end - at, 8)
        word = word_at(words, at)
        others = u(0) if has_begun else (word ^ EACH_BYTE * u(0x20)) & LOW_BYTES[u(count)]
        if not has_begun:  # The blanks become zeros.
            lowest = others & (u(0) - others)
            word |= (((lowest - u(1)) & TOP_BITS) >> u(7)) * u(0x10)
        digits, fault = eight_digits(word, count)
        number, faults, has_begun = number * _TENS[u(count)] + digits, faults | fault, has_begun or others != 0
    return int(np.int64(number)) if has_begun and not faults else -1


def code_of(head: u, tail: u, slots: NDArray[np.uint16], distinct: Words, count: int) -> int:
    """Which of `count` distinct texts a view is, or else the next. It is -1 if they are too many, or it is long.

    `slots` has SLOTS codes, counted from 1, and `distinct` has room for MOST_DISTINCT views.
    """
    slot, tries = ((head >> u(24)) + head + tail * MIXER) * MIXER >> u(64 - _SLOT_BITS), 0
    code: int = slots[slot] - 1
    while code >= 0 and (distinct[u(2 * code)] != head or distinct[u(2 * code + 1)] != tail):
        slot, tries = (slot + u(1)) & u(SLOTS - 1), tries + 1
        code = slots[slot] - 1
    if code < 0 and count < MOST_DISTINCT and tries <= _MOST_TRIES and head & LOW_BYTES[4] <= u(IN_A_VIEW):
        distinct[2 * count], distinct[2 * count + 1] = head, tail
        code, slots[slot] = count, count + 1
    return code


@compiled
def positions_of(data: Bytes, one: int, other: int) -> tuple[NDArray[np.int32], int]:
    """-1, and then where either byte stands; and how often the one does."""
    positions, count, ones = np.empty(len(data) // 4 + 1, np.int32), 1, 0
    positions[0] = -1
    is_found = np.zeros(4096, np.uint8)
    words = is_found.view(u)
    for start in range(0, len(data), len(is_found)):
        if count + len(is_found) > len(positions):
            positions = np.concatenate((positions, np.empty(len(positions) + len(is_found), np.int32)))
        piece = data[start : start + len(is_found)]
        for at in range(len(piece)):
            is_found[at] = (piece[at] == np.uint8(one)) | (piece[at] == np.uint8(other))
        here = np.uint16(0)
        for at in range(len(piece)):
            here = np.uint16(here + (piece[at] == np.uint8(one)))
        ones += int(here)
        is_found[len(piece) :] = 0
        for first in range(0, len(words), 8):
            bits = u(0)
            for word in range(8):
                bits |= (words[u(first + word)] * u(0x0102040810204080)) >> u(56) << u(8 * word)
            while bits:
                lowest = bits & (u(0) - bits)
                positions[u(count)] = start + 8 * first + _WHICH_BIT[lowest * u(_BIT_FINDER) >> u(58)]
                bits, count = bits ^ lowest, count + 1
    return positions[:count], ones
