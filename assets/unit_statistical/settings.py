"""The [unit_statistical] section of filing.toml."""

from typing import Annotated

from pydantic import Field

from ratebureau.filing.section import (
    NextYear,
    Section,
    Year,
    Years,
    assumption,
)
from ratebureau.filing.settings import Settings


class UnitStatistical(Section):
    latest_policy_year: Year = assumption(
        "Latest policy year",
        "It is taken at first report, and the year before at second.",
        example="2024",
        next_year=NextYear.MOVE_ON,
    )
    years: Years = assumption("Years of unit data", default=3, example="3")
    state_code: Annotated[int, Field(ge=1, le=99)] | Annotated[str, Field(pattern=r"^\d\d?$")] | None = assumption(
        "State code", "For WCSTAT, if `state` is not the state's two letters.", default=None, example="7"
    )
    deductible_credit_codes: list[str | int] = assumption(
        "Deductible credit codes",
        "WCSTAT's statistical codes for large deductible credits.",
        default=[],
        example='["9663"]',
    )


def prices_exposure(settings: Settings) -> bool:
    """Tells whether any of the filing's figures rests on a class's exposure, and not only on its premium."""
    return bool(settings.at("class_rates") or settings.at("experience_mods"))
