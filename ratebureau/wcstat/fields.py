"""Cuts the fields out of WCSTAT lines and reads their values. A field that can't be read is null, and has a fault."""

import string
from collections.abc import Iterator
from functools import cache

import polars as pl

from ratebureau.columns import Column, Kind
from ratebureau.reading.dates import full_year
from ratebureau.reading.source import ROW
from ratebureau.wcstat.layout import FIELD, MAY_BE_BLANK, UNIT_TOTAL, Place, Places
from ratebureau.wcstat.lines import LINE
from ratebureau.wcstat.tables import PART

_TOO_LARGE = 10**12  # Only a user's layout has fields this wide. Their sums would overflow.
_UNSUPPORTED_UPDATES = {"A": "add", "C": "change", "D": "delete"}


def cut(place: Place) -> pl.Expr:
    """Cuts a field's text out of each line. It is short where the line has lost its trailing blanks."""
    return pl.col(LINE).str.slice(place.start - 1, place.width)


def read_fields(
    lines: pl.DataFrame, record_type: int, places: Places, this_year: int
) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Returns the values of lines of one record type, and the faults of each field that has any."""
    texts = lines.select(PART, ROW, **{name: cut(place) for name, place in places.items()})
    read = {name: _value(FIELD[name], place.width, this_year) for name, place in places.items()}
    values = texts.lazy().with_columns(**read).collect()
    return values, list(_faults(texts, values, record_type, places))


@cache
def _value(field: Column, width: int, this_year: int) -> pl.Expr:
    """Reads a field's text as its kind of value."""
    text, kind = pl.col(field.name), field.kind
    if kind.type == "text":
        trimmed = text.str.strip_chars(" ")
        # Carriers fill an unused risk with zeros.
        return pl.when((trimmed.str.strip_chars("0") if field.name == "risk_id" else trimmed) != "").then(trimmed)
    if kind.lettered or kind.choices:
        meanings = {short.rjust(width, fill): value for short, value in _meanings(kind).items() for fill in " 0"}
        return text.replace_strict(meanings, default=None, return_dtype=pl.Int64 if kind.lettered else pl.String)
    number = _number(text, width)
    if kind.type == "date":
        return _date(number, this_year)
    return number.cast(pl.String).str.zfill(kind.width) if kind.type == "code" else number


def _meanings(kind: Kind) -> dict[str, str] | dict[str, int]:
    """Says what each text that a field allows stands for, without leading zeros. A count runs on from 9 with A."""
    if kind.choices:
        return {choice.lstrip("0") or "0": choice for choice in kind.choices}
    counted = enumerate(string.digits + string.ascii_uppercase)
    return {letter: count for count, letter in counted if not kind.out_of_range(count)}


def _number(text: pl.Expr, width: int) -> pl.Expr:
    """Reads digits that run to the end of the field, after any blanks. So a number that was cut short is not read."""
    is_number = (text.str.len_bytes() == width) & text.str.contains("^ *[0-9]+$")
    number = text.str.strip_chars_start(" ").cast(pl.Int64, strict=False)
    return pl.when(is_number & (number < _TOO_LARGE)).then(number)


def _date(number: pl.Expr, this_year: int) -> pl.Expr:
    """Reads YYMMDD."""
    years = {short: full_year(short, this_year) for short in range(100)}
    year = (number // 10_000 % 100).replace_strict(years, default=None)
    return (year * 10_000 + number % 10_000).cast(pl.String).str.to_date("%Y%m%d", strict=False)


def _faults(texts: pl.DataFrame, values: pl.DataFrame, record_type: int, places: Places) -> Iterator[pl.DataFrame]:
    """Words the faults of each field: it can't be read, or it is blank where a figure needs it."""
    for order, (name, place) in enumerate(places.items()):
        field, text = FIELD[name], pl.col(name)
        may_be_blank = name in MAY_BE_BLANK or record_type == UNIT_TOTAL
        if not values[name].has_nulls() or (may_be_blank and field.kind.type == "text"):
            continue
        # Carriers fill an unused date or previous value with zeros.
        is_blank = (
            text.str.strip_chars(" 0" if field.kind.type == "date" or name.startswith("previous_") else " ") == ""
        )
        unread = texts.select(PART, ROW, name).filter(values[name].is_null())
        if len(unread := unread.filter(~is_blank) if may_be_blank else unread):
            unsupported = _UNSUPPORTED_UPDATES.items() if name == "update_type" else ()
            message = pl.coalesce(
                pl.when(is_blank).then(pl.lit("The field is blank.")),
                *(
                    pl.when(text == letter).then(pl.lit(f"Update type {letter} ({meaning}) is not supported."))
                    for letter, meaning in unsupported
                ),
            )
            yield unread.select(
                PART,
                ROW,
                record_type=record_type,
                field_order=order,
                column=pl.lit(name),
                value=text.str.pad_end(place.width),
                message=message.fill_null("The field can't be read."),
                advice=pl.lit(_advice(field, place)),
            )


def _advice(field: Column, place: Place) -> str:
    """Says what a field's positions take."""
    takes = f"Position {place.start} takes" if place.width == 1 else f"Positions {place.start} to {place.end} take"
    if field.name == "update_type":
        return f"{takes} one of the supported update types, P (previously reported) and R (revised)."
    if field.kind.choices:
        return f"{takes} one of {', '.join(field.kind.choices)}."
    if field.kind.lettered:
        return f"{takes} {'1 to 9, or A' if field.kind.minimum else '0 to 9, or A to Z'}."
    wanted = {"date": "a date as YYMMDD", "text": "a value"}.get(field.kind.type, "digits, with no sign")
    return f"{takes} {wanted}."
