"""The [deductibles] section of filing.toml."""

from ratebureau import columns
from ratebureau.filing.section import (
    NEAR_ONE,
    Amount,
    LossRatio,
    NextYear,
    PartShare,
    Positive,
    Section,
    Years,
    assumption,
)


class Deductibles(Section):
    per_occurrence_factor: Positive = assumption(
        "Per-occurrence factor",
        "Turns savings per claim into savings per occurrence.",
        example="0.9996",
        usual=NEAR_ONE,
        next_year=NextYear.REVIEW,
    )
    processing_expense: Amount = assumption(
        "Processing expense per claim",
        "In dollars.",
        kind=columns.AMOUNT.places(2),
        example="25.00",
        usual=(0, 1_000),
        next_year=NextYear.REVIEW,
    )
    permissible_loss_ratio: LossRatio | None = assumption(
        "Permissible loss ratio", example="0.6121", fed_by="expenses.loading", usual=(0, 1), next_year=NextYear.REVIEW
    )
    fixed_expenses: PartShare | None = assumption(
        "Fixed expenses",
        "Left out, 1 less the loss ratio and the variable expenses.",
        default=None,
        example="0.1609",
        next_year=NextYear.REVIEW,
    )
    variable_expenses: PartShare | None = assumption(
        "Variable expenses", example="0.2270", fed_by="expenses.loading", next_year=NextYear.REVIEW
    )
    unit_years: Years | None = assumption("Years of unit data", "Left out, `unit_statistical.years`.", default=None)
