"""Notices a supplied value that is on another basis: a percentage or a factor for a rate, thousands for dollars."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from ratebureau.columns import Kind
from ratebureau.exhibits.diagnosis import located, name_of
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import Finding
from ratebureau.printing import exact

ANOTHER_BASIS, UNUSUAL = "another basis", "unusual value"
_FAR = 2.5  # Times the usual bound.

Basis = tuple[str, Callable[[float], float]]  # What a value may be, and what it then stands for.
_PERCENTAGE: Basis = ("a percentage", lambda value: value / 100)
_FACTOR: Basis = ("a factor, where a rate belongs", lambda value: value - 1)
_RATE: Basis = ("a rate, where a factor belongs", lambda value: value + 1)
_PERCENT_CHANGE: Basis = ("a change in percent, where a factor belongs", lambda value: value / 100 + 1)
_DOLLARS: list[Basis] = [
    ("an amount in thousands", lambda value: value * 1e3),
    ("an amount in millions", lambda value: value * 1e6),
    ("an amount in cents", lambda value: value / 100),
]


class Unusual(NamedTuple):
    """A value that is outside its column's usual range."""

    finding: Finding
    cell: Cell
    likely: float | None  # What it would be on the right basis, or with its decimal point moved by one place.


def basis_findings(table: Table, sheets: Mapping[str, Sheet]) -> Iterator[Finding]:
    """Yields one finding for each column that has unusual values, about the one that is furthest out."""
    return (found[0].finding for found in unusual_values(table, sheets))


def unusual_values(table: Table, sheets: Mapping[str, Sheet]) -> Iterator[list[Unusual]]:
    """Lists each column's unusual values, the furthest out first."""
    sheet = sheets[table.name]
    for column, (low, high) in table.usual.items() if sheet.origin in ("supplied", "assumed") else ():
        # A small share may also be nothing at all.
        values = ((row, v) for row, v in enumerate(sheet.column(column)) if v or high >= 1)
        odd = {row: v for row, v in values if isinstance(v, int | float) and not low <= v <= high}
        if rows := sorted(odd, key=lambda row: -max(odd[row] - high, low - odd[row])):
            yield [_judged(Cell(table.name, row, column), low, high, len(odd) - 1, sheets) for row in rows]


def plain(value: float) -> str:
    """Writes a number with commas, and with no more decimals than it has."""
    return f"{exact(round(value, 10)):,f}"


def _judged(cell: Cell, low: float, high: float, others: int, sheets: Mapping[str, Sheet]) -> Unusual:
    """Words an unusual value. A ratio far outside its range, which another basis would explain, is an error."""
    sheet = sheets[cell.table]
    value, bases = sheet.value(cell.column, cell.row), _bases(sheet.headings[cell.column].kind, low, high)
    meant = next(((what, undo(value)) for what, undo in bases if low <= undo(value) <= high), None)
    # A small state may have small amounts.
    is_far = value > _FAR * high or (low > 0 and value < low / _FAR) or value < -_FAR * high
    is_sure = meant is not None and is_far and bases is not _DOLLARS
    more = f" So are {others:,} more of the column." * (others > 0)
    message = f"{name_of(cell, sheets)} is {plain(value)}, outside the usual {plain(low)} to {plain(high)}.{more}"
    advice = f"It looks like {meant[0]}: write it as {plain(meant[1])}." if meant else "Check it."
    finding = Finding(
        "error" if is_sure else "warning", ANOTHER_BASIS if meant else UNUSUAL, message, advice, cell.table
    )
    moved = next((near for near in (value / 10, value * 10) if low <= near <= high), None)
    likely = meant[1] if meant and (is_sure or bases is _DOLLARS or moved is None) else moved
    return Unusual(located(finding, cell, sheets), cell, likely)


def _bases(kind: Kind, low: float, high: float) -> list[Basis]:
    if kind.style == "dollars":
        return _DOLLARS
    return [_RATE, _PERCENTAGE, _PERCENT_CHANGE] if low > 0 and high >= 1 else [_FACTOR, _PERCENTAGE]
