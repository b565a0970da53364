"""The Polars forms of the words that take a range of figures. Blanks and errors are already out of the range."""

from math import nan

import polars as pl


def figure(value: object) -> float:
    """Turns what a Polars aggregate gives into a number. An empty range gives an error."""
    return float(value) if isinstance(value, int | float) else nan


def trimmed_average(values: pl.Series) -> float:
    """Averages the values without the highest and the lowest, if there are at least three."""
    if len(values) < 3:
        return figure(values.mean())
    return (figure(values.sum()) - figure(values.max()) - figure(values.min())) / (len(values) - 2)


def weighted_average(values: pl.Series, weights: pl.Series) -> float:
    return _ratio((values * weights).sum(), weights.sum())


def slope(y: pl.Series, x: pl.Series) -> float:
    spread = _deviations(x)
    return _ratio((spread * y).sum(), (spread * spread).sum())


def intercept(y: pl.Series, x: pl.Series) -> float:
    return figure(y.mean()) - slope(y, x) * figure(x.mean())


def r_squared(y: pl.Series, x: pl.Series) -> float:
    down, across = _deviations(y), _deviations(x)
    if y.min() == y.max():  # Its deviations would be rounding noise.
        return nan
    return _ratio(figure((down * across).sum()) ** 2, figure((down * down).sum()) * figure((across * across).sum()))


def band(values: pl.Series, bounds: pl.Series, at: float) -> float:
    """Returns the value of the last band whose lower bound `at` has reached."""
    reached = int((bounds <= at).sum())
    return figure(values[reached - 1]) if reached else nan


def interpolate(values: pl.Series, points: pl.Series, at: float) -> float:
    """Reads a value off the straight line between the two points around `at`. Outside them it gives an error."""
    left = min(int((points <= at).sum()), len(points) - 1) - 1
    if left < 0 or at > points[-1]:
        return nan
    rise, run = values[left + 1] - values[left], points[left + 1] - points[left]
    return figure(values[left]) + _ratio((at - points[left]) * rise, run)


def rank(values: pl.Series, before: pl.Series, value: float) -> float:
    """Ranks a value from the lowest. Equal values are ranked in the order of their rows."""
    return 1 + figure((values < value).sum()) + figure((before == value).sum())


def _deviations(values: pl.Series) -> pl.Series:
    return values - figure(values.mean())


def _ratio(top: object, bottom: object) -> float:
    return figure(top) / figure(bottom) if bottom else nan
