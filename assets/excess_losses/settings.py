"""Declares the [excess_losses] section of filing.toml."""

from typing import Annotated

from pydantic import Field

from ratebureau import columns
from ratebureau.filing.section import NextYear, Positive, Section, assumption


class ExcessLosses(Section):
    limits: Annotated[list[Annotated[float, Field(ge=1, multiple_of=1)]], Field(min_length=1, max_length=100)] = (
        assumption(
            "Loss limits",
            "In dollars. Each has a factor for every hazard group.",
            example="[100_000, 250_000, 500_000, 1_000_000]",
        )
    )
    per_occurrence_factor: Positive = assumption(
        "Per-occurrence factor",
        "An occurrence's average cost, against a claim's. With 1, the limits are per claim.",
        default=1.0,
        example="1.1",
        usual=(1, 1.5),
        next_year=NextYear.REVIEW,
    )
    half_credibility_claims: Annotated[int, Field(ge=1, le=10**9)] = assumption(
        "Claims for half credibility",
        "An injury group with this many claims gives its own figures and the outside ones equal weight.",
        default=1_000,
        kind=columns.COUNT,
        example="1_000",
        usual=(100, 10_000),
    )
