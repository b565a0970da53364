"""The one rounding rule: ties go away from zero, on the decimal value, as in Excel."""

import polars as pl

from ratebureau.exhibits.arithmetic import at_least, at_most, is_number, is_sound, magnitude, or_error, repeated
from ratebureau.exhibits.statistics import figure

# Binary arithmetic leaves a decimal tie a hair to either side of one half. The hair grows with the
# value in a product, and doesn't shrink with it in a difference such as 1.0005 - 1.
_RELATIVE_HAIR = 2e-15
_LEAST_HAIR = 1e-9
_MOST_HAIR = 0.01
_ALL_WHOLE = 2.0**52  # A float this large has no fraction.


def round_half_away(values: pl.Series, places: int) -> pl.Series:
    # Polars multiplies by the reciprocal of a lone divisor, which can miss the nearest float.
    scales = repeated(10.0 ** abs(places), values)
    scaled = values * scales if places >= 0 else values / scales
    if is_sound(scaled) and 0 <= figure(scaled.min()) <= figure(scaled.max()) <= _LEAST_HAIR / _RELATIVE_HAIR:
        whole = _floor(scaled + 0.5 + _LEAST_HAIR)  # The same as below, in the usual case.
    else:
        size = magnitude(scaled)
        raised = size + 0.5 + at_most(at_least(size * _RELATIVE_HAIR, _LEAST_HAIR), _MOST_HAIR)
        whole = _floor(at_most(raised, _ALL_WHOLE)).zip_with(size < _ALL_WHOLE, size)
        # Adding zero turns -0.0 into 0.0.
        whole = or_error(whole.zip_with(scaled >= 0.0, whole * -1.0) + 0.0, is_number(scaled))
    return whole / scales if places >= 0 else whole * scales


def _floor(positive: pl.Series) -> pl.Series:
    return positive.cast(pl.Int64).cast(pl.Float64)


def round_toward(way: int, values: pl.Series, places: pl.Series) -> pl.Series:
    """Away from zero for a `way` of 1, and toward it for -1. What is a hair from a whole unit is that unit."""
    size = round_half_away(magnitude(values), 9)
    rounded = round_half_away(size + way * (0.5 / 10 ** places[0] - 5e-10), int(places[0]))
    return rounded.zip_with(values >= 0.0, rounded * -1.0) + 0.0
