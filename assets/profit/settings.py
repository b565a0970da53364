"""The [profit] section of filing.toml."""

from typing import Annotated

from pydantic import Field

from ratebureau import columns
from ratebureau.filing.section import Change, NextYear, Positive, Section, assumption

_Rate = Annotated[float, Field(ge=0, lt=1), columns.PERCENT]


class Profit(Section):
    target_return: _Rate = assumption(
        "Target return", "On surplus, after tax.", example="0.0885", usual=(0.02, 0.5), next_year=NextYear.REVIEW
    )
    investment_yield: Change = assumption(
        "Investment yield", "Before tax.", example="0.035", usual=(0, 0.15), next_year=NextYear.REVIEW
    )
    tax_rate: _Rate = assumption("Tax rate", "On all income.", example="0.21", usual=(0, 0.5))
    reserves_to_surplus: Positive = assumption(
        "Reserves to surplus",
        "The reserves that a dollar of surplus supports.",
        kind=columns.FACTOR.places(2),
        example="2.0",
        usual=(0.5, 10),
        next_year=NextYear.REVIEW,
    )
    expenses: _Rate | None = assumption(
        "Expenses",
        "A share of premium, without profit, LAE or assessments on losses.",
        example="0.27",
        fed_by="expenses.loading",
        next_year=NextYear.REVIEW,
    )
