"""The one rounding rule: ties go away from zero, on the decimal value, as in Excel."""

import polars as pl

# Binary arithmetic leaves a decimal tie a hair to either side of one half. The hair grows with the
# value in a product, and doesn't shrink with it in a difference such as 1.0005 - 1.
_RELATIVE_HAIR = 2e-15
_LEAST_HAIR = 1e-9
_MOST_HAIR = 0.01


def round_half_away(values: pl.Series, places: int) -> pl.Series:
    value = pl.lit(values, pl.Float64)
    scale = 10.0 ** abs(places)
    scaled = value.abs() * scale if places >= 0 else value.abs() / scale
    hair = (scaled * _RELATIVE_HAIR).clip(_LEAST_HAIR, _MOST_HAIR)
    whole = (scaled + 0.5 + hair).floor() * value.sign()
    # Adding zero turns -0.0 into 0.0.
    rounded = pl.select(whole).to_series() + 0.0
    # Polars multiplies by the reciprocal of a lone divisor, which can miss the nearest float.
    scales = pl.Series([scale] * len(values))
    return rounded / scales if places >= 0 else rounded * scales
