"""The [experience_mods] section of filing.toml."""

from typing import Annotated

from pydantic import Field, field_validator

from ratebureau import columns
from ratebureau.filing.section import NextYear, Section, assumption
from ratebureau.filing.settings import Settings

MOD = columns.RATIO.places(3)


class MaximumMod(Section):
    base: Annotated[float, Field(ge=1, le=1_000)] = assumption(
        "Maximum modification", "Before the part that grows with expected losses.", kind=MOD, example="1.10"
    )
    per_dollar: Annotated[float, Field(ge=0, le=1)] = assumption(
        "Addition to the maximum for each dollar of expected losses",
        default=0.0,
        kind=columns.RATIO.places(8),
        example="0.00003333",
    )


class ExperienceMods(Section):
    eligibility_premium: Annotated[float, Field(gt=0, le=1e12)] | None = assumption(
        "Eligibility point",
        "The least manual premium that is rated, over the three years together.",
        kind=columns.AMOUNT,
        example="9_483",
        fed_by="experience_rating",
        next_year=NextYear.REVIEW,
    )
    maximum_mod: MaximumMod | None = assumption(
        "Maximum modification", "A number, or `base` and `per_dollar`. Left out, there is no maximum.", default=None
    )

    @field_validator("maximum_mod", mode="before")
    @classmethod
    def _a_number_is_the_base(cls, given: object) -> object:
        return given if given is None or isinstance(given, dict | MaximumMod) else {"base": given}

    def check_against(self, settings: Settings) -> None:
        if settings.at("unit_statistical") is None:
            raise ValueError("[experience_mods] rates risks from unit data: add [unit_statistical]")
