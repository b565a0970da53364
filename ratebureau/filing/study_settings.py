"""The five studies' sections of filing.toml."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ratebureau.filing.section import Amount, Change, PartShare, Positive, Section, Share, Years

LossRatio = Annotated[float, Field(gt=0, le=2)]
Step = Annotated[float, Field(ge=0.0001, lt=1)]


class Deductibles(Section):
    per_occurrence_factor: Positive
    processing_expense: Amount
    permissible_loss_ratio: LossRatio | None = None
    fixed_expenses: PartShare | None = None
    variable_expenses: PartShare | None = None
    unit_years: Years | None = None


class HazardGroups(Section):
    indemnity_trend: Change
    medical_trend: Change
    full_credibility_claims: Positive
    minimum_relativity: Amount
    maximum_relativity: Positive
    benefit_level_date: date | None = None
    unit_years: Years | None = None

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.minimum_relativity > self.maximum_relativity:
            raise ValueError("minimum_relativity is above maximum_relativity")
        return self


class ExperienceRating(Section):
    permissible_loss_ratio: LossRatio | None = None
    annual_eligibility_premium: Positive
    experience_years: Years
    minimum_credibility: Step
    credibility_step: Step
    single_accident_swing: Positive
    average_serious_claim: Positive
    self_rating_multiple: Positive
    accident_limit_share: Annotated[float, Field(gt=0, le=1)]
    selected_accident_limit: Positive | None = None
    current_accident_limit: Positive | None = None
    unit_years: Years | None = None

    @model_validator(mode="after")
    def _first_interval_ends(self) -> Self:
        if self.minimum_credibility + self.credibility_step / 2 >= 1:
            raise ValueError("minimum_credibility plus half of credibility_step must be below 1")
        return self


class ExpenseConstant(Section):
    amount: Amount
    interstate_factor: Amount
    net_premium_level: Positive
    gross_premium_level: Positive
    general_share: Share
    commission_share_of_production: Share


class Block(Section):
    start: Annotated[int, Field(ge=0, alias="from")]
    discount: PartShare


class PremiumDiscount(Section):
    blocks: list[Block]
    current_blocks: list[Block] | None = None
    interstate_addition: Change

    @model_validator(mode="after")
    def _blocks_cover_all_premium(self) -> Self:
        for name, blocks in (("blocks", self.blocks), ("current_blocks", self.current_blocks)):
            starts = [block.start for block in blocks or ()]
            if blocks is not None and (0 not in starts or len(set(starts)) < len(starts)):
                raise ValueError(f"{name} needs one block with from = 0, and no two with the same from")
        return self


class Uncollectible(Section):
    incomplete_years: Annotated[int, Field(ge=0)]
    averages: list[Years] = Field(default_factory=list)
    selected: PartShare | None = None
    current: PartShare | None = None
    valuation_date: date | None = None


class Loading(Section):
    profit: Change
    premium_tax: PartShare
    other_taxes: PartShare
    fund: PartShare
    assessment: PartShare


class Expenses(Section):
    years: Years = 3
    expense_constant: ExpenseConstant
    premium_discount: PremiumDiscount
    uncollectible: Uncollectible
    loading: Loading | None = None


class Reform(Section):
    name: str
    indemnity: Positive
    medical: Positive


class TrendChange(Section):
    start: Annotated[date, Field(alias="from")]
    rate: Change | None = None
    add: Change | None = None
    past_wage_trend: Change | None = None
    constant_wage_rate: Change | None = None
    wage_trend: Change | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        forms = ({"rate"}, {"add"}, {"past_wage_trend", "wage_trend"}, {"constant_wage_rate", "wage_trend"})
        if self.model_fields_set - {"start"} not in forms:
            raise ValueError(
                "a trend change takes exactly one of: rate; add; past_wage_trend with wage_trend; "
                "constant_wage_rate with wage_trend"
            )
        return self


class Trend(Section):
    points: Annotated[int, Field(ge=2, le=100)]
    selected: Change | None = None
    current: Change | None = None
    changes: list[TrendChange] = Field(default_factory=list)

    @model_validator(mode="after")
    def _changes_have_their_own_dates(self) -> Self:
        for first, second in pairwise(sorted(change.start for change in self.changes)):
            if first == second:
                raise ValueError(f"two changes start on {first}")
        return self


class Trends(Section):
    indemnity: Trend
    medical: Trend
    frequency: Trend


class Indication(Section):
    experience_years: Years
    permissible_loss_and_lae_ratio: LossRatio | None = None
    excess_loss_factor: PartShare
    indemnity_share_of_excess: Share
    loss_limit: Positive | None = None
    loss_limit_before_reforms: Positive | None = None
    benefit_change: Positive | None = None
    benefit_change_date: date | None = None
    compromise_factor: Positive | None = None
    current_loss_cost_share: LossRatio
    proposed_loss_cost_share: LossRatio | None = None
    current_surcharge_offset: Positive | None = None
    proposed_surcharge_offset: Positive | None = None
    reforms: list[Reform] = Field(default_factory=list)
    trend: Trends

    @model_validator(mode="after")
    def _offsets_come_together(self) -> Self:
        if (self.current_surcharge_offset is None) != (self.proposed_surcharge_offset is None):
            raise ValueError("give both current_surcharge_offset and proposed_surcharge_offset, or neither")
        return self
