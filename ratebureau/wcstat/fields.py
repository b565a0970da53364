"""Reads one field of many WCSTAT records. What can't be read is null."""

import polars as pl

from ratebureau.columns import Column
from ratebureau.exhibits.frames import data_type, in_range
from ratebureau.reading.dates import full_year

_LETTERS = {digit: int(digit, 36) for digit in "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"}


def read_field(text: pl.Expr, field: Column, width: int, this_year: int) -> pl.Expr:
    kind, stripped = field.kind, text.str.strip_chars(" ")
    if kind.lettered:
        value = stripped.replace_strict(_LETTERS, default=None, return_dtype=pl.Int64)
        return pl.when(in_range(value, kind)).then(value)
    if kind.choices:
        return pl.when(text.is_in(list(kind.choices))).then(text)
    if kind.type == "text":
        return pl.when(stripped != "").then(stripped)
    # A number fills its field to the right, so one that a cut line has shortened is not read.
    digits = text.str.strip_chars_start(" ")
    number = pl.when((text.str.len_bytes() == width) & (digits >= "0")).then(digits.cast(pl.Int64, strict=False))
    if kind.type == "code":
        return pl.when(number.is_not_null()).then(number.cast(pl.String).str.zfill(kind.width))
    if kind.type == "date":
        year = full_year(number // 10_000, this_year)
        return (year * 10_000 + number % 10_000).cast(pl.String).str.to_date("%Y%m%d", strict=False)
    return number.cast(data_type(kind))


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
