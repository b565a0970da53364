"""The [class_rates] section of filing.toml."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field, field_validator

from ratebureau import columns
from ratebureau.filing.section import LARGE_CLAIM, Limit, NextYear, Section, Years, assumption
from ratebureau.reading.headers import squeezed

PARTITIONS = {
    "serious_non_serious_medical": ("serious", "non_serious", "medical"),
    "indemnity_medical": ("indemnity", "medical"),
}

Places = Literal[2, 3]


class ClassRates(Section):
    full_credibility: Annotated[dict[str, Limit], Field(min_length=1)] = assumption(
        "Expected losses for full credibility",
        "In dollars, for each partition.",
        example="{ serious = 60_000_000, non_serious = 12_000_000, medical = 15_000_000 }",
        next_year=NextYear.REVIEW,
    )
    credibility_power: Annotated[float, Field(gt=0, le=1)] = assumption(
        "Credibility power", "0.5 is the square root rule.", default=2 / 3, kind=columns.FACTOR, example="0.4"
    )
    years: Years = assumption(
        "Years of class experience", "The latest ones, or all where there are fewer.", default=5, example="5"
    )
    swing: Annotated[float, Field(ge=0)] = assumption(
        "Swing",
        "How far a class's change may be from its industry group's.",
        default=0.25,
        kind=columns.RATIO.places(2),
        example="0.25",
        usual=(0, 1),
    )
    places: Places = assumption("Decimal places of a rate", "2 or 3.", default=2)
    claim_limit: Limit | None = assumption(
        "Limit on a claim",
        "For losses from unit records. It needs `[excess_losses]`, to put back what it takes off.",
        default=None,
        kind=replace(columns.AMOUNT, fixed=True),
        example="500_000",
        usual=LARGE_CLAIM,
        next_year=NextYear.REVIEW,
    )
    partitions: Literal["serious_non_serious_medical", "indemnity_medical"] = assumption(
        "Partitions",
        "How losses from unit records are divided.",
        default="serious_non_serious_medical",
        example='"indemnity_medical"',
    )

    @field_validator("full_credibility")
    @classmethod
    def _names_each_partition_once(cls, standards: dict[str, float]) -> dict[str, float]:
        names = [squeezed(name) for name in standards]
        for name, plain in zip(standards, names, strict=True):
            if plain in columns.RESERVED:
                raise ValueError(f"{name} is kept for summary rows, so give the partition another name")
            if names.count(plain) > 1:
                raise ValueError(f"the partition {name} is there twice")
        return standards
