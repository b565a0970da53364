"""Writes single figures, dates and counts as a reader sees them."""

from collections.abc import Iterable
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from math import isfinite
from typing import Any

from ratebureau.columns import RESERVED, Kind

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
    return format(number, format_spec(style, places))


def format_spec(style: str, places: int) -> str:
    """Returns the specification that `format` takes for a number."""
    return f"{'' if style == 'plain' else ','}.{places}f"


def _show_text(kind: Kind, text: str) -> str:
    if text in RESERVED or text in kind.choices or (text in kind.known and text.islower()):
        return _NAMES.get(text) or text.replace("_", " ").capitalize()
    if kind.type == "date":
        day = date.fromisoformat(text)
        return f"{day.day} {day:%b %Y}"
    return text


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
