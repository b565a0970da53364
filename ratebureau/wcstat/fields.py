"""Reads the fields of many WCSTAT records of one type. What can't be read is null."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ratebureau.columns import Column, Kind
from ratebureau.reading.dates import full_year

_BLANK, _ZERO = ord(" "), ord("0")


class Fields:
    """Holds the lines as a grid of bytes, which is read several times as fast as their text."""

    def __init__(self, lines: pl.Series, width: int, this_year: int) -> None:
        self._lines, self._this_year = lines.rechunk().to_arrow(compat_level=pl.CompatLevel.oldest()), this_year
        _, offsets, data = self._lines.buffers()
        self._is_ascii = np.frombuffer(data, np.uint8).max() < 128
        if not self._is_ascii:
            _, offsets, data = pc.replace_substring_regex(self._lines, r"[^\x00-\x7f]", "?").buffers()
        edges = np.frombuffer(offsets, np.int64, len(lines) + 1)
        padded = np.concatenate([np.frombuffer(data, np.uint8), np.zeros(width, np.uint8)])
        self._rows = np.lib.stride_tricks.sliding_window_view(padded, width)[edges[:-1]]
        self._lengths = np.diff(edges)

    def text(self, start: int, end: int) -> pl.Series:
        return pl.Series(self._text(start, end))

    def is_unused(self, start: int, end: int) -> bool:
        """Whether every line leaves a field blank."""
        reach = self._lengths >= start
        return bool((self._rows[reach, start - 1 : end] == _BLANK).all())

    def read(self, field: Column, start: int, end: int) -> pa.Array:
        """In Arrow, as each call of Polars costs as much as reading 20,000 fields."""
        kind = field.kind
        if kind.type == "text":
            text = pc.ascii_trim(self._text(start, end), " ")
            return pc.if_else(pc.equal(text, ""), None, text)
        if kind.lettered or kind.type == "label":
            letters = pa.array(np.where(self._lengths >= end, self._rows[:, end - 1], _BLANK))
            return _each_once(letters, partial(_letter, kind), pa.int64() if kind.lettered else pa.string())
        numbers = self._numbers(start, end)
        if kind.type == "date":
            return _each_once(numbers, partial(_date, self._this_year), pa.date32())
        return _each_once(numbers, partial(_code, kind), pa.string()) if kind.type == "code" else numbers

    def _text(self, start: int, end: int) -> pa.Array:
        if self._is_ascii:
            return pc.binary_slice(self._lines.view(pa.large_binary()), start - 1, end).view(pa.large_string())
        return pc.utf8_slice_codeunits(self._lines, start - 1, end)

    def _numbers(self, start: int, end: int) -> pa.Array:
        """Digits, after any blanks, to the end of the field. One that a cut line has shortened is not read."""
        count = len(self._lengths)
        number, has_begun = np.zeros(count, np.int64), np.zeros(count, bool)
        is_sound: NDArray[np.bool_] = self._lengths >= end
        for position in np.ascontiguousarray(self._rows[:, start - 1 : end].T):
            digit = position - np.uint8(_ZERO)
            is_digit = digit < 10
            is_sound &= is_digit | ((position == _BLANK) & ~has_begun)
            has_begun |= is_digit
            number *= 10
            number += digit * is_digit
        return pa.array(number, mask=~(is_sound & has_begun))


def _each_once(keys: pa.Array, read: Callable[[int], Any], dtype: pa.DataType) -> pa.Array:
    encoded = keys.dictionary_encode()
    return pa.array(map(read, encoded.dictionary.to_pylist()), dtype).take(encoded.indices)


def _letter(kind: Kind, byte: int) -> int | str | None:
    letter = chr(byte)
    if kind.choices:
        return letter if letter in kind.choices else None
    is_level = letter.isdigit() or letter.isupper()
    return int(letter, 36) if is_level and not kind.out_of_range(int(letter, 36)) else None


def _code(kind: Kind, number: int) -> str | None:
    code = str(number).zfill(kind.width)
    return code if not kind.choices or code in kind.choices else None


@cache
def _date(this_year: int, number: int) -> date | None:
    with suppress(ValueError):
        return date(full_year(number // 10_000, this_year), number // 100 % 100, number % 100)
    return None


def is_blank(text: pl.Expr, field: Column) -> pl.Expr:
    """Carriers fill an unused date or previous value with zeros."""
    zeros_too = field.kind.type == "date" or field.name.startswith("previous_")
    return text.str.strip_chars(" 0" if zeros_too else " ") == ""


def what_it_takes(field: Column, start: int, end: int) -> str:
    place = f"Position {start} takes" if start == end else f"Positions {start} to {end} take"
    if field.kind.choices:
        return f"{place} one of {', '.join(field.kind.choices)}."
    if field.kind.lettered:
        return f"{place} {'1 to 9, or A' if field.kind.minimum else '0 to 9, or A to Z'}."
    wanted = {"date": "a date as YYMMDD", "text": "a value"}.get(field.kind.type, "digits, with no sign")
    return f"{place} {wanted}."
