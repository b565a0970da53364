"""The [hazard_groups] section of filing.toml."""

from datetime import date
from typing import Self

from pydantic import model_validator

from ratebureau import columns
from ratebureau.filing.section import (
    SMALL_CHANGE,
    Amount,
    Change,
    Limit,
    NextYear,
    Positive,
    Section,
    Years,
    assumption,
)


class HazardGroups(Section):
    indemnity_trend: Change | None = assumption(
        "Annual indemnity trend",
        "In the cost of a claim. Left out, the indication's severity trend, with its changes.",
        example="0.0414",
        fed_by="indication",
        usual=SMALL_CHANGE,
        next_year=NextYear.REVIEW,
    )
    medical_trend: Change | None = assumption(
        "Annual medical trend",
        "In the cost of a claim. Left out, the indication's severity trend, with its changes.",
        example="0.071",
        fed_by="indication",
        usual=SMALL_CHANGE,
        next_year=NextYear.REVIEW,
    )
    full_credibility_claims: Limit = assumption("Claims for full credibility", example="155_000")
    minimum_relativity: Amount = assumption(
        "Minimum relativity", kind=columns.RATIO.places(3), example="0.500", usual=(0, 1)
    )
    maximum_relativity: Positive = assumption(
        "Maximum relativity", kind=columns.FACTOR.places(3), example="2.000", usual=(1, 20)
    )
    benefit_level_date: date | None = assumption(
        "Benefit level that losses are brought to", "A caption.", default=None, next_year=NextYear.MOVE_ON_AND_REVIEW
    )
    unit_years: Years | None = assumption("Years of unit data", "Left out, `unit_statistical.years`.", default=None)

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.minimum_relativity > self.maximum_relativity:
            raise ValueError("minimum_relativity is above maximum_relativity")
        return self
