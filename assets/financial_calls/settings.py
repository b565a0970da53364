"""The [financial_calls] section of filing.toml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ratebureau import columns
from ratebureau.filing.section import (
    LARGE_CLAIM,
    Amount,
    Limit,
    NextYear,
    Positive,
    Section,
    Years,
    assumption,
)
from ratebureau.filing.settings import Settings

DEVELOPMENT = "Development and tail"


class Tails(Section):
    standard_premium: Positive | None = assumption("Standard premium", default=None)
    paid_indemnity: Positive | None = assumption("Paid indemnity", default=None, example="1.08")
    paid_medical: Positive | None = assumption("Paid medical", default=None, example="1.15")
    incurred_indemnity: Positive | None = assumption("Incurred indemnity", default=None, example="1.02")
    incurred_medical: Positive | None = assumption("Incurred medical", default=None, example="1.05")
    indemnity_claims: Positive | None = assumption("Indemnity claims", default=None)
    reason: str | dict[str, str] | None = assumption(
        "Reason",
        'Printed beside each typed tail. Or one for each measure: `{ paid_medical = "…" }`.',
        default=None,
    )

    @model_validator(mode="after")
    def _reasons_name_measures(self) -> Self:
        for measure in self.reason if isinstance(self.reason, dict) else ():
            if measure not in columns.MEASURE.choices:
                raise ValueError(f"reason names {measure}, which is none of {', '.join(columns.MEASURE.choices)}")
        return self


class TailFit(Section):
    curve: Literal["exponential", "inverse_power", "bridge"] = assumption(
        "Curve", "The two curves may give very different tails. `bridge` takes a paid tail from the incurred one."
    )
    from_age: Annotated[int, Field(ge=12, le=1200)] = assumption(
        "First age fitted", "In months.", default=12, kind=columns.SETTING
    )
    years: Annotated[int, Field(ge=1, le=200)] = assumption(
        "Further years", "How long the tail runs, from the last age.", default=50, kind=columns.SETTING
    )


class TailFits(Section):
    paid_indemnity: TailFit | None = assumption("Paid indemnity", default=None)
    paid_medical: TailFit | None = assumption(
        "Paid medical", default=None, example='{ curve = "inverse_power", from_age = 36, years = 40 }'
    )
    incurred_indemnity: TailFit | None = assumption("Incurred indemnity", default=None)
    incurred_medical: TailFit | None = assumption("Incurred medical", default=None)

    @model_validator(mode="after")
    def _only_paid_losses_are_bridged(self) -> Self:
        if any(fit and fit.curve == "bridge" for fit in (self.incurred_indemnity, self.incurred_medical)):
            raise ValueError("the bridge takes a paid tail from the incurred one, so it is only for paid losses")
        return self


class FinancialCalls(Section):
    loss_limit: Limit | dict[Annotated[str, Field(pattern=r"^\d{4}$")], Limit] | None = assumption(
        "Loss limit",
        "One amount, or one for each policy year: `{ 2023 = 1_000_000, 2024 = 1_050_000 }`. It needs `large_claims`.",
        default=None,
        example="1_000_000",
        next_year=NextYear.REVIEW_AND_EXTEND,
        cause="Excess losses",
    )
    large_claims_from: Amount | None = assumption(
        "Threshold of the large claims",
        "In dollars: `large_claims` lists every claim of this size or more. Left out, it is judged from the claims.",
        default=None,
        example="250_000",
        usual=(0, LARGE_CLAIM[1]),
        next_year=NextYear.REVIEW,
        cause="Excess losses",
    )
    average: Literal["simple", "volume"] = assumption(
        "Kind of average", "Of link ratios.", default="simple", example='"volume"', cause=DEVELOPMENT
    )
    latest: Years | None = assumption(
        "Latest ratios averaged", "Left out, all.", default=None, example="5", cause=DEVELOPMENT
    )
    exclude_high_low: bool = assumption(
        "Highest and lowest left out", "Where there are three ratios or more.", default=False, cause=DEVELOPMENT
    )
    tail: Tails = assumption(
        "Tail factors",
        "Development after the last age. Each loss measure that `method` uses needs one, here or in `tail_fits`: "
        "write 1 for none.",
        default=Tails(),
        cause=DEVELOPMENT,
        next_year=NextYear.REVIEW,
    )
    tail_fits: TailFits = assumption(
        "Fitted tails",
        "A measure that is named here takes its fit, unless `tail` gives it a number.",
        default=TailFits(),
        cause=DEVELOPMENT,
        next_year=NextYear.REVIEW,
    )
    method: Literal["paid", "incurred", "average"] = assumption(
        "Method", "Which losses are developed to ultimate.", default="average", example='"paid"', cause=DEVELOPMENT
    )
    lae_ratio: Amount | None = assumption(
        "LAE ratio",
        "A share of losses. Left out, it comes from [expenses].",
        default=None,
        kind=columns.RATIO,
        example="0.18",
        usual=(0.04, 0.4),
        cause="Expenses",
        next_year=NextYear.REVIEW,
    )
    expected_loss_ratio: Positive = assumption(
        "Expected loss ratio", "Scales claim frequency.", default=1.0, usual=(0, 1.2), next_year=NextYear.REVIEW
    )
    exclude_carriers: list[str | int] = assumption(
        "Excluded carriers",
        "Codes to leave out of the policy year call and the large claims.",
        default=[],
        next_year=NextYear.REVIEW,
    )

    def check_against(self, settings: Settings) -> None:
        if self.lae_ratio is None and settings.at("indication") and not settings.at("expenses"):
            raise ValueError("give financial_calls.lae_ratio, or add [expenses] to derive it")
