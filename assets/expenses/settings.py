"""The [expenses] section of filing.toml."""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, model_validator

from ratebureau import columns
from ratebureau.filing.section import (
    Amount,
    Change,
    NextYear,
    Positive,
    Section,
    Share,
    Years,
    assumption,
)

Provision = Annotated[float, Field(ge=0, lt=1), columns.PERCENT]
_SMALL_SHARE = (0, 0.12)


class ExpenseConstant(Section):
    amount: Amount = assumption(
        "Expense constant", "Dollars per policy.", kind=columns.AMOUNT.places(2), example="260", usual=(0, 2_000)
    )
    interstate_factor: Amount = assumption(
        "Interstate adjustment factor",
        "The share of the constant that is earned in this state.",
        kind=columns.RATIO.places(2),
        example="0.65",
        usual=(0, 1),
    )
    net_premium_level: Positive | None = assumption(
        "Factor to current level, net",
        "Brings premium net of large deductible credits to current level. Left out, the manual year's on-level factor.",
        example="1.2445",
        fed_by="financial_calls",
        usual=(0.4, 2.5),
    )
    gross_premium_level: Positive | None = assumption(
        "Factor to current level, gross",
        "The same, for gross premium.",
        example="1.2449",
        fed_by="financial_calls",
        usual=(0.4, 2.5),
    )
    general_share: Share = assumption("General expense's share of the constant", example="0.5578")
    commission_share_of_production: Share = assumption(
        "Commission's share of production", "Of the rest of the constant.", example="0.65"
    )


class Block(Section):
    start: Annotated[int, Field(ge=0)] = assumption(
        "Discount block from", "In dollars of standard premium.", key="from", kind=columns.BOUND
    )
    discount: Provision = assumption("Discount", kind=columns.PERCENT.places(3))


class PremiumDiscount(Section):
    blocks: list[Block] = assumption(
        "Proposed discount table",
        "One block is from 0.",
        example="[{ from = 0, discount = 0.0 }, { from = 10_000, discount = 0.091 }]",
    )
    current_blocks: list[Block] | None = assumption("Current discount table", default=None, current_of="blocks")
    interstate_addition: Change = assumption(
        "Addition for interstate risks",
        "Further discount on risks in several states.",
        example="0.0060",
        usual=(-0.03, 0.03),
    )

    @model_validator(mode="after")
    def _blocks_cover_all_premium(self) -> Self:
        for name, blocks in (("blocks", self.blocks), ("current_blocks", self.current_blocks)):
            starts = [block.start for block in blocks or ()]
            if blocks is not None and (0 not in starts or len(set(starts)) < len(starts)):
                raise ValueError(f"{name} needs one block with from = 0, and no two with the same from")
        return self


class Uncollectible(Section):
    incomplete_years: Annotated[int, Field(ge=0)] = assumption(
        "Incomplete policy years",
        "The latest years, which are left out of the averages.",
        kind=columns.SETTING,
        example="1",
    )
    averages: list[Years] = assumption(
        "Averaging periods", "Shown beside the all-year average.", default=[], example="[5, 3]"
    )
    selected: Provision | None = assumption(
        "Selected uncollectible premium",
        "Left out, the all-year average.",
        default=None,
        example="0.0125",
        usual=_SMALL_SHARE,
        next_year=NextYear.REVIEW,
    )
    current: Provision | None = assumption(
        "Current uncollectible premium", default=None, example="0.0150", current_of="uncollectible_provision.selected"
    )
    valuation_date: date | None = assumption(
        "Pool data valued at", "A caption.", default=None, next_year=NextYear.MOVE_ON
    )


class Loading(Section):
    profit: Change | None = assumption(
        "Profit and contingencies",
        "A share of premium.",
        example="0.025",
        fed_by="profit",
        usual=(-0.15, 0.15),
        cause="Profit provision",
    )
    premium_tax: Provision = assumption("Premium tax", "A share of premium.", example="0.02", usual=_SMALL_SHARE)
    other_taxes: Provision = assumption("Other taxes", "A share of premium.", example="0.004", usual=(0, 0.035))
    fund: Provision = assumption(
        "Workers' compensation fund", "A share of premium.", example="0.025", usual=_SMALL_SHARE
    )
    assessment: Provision = assumption(
        "Assessment on losses", "A share of losses.", example="0.015", usual=_SMALL_SHARE
    )


class Expenses(Section):
    years: Years = assumption("Calendar years", "How many of the latest are taken from the expense call.", default=3)
    expense_constant: ExpenseConstant = assumption("Expense constant", next_year=NextYear.REVIEW)
    premium_discount: PremiumDiscount = assumption("Premium discount", next_year=NextYear.REVIEW)
    uncollectible: Uncollectible = assumption("Uncollectible premium")
    loading: Loading | None = assumption(
        "Expense loading",
        "With it, the other studies take their loss ratios and expense shares from this one.",
        default=None,
        next_year=NextYear.REVIEW,
    )
