"""Arithmetic on Polars columns, with a spreadsheet's rules.

A blank is null and an error is NaN. Arithmetic on a blank is an error, and so is dividing by zero. An error
survives every later step, so that it can't turn into a plausible figure.

Exhibits are short, so these use a Series' own kernels, which start twenty times as fast as a query.
"""

from collections.abc import Callable, Sequence
from math import isfinite, isnan, nan

import polars as pl

from ratebureau.exhibits.terms import Value

Columns = Callable[..., pl.Series]


def is_fault(value: Value) -> bool:
    """Tells whether a value is a blank or an error."""
    return value is None or (isinstance(value, float) and isnan(value))


def numbers(values: Sequence[Value]) -> pl.Series:
    return pl.Series("", values, pl.Float64)


def repeated(value: float, like: pl.Series) -> pl.Series:
    """Makes a column of one value, as long as another column."""
    return _ZERO.new_from_index(0, len(like)) + value


_ZERO = numbers([0.0])


def is_number(column: pl.Series) -> pl.Series:
    """Tests whether each value is a finite number. A blank gives null, which counts as false in a choice."""
    return column - column == 0.0


def is_sound(column: pl.Series) -> bool:
    """Tells whether a column has no blank and no error, as is true of nearly every column."""
    return not column.has_nulls() and isfinite(column.sum())


def choose(test: pl.Series, yes: pl.Series, no: pl.Series) -> pl.Series:
    """Takes `yes` in the rows where the test holds, and `no` in the others."""
    if yes.dtype != no.dtype:  # One is text, and the other all blank.
        yes, no = yes.cast(pl.String), no.cast(pl.String)
    return yes.zip_with(test, no)


def or_error(column: pl.Series, sound: pl.Series) -> pl.Series:
    """Keeps the values that are marked sound, and turns the others into errors."""
    return column.zip_with(sound, repeated(nan, column))


def strictly(function: Columns) -> Columns:
    """Wraps a function so that a blank or an error in any argument, or an infinite result, gives an error."""

    def apply(*columns: pl.Series) -> pl.Series:
        result = function(*columns).cast(pl.Float64)
        if all(map(is_sound, (result, *columns))):
            return result
        return or_error(result, is_number(sum((column - column for column in columns), result)))

    return apply


def by_row(function: Callable[..., float]) -> Columns:
    """Applies a function of plain numbers to each row. The rules of calendars need it, as Polars lacks them."""

    def apply(*columns: pl.Series) -> pl.Series:
        rows = zip(*(column.to_list() for column in columns), strict=True)
        return numbers([nan if any(map(is_fault, row)) else function(*row) for row in rows])

    return apply


def magnitude(column: pl.Series) -> pl.Series:
    return column.zip_with(column >= 0.0, column * -1.0)


def at_least(column: pl.Series, least: float) -> pl.Series:
    return column.zip_with(column >= least, repeated(least, column))


def at_most(column: pl.Series, most: float) -> pl.Series:
    return column.zip_with(column <= most, repeated(most, column))
