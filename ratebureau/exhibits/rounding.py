"""The one rounding rule: ties go away from zero, on the decimal value, as in Excel."""

import numpy as np
import polars as pl

from ratebureau.exhibits.arithmetic import magnitude

# Binary arithmetic leaves a decimal tie a hair to either side of one half. The hair grows with the
# value in a product, and doesn't shrink with it in a difference such as 1.0005 - 1.
_RELATIVE_HAIR = 2e-15
_LEAST_HAIR = 1e-9
_MOST_HAIR = 0.01
_ALL_WHOLE = 2.0**52  # A float this large has no fraction.


@np.errstate(all="ignore")
def round_half_away(values: pl.Series, places: int) -> pl.Series:
    """Rounds a column, with ties away from zero.

    A blank gives an error. It uses NumPy, which is quicker than Polars on a short column.
    """
    figures, scale = np.array(values.to_list(), np.float64), 10.0 ** abs(places)
    scaled = figures * scale if places >= 0 else figures / scale
    size = np.abs(scaled)
    hair = np.minimum(np.maximum(size * _RELATIVE_HAIR, _LEAST_HAIR), _MOST_HAIR)
    whole = np.where(size < _ALL_WHOLE, np.floor(size + 0.5 + hair), size)
    # This turns -0.0 into 0.0, and an infinity into an error.
    whole = np.copysign(whole, scaled) + (scaled - scaled)
    return pl.Series("", whole / scale if places >= 0 else whole * scale)


def round_toward(way: int, values: pl.Series, places: pl.Series) -> pl.Series:
    """Rounds away from zero for a `way` of 1, and toward it for -1.

    A value that is a hair from a whole unit is taken as that unit.
    """
    size = round_half_away(magnitude(values), 9)
    rounded = round_half_away(size + way * (0.5 / 10 ** places[0] - 5e-10), int(places[0]))
    return rounded.zip_with(values >= 0.0, rounded * -1.0) + 0.0
