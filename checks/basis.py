"""Notices a supplied value that is on another basis: a percentage or a factor for a rate, thousands for dollars."""

from collections.abc import Callable, Iterator, Mapping

from ratebureau.columns import Kind
from ratebureau.exhibits.diagnosis import located, name_of
from ratebureau.exhibits.display import exact
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import Finding

ANOTHER_BASIS, UNUSUAL = "another basis", "unusual value"
_FAR = 2.5  # Times the usual bound.

Slip = tuple[str, Callable[[float], float]]  # What a value may be, and what it then stands for.
_PERCENTAGE: Slip = ("a percentage", lambda value: value / 100)
_FACTOR: Slip = ("a factor, where a rate belongs", lambda value: value - 1)
_RATE: Slip = ("a rate, where a factor belongs", lambda value: value + 1)
_PERCENT_CHANGE: Slip = ("a change in percent, where a factor belongs", lambda value: value / 100 + 1)
_DOLLARS: list[Slip] = [
    ("an amount in thousands", lambda value: value * 1e3),
    ("an amount in millions", lambda value: value * 1e6),
    ("an amount in cents", lambda value: value / 100),
]


def basis_findings(table: Table, sheets: Mapping[str, Sheet]) -> Iterator[Finding]:
    """One for each column. A ratio far outside its usual range, which a slip would explain, is an error."""
    sheet = sheets[table.name]
    for column, (low, high) in table.usual.items() if sheet.origin in ("supplied", "assumed") else ():
        values = enumerate(sheet.column(column))
        odd = {row: v for row, v in values if isinstance(v, int | float) and not low <= v <= high}
        if not odd:
            continue
        row = max(odd, key=lambda row: max(odd[row] - high, low - odd[row]))
        value, cell = odd[row], Cell(table.name, row, column)
        slips = _slips(sheet.headings[column].kind, low)
        meant = next(((what, undo(value)) for what, undo in slips if low <= undo(value) <= high), None)
        # A small state may have small amounts.
        is_far = value > _FAR * high or (low > 0 and value < low / _FAR) or value < -_FAR * high
        is_sure = meant is not None and is_far and slips is not _DOLLARS
        others = f" So are {len(odd) - 1:,} more of the column." * (len(odd) > 1)
        message = (
            f"{name_of(cell, sheets)} is {_plain(value)}, outside the usual {_plain(low)} to {_plain(high)}.{others}"
        )
        advice = f"It looks like {meant[0]}: write it as {_plain(meant[1])}." if meant else "Check it."
        finding = Finding(
            "error" if is_sure else "warning", ANOTHER_BASIS if meant else UNUSUAL, message, advice, table.name
        )
        yield located(finding, cell, sheets)


def _slips(kind: Kind, low: float) -> list[Slip]:
    if kind.style == "dollars":
        return _DOLLARS
    return [_RATE, _PERCENTAGE, _PERCENT_CHANGE] if low > 0 else [_FACTOR, _PERCENTAGE]


def _plain(value: float) -> str:
    return f"{exact(round(value, 10)):,f}"
