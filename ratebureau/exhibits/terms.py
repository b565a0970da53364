"""A figure's formula with every name resolved to a cell. It is computed, stored, explained and exported.

A term is a constant, a cell `("@", table, row, column)`, a reference to a row that isn't there
`("missing", table, keys)`, or an operation `(name, *terms)`. In JSON the tuples are lists.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

Term = Any
Value = float | int | str | bool | None

CELL = "@"
MISSING = "missing"
# These skip a blank cell, as Excel's do.
AGGREGATES = ("sum", "average", "product", "min", "max", "count")

_EXCEL_EPOCH = date(1899, 12, 30)


class Cell(NamedTuple):
    table: str
    row: int
    column: str


def operation(term: Term) -> str | None:
    return term[0] if isinstance(term, tuple | list) else None


def parts(term: Term) -> Iterator[Term]:
    """The term and all that is inside it."""
    yield term
    if operation(term) not in (None, CELL, MISSING):
        for argument in term[1:]:
            yield from parts(argument)


def cells(term: Term) -> list[Cell]:
    return list(dict.fromkeys(Cell(*part[1:]) for part in parts(term) if operation(part) == CELL))


def to_serial(day: str) -> float:
    """A sheet holds a date as ISO text, and formulas see it as Excel does: a count of days."""
    return float((date.fromisoformat(day) - _EXCEL_EPOCH).days)


def from_serial(serial: float) -> date:
    return _EXCEL_EPOCH + timedelta(days=serial)
