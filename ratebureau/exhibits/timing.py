"""The Polars forms of the words about time: dates, and the parallelogram of a policy year."""

from calendar import monthrange
from datetime import date

import polars as pl

from ratebureau.exhibits.arithmetic import at_least, at_most, choose
from ratebureau.exhibits.terms import from_serial, to_serial


def new_year(year: float) -> float:
    return to_serial(f"{year:.0f}-01-01")


def year_later(serial: float) -> float:
    day = from_serial(serial)
    last = monthrange(day.year + 1, day.month)[1]
    return to_serial(date(day.year + 1, day.month, min(day.day, last)).isoformat())


def years_between(start: float, end: float) -> float:
    return _in_years(end) - _in_years(start)


def _in_years(serial: float) -> float:
    day = from_serial(serial)
    return day.year + (day.month - 1 + (day.day - 1) / monthrange(day.year, day.month)[1]) / 12


def written_after(time: pl.Series) -> pl.Series:
    """Returns the share of a policy year that is written after a time, in years from its start."""
    return 1.0 - _within_the_year(time)


def earned_after(time: pl.Series) -> pl.Series:
    """Returns the share of a policy year that is earned after a time: all at 0, half at 1 and none at 2."""
    return choose(time <= 1.0, 1.0 - _triangle(at_least(time, 0)), _triangle(at_least(2.0 - time, 0)))


def written_and_earned_after(written: pl.Series, earned: pl.Series) -> pl.Series:
    """Returns the share of a policy year that is written after one time and earned after another."""
    return _ramp(2.0 - earned) - _ramp(_within_the_year(written) + 1.0 - earned)


def _ramp(x: pl.Series) -> pl.Series:
    """Returns the area, up to x, under a line that rises from 0 at 0 to 1 at 1, and is level on either side."""
    return _triangle(_within_the_year(x)) + at_least(x - 1.0, 0)


def _triangle(side: pl.Series) -> pl.Series:
    return side * side * 0.5


def _within_the_year(time: pl.Series) -> pl.Series:
    return at_most(at_least(time, 0), 1)
