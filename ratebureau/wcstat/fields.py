"""Reads the fields of many WCSTAT records of one type. What can't be read is null."""

from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cache, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.columns import Column, Kind
from ratebureau.reading.dates import full_year
from ratebureau.wcstat.layout import FIELD
from ratebureau.wcstat.lines import BLANK, ENCODING, Bytes, Flags, Integers, Lines

_ZERO = ord("0")
_MOST_DIGITS = 12  # A user's layout may have wider fields, whose sums would overflow.
_CODES = pa.dictionary(pa.int32(), pa.string())
_ARROW_TYPES = {"integer": pa.int64(), "date": pa.date32(), "text": pa.string(), "code": _CODES, "label": _CODES}


class Fields:
    """In Arrow and NumPy, as each call of Polars costs as much as reading 20,000 fields."""

    def __init__(self, lines: Lines, places: Mapping[str, tuple[int, int]], this_year: int) -> None:
        self._places, self._this_year = places, this_year
        self._longest = lines.lengths.max(initial=0)
        reached = [place for place in places.values() if place[0] <= self._longest]
        self.lines = lines.holding(min(reached)[0], max(end for _, end in reached)) if reached else lines
        self._numbers: dict[str, Integers] = {}
        self.values = {name: self._read(FIELD[name], *place) for name, place in places.items()}

    def number(self, name: str) -> Integers:
        """A number's or a code's digits, and 0 where they can't be read."""
        return self._numbers[name] if name in self._numbers else np.zeros(len(self.lines), np.int64)

    def is_null(self, name: str) -> Flags:
        flags: Flags = self.values[name].is_null().to_numpy(zero_copy_only=False)
        return flags

    def is_letter(self, name: str, letter: str) -> Flags:
        _, end = self._places[name]
        flags: Flags = self.lines.grid(end, end)[:, 0] == ord(letter)
        return flags

    def faults(self, may_be_blank: Container[str]) -> Iterator[tuple[Integers, dict[str, object]]]:
        """For each field with faults, which records have them and what to say."""
        for name, (start, end) in self._places.items():
            field, is_optional = FIELD[name], name in may_be_blank
            can_be_wrong = not is_optional or (self._longest >= start and field.kind.type != "text")
            if not (can_be_wrong and self.values[name].null_count):
                continue
            unread = np.flatnonzero(self.is_null(name) & (self.lines.lengths >= (start if is_optional else 0)))
            grid = self.lines[unread].grid(start, end)
            # Carriers fill an unused date or previous value with zeros.
            zeros_too = field.kind.type == "date" or name.startswith("previous_")
            is_blank = ((grid == BLANK) | (zeros_too & (grid == _ZERO))).all(axis=1)
            if is_optional:
                unread, grid, is_blank = unread[~is_blank], grid[~is_blank], is_blank[~is_blank]
            if len(unread):
                value = _text(grid)
                message = pc.if_else(is_blank, "The field is blank.", "The field can't be read.")
                for letter, meaning in _UNSUPPORTED.get(name, {}).items():
                    said = f"Update type {letter} ({meaning}) is not supported."
                    message = pc.if_else(pc.equal(value, letter), said, message)
                yield unread, {"column": name, "value": value, "message": message, "advice": _takes(field, start, end)}

    def _read(self, field: Column, start: int, end: int) -> pa.Array:
        kind = field.kind
        if self._longest < start:
            return pa.nulls(len(self.lines), _ARROW_TYPES[kind.type])
        if kind.type == "text":
            text = pc.ascii_trim(_text(self.lines.grid(start, end)), " ")
            # A risk of zeros is none.
            is_given = pc.not_equal(pc.binary_length(pc.ascii_ltrim(text, "0") if field.name == "risk_id" else text), 0)
            return pa.Array.from_buffers(text.type, len(text), [is_given.buffers()[1], *text.buffers()[1:]])
        if kind.lettered or kind.type == "label":
            return _each_once(pa.array(self.lines.grid(end, end)[:, 0]), partial(_letter, kind), kind)
        self._numbers[field.name], is_sound = _digits(self.lines.grid(start, end))
        numbers = pa.array(self._numbers[field.name], mask=None if is_sound.all() else ~is_sound)
        if kind.type == "date":
            return _each_once(numbers, partial(_date, self._this_year), kind)
        return _each_once(numbers, partial(_code, kind), kind) if kind.type == "code" else numbers


