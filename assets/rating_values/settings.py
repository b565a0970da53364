"""The [rating_values] section of filing.toml."""

from ratebureau import columns
from ratebureau.filing.section import Amount, Limit, NextYear, Positive, Section, assumption
from ratebureau.filing.settings import Settings

_CHARGE = columns.RATIO.places(2)


class RatingValues(Section):
    minimum_premium_multiplier: Positive | None = assumption(
        "Minimum premium multiplier",
        "A class's minimum premium is its rate times this, plus the expense constant.",
        default=None,
        kind=columns.FACTOR.places(0),
        example="180",
        usual=(20, 1_000),
        next_year=NextYear.REVIEW,
    )
    largest_minimum_premium: Limit | None = assumption(
        "Largest minimum premium", default=None, example="900", usual=(100, 10_000), next_year=NextYear.REVIEW
    )
    expense_constant: Amount | None = assumption(
        "Expense constant",
        "In dollars. Left out, that of `[expenses]`.",
        default=None,
        usual=(0, 2_000),
        next_year=NextYear.REVIEW,
    )
    terrorism: Amount | None = assumption(
        "Terrorism rate",
        "For $100 of payroll.",
        default=None,
        kind=_CHARGE,
        example="0.02",
        usual=(0, 0.25),
        next_year=NextYear.REVIEW,
    )
    catastrophe: Amount | None = assumption(
        "Catastrophe rate",
        "For $100 of payroll.",
        default=None,
        kind=_CHARGE,
        example="0.01",
        usual=(0, 0.25),
        next_year=NextYear.REVIEW,
    )

    def check_against(self, settings: Settings) -> None:
        """Raises ValueError if minimum premiums are asked for, and the filing lacks what they are made from."""
        if self.minimum_premium_multiplier is None:
            if self.largest_minimum_premium:
                raise ValueError("rating_values.largest_minimum_premium needs a minimum_premium_multiplier too")
        elif "loss_costs" in (settings.at("indication.basis"), settings.at("amendment.basis")):
            raise ValueError("a filing of loss costs has no minimum premiums: take out minimum_premium_multiplier")
        elif self.expense_constant is None and not settings.at("expenses"):
            raise ValueError("minimum premiums need rating_values.expense_constant, or [expenses]. Write 0 for none")
