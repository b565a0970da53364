"""The section of filing.toml that says how deliveries are checked."""

from typing import Annotated

from pydantic import Field

from ratebureau.filing.section import Amount, PartShare, Positive, Section, Share


class Quality(Section):
    set_aside_share: PartShare = 0.0
    material_change: Positive = 0.10
    material_amount: Amount = 10_000
    large_swing: Positive = 0.50
    premium_tolerance: Positive = 0.25
    minimum_rows: Annotated[int, Field(ge=0)] = 1
    largest_empty_share: Share = 0.25
    largest_claim: Positive = 25_000_000
    largest_loss_ratio: Positive = 3.0
    largest_expense_ratio: Positive = 0.60
    largest_uncollectible_share: Share = 0.25
