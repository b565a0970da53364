"""The [experience_rating] section of filing.toml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ratebureau import columns
from ratebureau.filing.section import (
    LARGE_CLAIM,
    Limit,
    LossRatio,
    NextYear,
    Positive,
    Section,
    Years,
    assumption,
)

Step = Annotated[float, Field(ge=0.0001, lt=1), columns.Kind("number", 3, minimum=0, maximum=1, fixed=True)]


class ExperienceRating(Section):
    permissible_loss_ratio: LossRatio | None = assumption(
        "Permissible loss ratio", example="0.6332", fed_by="expenses.loading", usual=(0, 1), next_year=NextYear.REVIEW
    )
    annual_eligibility_premium: Limit = assumption(
        "Annual eligibility premium",
        "Times the years, the least premium that is rated.",
        example="3_161",
        usual=(100, 100_000),
        next_year=NextYear.REVIEW,
    )
    experience_years: Years = assumption("Years of experience", kind=columns.WHOLE, example="3")
    minimum_credibility: Step = assumption(
        "Minimum credibility", "That of a risk that is just eligible.", example="0.05"
    )
    credibility_step: Step = assumption("Credibility step", "Between the rows of Table B.", example="0.005")
    single_accident_swing: Positive = assumption(
        "Swing of one accident",
        "The most that one accident moves a small risk's modification.",
        kind=columns.FACTOR.places(2),
        example="0.25",
        usual=(0, 1),
    )
    average_serious_claim: Limit | None = assumption(
        "Average serious claim",
        "Left out, the hazard group study's developed cost of a serious claim.",
        example="282_425",
        fed_by="hazard_groups",
        usual=LARGE_CLAIM,
        next_year=NextYear.REVIEW,
    )
    self_rating_multiple: Positive = assumption(
        "Self-rating multiple", "The self-rating point, in serious claims.", kind=columns.FACTOR.places(0), example="25"
    )
    accident_limit_share: Annotated[float, Field(gt=0, le=1)] = assumption(
        "Accident limit's share of the self-rating point", kind=columns.SHARE.places(2), example="0.06"
    )
    selected_accident_limit: Limit | None = assumption(
        "Selected accident limit",
        "Left out, the indicated one.",
        default=None,
        example="424_000",
        usual=LARGE_CLAIM,
        next_year=NextYear.REVIEW,
    )
    current_accident_limit: Limit | None = assumption(
        "Current accident limit",
        default=None,
        example="400_000",
        usual=LARGE_CLAIM,
        current_of="experience_rating_parameters.selected_accident_limit",
    )
    unit_years: Years | None = assumption("Years of unit data", "Left out, `unit_statistical.years`.", default=None)

    @model_validator(mode="after")
    def _first_interval_ends(self) -> Self:
        if self.minimum_credibility + self.credibility_step / 2 >= 1:
            raise ValueError("minimum_credibility plus half of credibility_step must be below 1")
        return self
