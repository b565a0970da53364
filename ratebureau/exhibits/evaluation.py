"""Works out terms in Polars, a column at a time.

As in Excel, a blank is null and an error is NaN. Arithmetic on a blank is an error, and so is dividing
by zero; an error survives every later step, so that it can't turn into a plausible figure.
"""

import operator
from calendar import monthrange
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import accumulate
from math import isnan, nan
from typing import Any

import polars as pl

from ratebureau.exhibits.binding import COMPARISONS
from ratebureau.exhibits.rounding import round_half_away
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import AGGREGATES, CELL, MISSING, Term, from_serial, operation, to_serial


def _in_years(serial: float) -> float:
    day = from_serial(serial)
    return day.year + (day.month - 1 + (day.day - 1) / monthrange(day.year, day.month)[1]) / 12


def _year_later(serial: float) -> float:
    day = from_serial(serial)
    last = monthrange(day.year + 1, day.month)[1]
    return to_serial(date(day.year + 1, day.month, min(day.day, last)).isoformat())


def _by_row(function: Callable[..., float]) -> Callable[..., pl.Series]:
    def apply(*columns: pl.Series) -> pl.Series:
        rows = zip(*columns, strict=True)
        return _numbers([nan if any(map(isnan, row)) else function(*row) for row in rows])

    return apply


_FUNCTIONS: dict[str, Callable[..., pl.Series]] = {
    **COMPARISONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda base, power: base.pow(power),
    "not": lambda test: test == 0,
    "abs": lambda value: value.abs(),
    "sqrt": lambda value: value.sqrt(),
    "ln": lambda value: value.log(),
    "exp": lambda value: value.exp(),
    "new_year": _by_row(lambda year: to_serial(f"{year:.0f}-01-01")),
    "year_later": _by_row(_year_later),
    "years_between": _by_row(lambda start, end: _in_years(end) - _in_years(start)),
}
_OVER_A_RANGE: dict[str, Callable[[pl.Series], Any]] = {
    "sum": pl.Series.sum,
    "average": pl.Series.mean,
    "product": pl.Series.product,
    "min": pl.Series.min,
    "max": pl.Series.max,
    "count": pl.Series.len,
    "and": pl.Series.min,
    "or": pl.Series.max,
}


def evaluate(terms: Sequence[Term], sheets: Mapping[str, Sheet]) -> list[Any]:
    """Terms of one operation are worked out together, and so on down their arguments."""
    alike: dict[tuple[Any, ...], list[int]] = {}
    for position, term in enumerate(terms):
        kind = operation(term)
        alike.setdefault((kind, term[2] if kind == "round" else None), []).append(position)
    results: list[Any] = [None] * len(terms)
    for (kind, _), positions in alike.items():
        values = _apply(kind, [terms[position] for position in positions], sheets)
        for position, value in zip(positions, values, strict=True):
            results[position] = value
    return results


def _apply(kind: str | None, terms: list[Term], sheets: Mapping[str, Sheet]) -> list[Any]:
    def argument(position: int) -> list[Any]:
        return evaluate([term[position] for term in terms], sheets)

    match kind:
        case None:
            return terms
        case str() if kind == CELL:
            return [_read(sheets[table], row, column) for _, table, row, column in terms]
        case str() if kind == MISSING:
            return [nan] * len(terms)
        case "if":
            branches = zip(argument(1), argument(2), argument(3), strict=True)
            return [nan if is_fault(test) else yes if test else no for test, yes, no in branches]
        case "given":
            return [float(not is_fault(value)) for value in argument(1)]
        case "first":
            return [next((v for v in row if v is not None), None) for row in _arguments(terms, sheets)]
        case "round":
            return round_half_away(_numbers(argument(1)).fill_null(nan), terms[0][2]).to_list()
        case _ if kind in _OVER_A_RANGE:
            rows = zip(terms, _arguments(terms, sheets), strict=True)
            return [_reduce(kind, term[1:], values) for term, values in rows]
    columns = [_numbers(argument(position)).fill_null(nan) for position in range(1, len(terms[0]))]
    result = _FUNCTIONS[kind](*columns).cast(pl.Float64)
    sound = result.is_finite()
    for column in columns:
        sound &= column.is_finite()
    return result.zip_with(sound, _numbers([nan] * len(terms))).to_list()


def is_fault(value: Any) -> bool:
    """Whether a value is a blank or an error."""
    return value is None or (isinstance(value, float) and isnan(value))


def _arguments(terms: list[Term], sheets: Mapping[str, Sheet]) -> list[list[Any]]:
    values = evaluate([argument for term in terms for argument in term[1:]], sheets)
    ends = accumulate(len(term) - 1 for term in terms)
    return [values[end - len(term) + 1 : end] for term, end in zip(terms, ends, strict=True)]


def _reduce(kind: str, arguments: Sequence[Term], values: list[Any]) -> float:
    pairs = zip(arguments, values, strict=True)
    kept = [v for term, v in pairs if not (v is None and kind in AGGREGATES and operation(term) == CELL)]
    if any(map(is_fault, kept)):
        return nan
    result = _OVER_A_RANGE[kind](_numbers(kept))
    return nan if result is None else float(result)


def _read(sheet: Sheet, row: int, column: str) -> Any:
    value = sheet.value(column, row)
    is_date = sheet.headings[column].kind.type == "date"
    return to_serial(value) if is_date and isinstance(value, str) else value


def _numbers(values: Sequence[Any]) -> pl.Series:
    return pl.Series([None if value is None else float(value) for value in values], dtype=pl.Float64)
