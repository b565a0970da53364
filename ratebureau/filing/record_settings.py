"""The sections of filing.toml that say how records become summary tables, and how they are checked."""

from typing import Annotated, Literal

from pydantic import Field

from ratebureau.filing.section import Amount, Positive, Section, Year, Years


class UnitStatistical(Section):
    latest_policy_year: Year
    years: Years = 3
    state_code: Annotated[int, Field(ge=1, le=99)] | Annotated[str, Field(pattern=r"^\d\d?$")] | None = None
    deductible_credit_codes: list[str | int] = Field(default_factory=list)


class Tails(Section):
    standard_premium: Positive | None = None
    paid_indemnity: Positive | None = None
    paid_medical: Positive | None = None
    incurred_indemnity: Positive | None = None
    incurred_medical: Positive | None = None
    indemnity_claims: Positive | None = None


class FinancialCalls(Section):
    loss_limit: Positive | dict[Annotated[str, Field(pattern=r"^\d{4}$")], Positive] | None = None
    average: Literal["simple", "volume"] = "simple"
    latest: Years | None = None
    exclude_high_low: bool = False
    tail: Tails = Tails()
    method: Literal["paid", "incurred", "average"] = "average"
    lae_ratio: Amount | None = None
    expected_loss_ratio: Positive = 1.0
    exclude_carriers: list[str | int] = Field(default_factory=list)
