"""Reads the fields of many WCSTAT records of one type. What can't be read is null."""

from collections.abc import Container, Iterator, Mapping
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ratebureau.arrays import texts_of, with_nulls
from ratebureau.columns import Column, Kind
from ratebureau.compiled import Bytes, Flags, Integers
from ratebureau.reading.dates import full_year
from ratebureau.wcstat.layout import FIELD
from ratebureau.wcstat.lines import ENCODING, Lines
from ratebureau.wcstat.scanning import BLANK, ZERO, distinct_numbers, numbers_in, texts_in

_NO_DAY = np.iinfo(np.int32).min
_DIGITS_IN_32_BITS = 9
_CODE = pa.dictionary(pa.int32(), pa.string())
_BLANK_AS = {"text": pa.string_view(), "date": pa.date32(), "integer": pa.int32()}


class Fields:
    """In Arrow and NumPy, as each call of Polars costs as much as reading 20,000 fields."""

    def __init__(self, lines: Lines, places: Mapping[str, tuple[int, int]], this_year: int) -> None:
        self.lines, self._places, self._this_year = lines, places, this_year
        self._longest = lines.lengths.max(initial=0)
        # A field past the end of every line is blank.
        names = [name for name in places if FIELD[name].kind.type != "text" and places[name][1] <= self._longest]
        fits = {name: places[name][1] - places[name][0] < _DIGITS_IN_32_BITS for name in names}
        names.sort(key=fits.__getitem__, reverse=True)
        own = np.array([places[name] for name in names], np.int64).reshape(-1, 2)
        are_letters = np.array([_is_a_letter(FIELD[name].kind) for name in names], bool)
        short, long, is_unread = numbers_in(*lines.in_words, own, are_letters, sum(fits.values()))
        self._numbers: dict[str, Integers] = dict(zip(names, [*short, *long], strict=True))
        self._is_unread: dict[str, Flags] = dict(zip(names, is_unread, strict=True))
        self.values = {name: self._read(FIELD[name]) for name in places}

    def number(self, name: str) -> Integers:
        """A number's or a code's digits, and 0 where they can't be read."""
        return self._numbers[name] if name in self._numbers else np.zeros(len(self.lines), np.int32)

    def is_null(self, name: str) -> Flags:
        values = self.values[name]
        if values.null_count in (0, len(values)):
            return np.full(len(values), bool(values.null_count))
        flags: Flags = values.is_null().to_numpy(zero_copy_only=False)
        return flags

    def is_letter(self, name: str, letter: str) -> Flags:
        flags: Flags = self.number(name) == ord(letter)
        return flags

    def faults(self, may_be_blank: Container[str]) -> Iterator[tuple[Integers, dict[str, object]]]:
        """For each field with faults, which records have them and what to say."""
        for name, (start, end) in self._places.items():
            field, is_optional = FIELD[name], name in may_be_blank
            can_be_wrong = not is_optional or (self._longest >= start and field.kind.type != "text")
            if not (can_be_wrong and self.values[name].null_count):
                continue
            unread = np.flatnonzero(self.is_null(name) & (self.lines.lengths >= (start if is_optional else 1)))
            grid = self.lines[unread].grid(start, end)
            # Carriers fill an unused date or previous value with zeros.
            zeros_too = field.kind.type == "date" or name.startswith("previous_")
            is_blank = ((grid == BLANK) | (zeros_too & (grid == ZERO))).all(axis=1)
            if is_optional:
                unread, grid, is_blank = unread[~is_blank], grid[~is_blank], is_blank[~is_blank]
            if len(unread):
                value = _text(grid)
                message = pc.if_else(is_blank, "The field is blank.", "The field can't be read.")
                for letter, meaning in _UNSUPPORTED.get(name, {}).items():
                    said = f"Update type {letter} ({meaning}) is not supported."
                    message = pc.if_else(pc.equal(value, letter), said, message)
                yield unread, {"column": name, "value": value, "message": message, "advice": _takes(field, start, end)}

    def _read(self, field: Column) -> pa.Array:
        name, kind = field.name, field.kind
        if kind.type == "text" and self._places[name][0] <= self._longest:
            return texts_of(*texts_in(*self.lines.in_words, *self._places[name], name == "risk_id"))
        if name not in self._numbers:
            return pa.nulls(len(self.lines), _BLANK_AS.get(kind.type, _CODE))
        numbers = self._numbers[name]
        if _is_a_letter(kind):
            return pc.take(_letters(kind), numbers, boundscheck=False)
        if kind.type == "date":
            days = _days(self._this_year).take(numbers % 1_000_000 if numbers.max(initial=0) > 999_999 else numbers)
            return with_nulls(days, days == _NO_DAY, pa.date32())
        if kind.type == "code":
            return _codes(numbers, self._is_unread[name], kind)
        return with_nulls(numbers, self._is_unread[name])


def _is_a_letter(kind: Kind) -> bool:
    return kind.lettered or kind.type == "label"


def _text(grid: Bytes) -> pa.Array:
    text, width = grid.tobytes().decode(ENCODING), grid.shape[1]
    return pa.array([text[at : at + width] for at in range(0, len(text), width)], pa.string())


def _codes(numbers: Integers, is_unread: Flags, kind: Kind) -> pa.Array:
    found, which = distinct_numbers(numbers, is_unread)
    codes = pc.utf8_lpad(pa.array(found).cast(pa.string()), kind.width, "0")
    if kind.choices:
        codes = pc.if_else(pc.is_in(codes, pa.array(kind.choices)), codes, None)
    indices = with_nulls(which, is_unread)
    if codes.null_count:
        return codes.dictionary_encode().take(indices)
    return pa.DictionaryArray.from_arrays(indices, codes, safe=False)


@cache
def _letters(kind: Kind) -> pa.Array:
    """What each byte means."""
    meanings = pa.array([_letter(kind, byte) for byte in range(256)])
    return meanings.dictionary_encode() if kind.choices else meanings.cast(pa.int32())


def _letter(kind: Kind, byte: int) -> int | str | None:
    letter = chr(byte)
    if kind.choices:
        return letter if letter in kind.choices else None
    is_level = letter.isascii() and (letter.isdigit() or letter.isupper())
    return int(letter, 36) if is_level and not kind.out_of_range(int(letter, 36)) else None


@cache
def _days(this_year: int) -> NDArray[np.int32]:
    """What each number means as YYMMDD, in days from 1970."""
    first, last = full_year(this_year + 11, this_year), full_year(this_year + 10, this_year)
    dates = np.arange(f"{first}", f"{last + 1}", dtype="datetime64[D]")
    days = np.full(1_000_000, _NO_DAY, np.int32)
    days[pc.strftime(dates, "%y%m%d").cast(pa.int32()).to_numpy()] = dates.astype(np.int32)
    return days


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
