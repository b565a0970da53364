"""The values that carriers rate with beside the class rates, and the rate pages that give them all."""

from assets.rating_values.settings import RatingValues
from ratebureau.study import Study

STUDY = Study(
    title="Rating values",
    position=75,
    section=RatingValues,
    assumed="rating_value_assumptions",
    cause="Rating values",
)
