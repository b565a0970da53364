"""The one rounding rule: ties go away from zero, on the decimal value, as in Excel."""

import polars as pl

from ratebureau.exhibits.arithmetic import at_least, at_most, is_number, magnitude, or_error, repeated

# Binary arithmetic leaves a decimal tie a hair to either side of one half. The hair grows with the
# value in a product, and doesn't shrink with it in a difference such as 1.0005 - 1.
_RELATIVE_HAIR = 2e-15
_LEAST_HAIR = 1e-9
_MOST_HAIR = 0.01
_ALL_WHOLE = 2.0**52  # A float this large has no fraction.


def round_half_away(values: pl.Series, places: int) -> pl.Series:
    # Polars multiplies by the reciprocal of a lone divisor, which can miss the nearest float.
    scales = repeated(10.0 ** abs(places), values)
    scaled = magnitude(values) * scales if places >= 0 else magnitude(values) / scales
    raised = scaled + 0.5 + at_most(at_least(scaled * _RELATIVE_HAIR, _LEAST_HAIR), _MOST_HAIR)
    whole = at_most(raised, _ALL_WHOLE).cast(pl.Int64).cast(pl.Float64).zip_with(scaled < _ALL_WHOLE, scaled)
    # Adding zero turns -0.0 into 0.0.
    signed = whole.zip_with(values >= 0.0, whole * -1.0) + 0.0
    return or_error(signed / scales if places >= 0 else signed * scales, is_number(values))
