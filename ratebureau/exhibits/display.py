"""Figures, rows and cells as a reader sees them."""

from collections.abc import Iterable
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from math import isfinite
from typing import Any, cast

from ratebureau.columns import RESERVED, Kind
from ratebureau.exhibits.sheet import Sheet, once_per_sheet

_MOST_PLACES = 6
_SURE = 1e15  # A float is sure of the digits of a smaller whole number.
_NAMES = {
    "permanent_total_major": "Permanent total and major",
    "minor_temporary_total": "Minor and temporary total",
}


@lru_cache(1 << 16)  # Each report shows each figure, some of them several times.
def exact(value: float) -> Decimal:
    """Returns the decimal that a float stands for, to the 15 digits that it is sure of."""
    return Decimal(f"{value + 0.0:.15g}")


def to_places(value: float, places: int) -> Decimal:
    """Rounds a figure for printing, with ties away from zero."""
    return exact(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0


def places_needed(kind: Kind, values: Iterable[Any]) -> int:
    """Returns the kind's decimals, or more where those would hide a digit that was given."""
    most = 2 if kind.style == "dollars" else _MOST_PLACES
    given = [_decimals(value, kind.decimals) for value in values if isinstance(value, float)]
    return max(kind.decimals, min(most, max(given, default=0)))


def has_at_most(value: float, places: int) -> bool:
    """Tells whether a value is already rounded to these places. It then needs no slow decimal arithmetic."""
    return abs(value) * 10**places < _SURE and round(value, places) == value


def _decimals(value: float, least: int) -> int:
    return least if has_at_most(value, least) or not isfinite(value) else -int(exact(value).as_tuple().exponent)


def show(kind: Kind, value: Any, places: int | None = None) -> str:
    """Writes a value as the exhibits print it."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        return _show_text(kind, value)
    if not isfinite(value):
        return str(value)
    return _show_number(value, places_needed(kind, [value]) if places is None else places, kind.style)


def _show_number(value: float, places: int, style: str) -> str:
    if style == "percent":
        return f"{to_places(value, places) * 100:.{max(places - 2, 0)}f}%"
    number = value + 0.0 if has_at_most(value, places) else to_places(value, places)
    return format(number, _form(style, places))


def _form(style: str, places: int) -> str:
    return f"{'' if style == 'plain' else ','}.{places}f"


def _show_text(kind: Kind, text: str) -> str:
    if text in RESERVED or text in kind.choices or (text in kind.known and text.islower()):
        return _NAMES.get(text) or text.replace("_", " ").capitalize()
    if kind.type == "date":
        day = date.fromisoformat(text)
        return f"{day.day} {day:%b %Y}"
    return text


@once_per_sheet
def line_places(sheet: Sheet, column: str) -> int:
    """Returns the decimals that show a whole column alike."""
    kind = sheet.headings[column].kind
    return kind.decimals if is_rounded(sheet, column) else places_needed(kind, sheet.values.get(column, ()))


@once_per_sheet
def is_rounded(sheet: Sheet, column: str) -> bool:
    """Tells whether a column holds only blanks and figures with no more than its own decimals."""
    kind, figures = sheet.headings[column].kind, set(sheet.values.get(column, [""])) - {None}
    return all(type(value) in (int, float) and has_at_most(cast(float, value), kind.decimals) for value in figures)


@once_per_sheet
def show_line(sheet: Sheet, column: str) -> list[str]:
    """Writes each cell of a column, all to the same decimals."""
    kind, values, places = sheet.headings[column].kind, sheet.column(column), line_places(sheet, column)
    if is_rounded(sheet, column) and kind.style != "percent":
        form = _form(kind.style, places)
        return ["" if value is None else format(cast(float, value) + 0.0, form) for value in values]
    texts = {value: show(kind, value, places) for value in set(values)}
    return [texts[value] for value in values]


def show_cell(sheet: Sheet, column: str, row: int) -> str:
    return show(sheet.headings[column].kind, sheet.value(column, row))


@once_per_sheet
def show_column(sheet: Sheet, column: str) -> list[str]:
    """Writes each cell of a column to the decimals that it needs, as `show_cell` does."""
    if is_rounded(sheet, column):
        return show_line(sheet, column)
    kind, values = sheet.headings[column].kind, sheet.column(column)
    texts = {value: show(kind, value) for value in set(values)}
    return [texts[value] for value in values]


def show_row(sheet: Sheet, row: int) -> str:
    return ", ".join(show_cell(sheet, key, row) for key in sheet.key_names)


def name_cell(sheet: Sheet, column: str, row: int) -> str:
    """Names a cell by its label and row, such as "Trended loss ratio (Medical, 2008)"."""
    label = sheet.headings[column].label
    return f"{label} ({show_row(sheet, row)})" if sheet.keys and column in sheet.values else label


def counted(number: int, noun: str) -> str:
    """Writes a number with its noun, as in 1 file or 1,200 rows."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def in_words(day: date) -> str:
    """Writes a date in full, as in 1 December 2026."""
    return f"{day.day} {day:%B %Y}"


def as_change(factor: float) -> str:
    """Writes a factor as a change: 0.9625 becomes -3.75%."""
    return f"{(to_places(factor, 4) - 1) * 100:+.2f}%"


def lower_first(label: str) -> str:
    """Puts a label in the case for the middle of a sentence. LAE and K keep their capitals."""
    return label if len(label) == 1 or not label[1].islower() else label[0].lower() + label[1:]