def _text(grid: Bytes) -> pa.Array:
    count, width = grid.shape
    grid = np.ascontiguousarray(grid)
    if grid.max(initial=0) > 127:
        text = grid.tobytes().decode(ENCODING)
        return pa.array([text[at : at + width] for at in range(0, len(text), width)], pa.string())
    offsets = np.arange(count + 1, dtype=np.int32) * np.int32(width)
    return pa.StringArray.from_buffers(count, pa.py_buffer(offsets), pa.py_buffer(grid.ravel()))


def _digits(grid: Bytes) -> tuple[Integers, Flags]:
    """Digits, after any blanks, to the end of the field. So one that a cut line has shortened is not read."""
    positions = np.ascontiguousarray(grid.T)
    digits = positions - np.uint8(_ZERO)
    is_sound = np.ones(len(grid), bool)
    if digits.max(initial=0) > 9:
        is_digit = digits < 10
        is_sound = is_digit[-1] & (is_digit | (positions == BLANK)).all(axis=0)
        is_sound &= (is_digit[1:] >= is_digit[:-1]).all(axis=0)
        digits *= is_digit & is_sound
    if len(digits) > _MOST_DIGITS:
        is_sound &= ~digits[:-_MOST_DIGITS].any(axis=0)
        digits = digits[-_MOST_DIGITS:] * is_sound
    # Two digits still fit a byte, and bytes are the quickest to work on.
    odd = len(digits) % 2
    number = digits[0].astype(np.int64) if odd else np.zeros(len(grid), np.int64)
    for pair in digits[odd::2] * np.uint8(10) + digits[odd + 1 :: 2]:
        number *= 100
        number += pair
    return number, is_sound


def _each_once(keys: pa.Array, read: Callable[[int], object], kind: Kind) -> pa.Array:
    encoded = keys.dictionary_encode()
    values = [read(key) for key in encoded.dictionary.to_pylist()]
    if _ARROW_TYPES[kind.type] != _CODES:
        return pa.array(values, _ARROW_TYPES[kind.type]).take(encoded.indices)
    if None in values:
        return pa.array(values, pa.string()).dictionary_encode().take(encoded.indices)
    return pa.DictionaryArray.from_arrays(encoded.indices, pa.array(values, pa.string()), safe=False)


def _letter(kind: Kind, byte: int) -> int | str | None:
    letter = chr(byte)
    if kind.choices:
        return letter if letter in kind.choices else None
    is_level = letter.isascii() and (letter.isdigit() or letter.isupper())
    return int(letter, 36) if is_level and not kind.out_of_range(int(letter, 36)) else None


def _code(kind: Kind, number: int) -> str | None:
    code = str(number).zfill(kind.width)
    return code if not kind.choices or code in kind.choices else None


@cache
def _date(this_year: int, number: int) -> date | None:
    with suppress(ValueError):
        return date(full_year(number // 10_000, this_year), number // 100 % 100, number % 100)
    return None


_UNSUPPORTED = {"update_type": {"A": "add", "C": "change", "D": "delete"}}


def _takes(field: Column, start: int, end: int) -> str:
    place = f"Position {start} takes" if start == end else f"Positions {start} to {end} take"
    if field.name in _UNSUPPORTED:
        return f"{place} one of the supported update types, P (previously reported) and R (revised)."
    if field.kind.choices:
        return f"{place} one of {', '.join(field.kind.choices)}."
    if field.kind.lettered:
        return f"{place} {'1 to 9, or A' if field.kind.minimum else '0 to 9, or A to Z'}."
    wanted = {"date": "a date as YYMMDD", "text": "a value"}.get(field.kind.type, "digits, with no sign")
    return f"{place} {wanted}."
