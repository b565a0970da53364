"""The [indication] section of filing.toml."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ratebureau import columns
from ratebureau.filing.section import (
    LARGE_CLAIM,
    NEAR_ONE,
    SMALL_CHANGE,
    Change,
    Limit,
    LossRatio,
    NextYear,
    PartShare,
    Positive,
    Section,
    Share,
    Year,
    Years,
    assumption,
)
from ratebureau.filing.settings import Excusing, Settings

_RATE = columns.CHANGE.places(3)
Basis = Literal["rates", "loss_costs"]


class Reform(Section):
    name: str = assumption("Name")
    indemnity: Positive = assumption("Effect on indemnity", "A factor.", usual=(0.4, 1.6))
    medical: Positive = assumption("Effect on medical", "A factor.", usual=(0.4, 1.6))
    effective_date: date | None = assumption(
        "Date of the reform",
        "It tells the reform from the rows of `benefit_levels`, and doesn't change its effect.",
        default=None,
        key="date",
    )


class TrendChange(Section):
    start: date = assumption("Date of the change", key="from")
    rate: Change | None = assumption("Given annual rate", default=None, usual=SMALL_CHANGE)
    add: Change | None = assumption("Addition to the previous rate", default=None, usual=SMALL_CHANGE)
    past_wage_trend: Change | None = assumption(
        "Past wage trend", "With `wage_trend`.", default=None, usual=SMALL_CHANGE
    )
    constant_wage_rate: Change | None = assumption(
        "Annual rate at constant wages", "With `wage_trend`.", default=None, usual=SMALL_CHANGE
    )
    wage_trend: Change | None = assumption("Wage trend", default=None, usual=SMALL_CHANGE)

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
    points: Annotated[int, Field(ge=2, le=100)] = assumption(
        "Points", "How many of the latest policy years are fitted.", kind=columns.SETTING, example="7"
    )
    selected: Change | None = assumption(
        "Selected trend",
        "An annual rate. Left out, the fitted one.",
        default=None,
        kind=_RATE,
        example="0.02",
        usual=(-0.15, 0.15),
        next_year=NextYear.REVIEW,
    )
    reason: str | None = assumption("Reason", "Printed beside the selected trend.", default=None)
    exclude_years: list[Year] = assumption(
        "Excluded years",
        "Policy years that are not fitted, as in `[2020]`. `points` still counts them, and the others keep their x.",
        default=[],
        next_year=NextYear.REVIEW,
    )
    current: Change | None = assumption("Current trend", default=None, kind=_RATE, current_of="trend_fits.selected")
    changes: list[TrendChange] = assumption(
        "Trend changes",
        "Each gives a new annual rate from a date.",
        default=[],
        example="[{ from = 2025-09-01, add = -0.018 }]",
        next_year=NextYear.REVIEW,
    )

    @field_validator("reason")
    @classmethod
    def _a_blank_reason_is_none(cls, reason: str | None) -> str | None:
        return (reason or "").strip() or None

    @model_validator(mode="after")
    def _changes_have_their_own_dates(self) -> Self:
        for first, second in pairwise(sorted(change.start for change in self.changes)):
            if first == second:
                raise ValueError(f"two changes start on {first}")
        return self


class Trends(Section):
    indemnity: Trend = assumption("Indemnity severity", cause="Severity trend")
    medical: Trend = assumption("Medical severity", cause="Severity trend")
    frequency: Trend = assumption("Claim frequency", cause="Frequency trend")

    def check_against(self, settings: Settings) -> None:
        effective = settings.effective_date
        for series, trend in self:
            for start in (change.start for change in trend.changes):
                if (start.year - 1, start.month, start.day) >= effective.timetuple()[:3]:
                    raise ValueError(
                        f"indication.trend.{series}.changes has a change from {start}, "
                        f"but trend runs only to one year after effective_date ({effective})"
                    )


class Indication(Excusing):
    basis: Basis = assumption(
        "Basis",
        "`loss_costs` is for a state that files no full rates. Its classes' rates are then loss costs.",
        default="rates",
    )
    experience_years: Years = assumption(
        "Years of experience", "How many of the latest policy years are averaged.", example="4"
    )
    year_weights: dict[Annotated[str, Field(pattern=r"^\d{4}$")], Annotated[float, Field(ge=0, le=1e12)]] | None = (
        assumption(
            "Year weights",
            "By policy year, as in `{ 2021 = 0, 2024 = 2 }`. A year that is left out weighs 1.",
            default=None,
            cause="Experience",
            next_year=NextYear.REVIEW,
        )
    )
    permissible_loss_and_lae_ratio: LossRatio | None = assumption(
        "Permissible loss and LAE ratio",
        example="0.7440",
        fed_by="expenses.loading",
        usual=(0.25, 1),
        cause="Expenses",
        next_year=NextYear.REVIEW,
    )
    excess_loss_factor: PartShare | None = assumption(
        "Excess loss factor",
        "The share of losses above the loss limit. Left out, it is 0 if the financial calls have no limit.",
        example="0.0709",
        fed_by="excess_losses",
        usual=(0, 0.35),
        cause="Excess losses",
        next_year=NextYear.REVIEW,
    )
    indemnity_share_of_excess: Share | None = assumption(
        "Indemnity's share of the excess",
        example="0.0624",
        fed_by="excess_losses",
        cause="Excess losses",
        next_year=NextYear.REVIEW,
    )
    loss_limit: Limit | None = assumption(
        "Loss limit",
        "A caption: the limit that the excess loss factor is for.",
        default=None,
        usual=LARGE_CLAIM,
        cause="Excess losses",
        next_year=NextYear.REVIEW,
    )
    loss_limit_before_reforms: Limit | None = assumption(
        "Loss limit before reforms",
        "A caption.",
        default=None,
        usual=LARGE_CLAIM,
        cause="Excess losses",
        next_year=NextYear.REVIEW,
    )
    benefit_change: Positive | None = assumption(
        "Effect of the benefit change",
        "A factor: the effect on this filing of a change that is not in `benefit_levels`. Write 1 if there is none.",
        fed_by="benefits",
        example="0.9983",
        usual=NEAR_ONE,
        next_year=NextYear.AWAIT,
        cause="Benefits",
    )
    benefit_change_date: date | None = assumption(
        "Date of the benefit change",
        "Next year the whole change joins `benefit_levels` at this date.",
        default=None,
        next_year=NextYear.CLEAR,
        cause="Benefits",
    )
    compromise_factor: Positive | None = assumption(
        "Compromise factor", "Left out, 1.", default=None, example="0.99135", usual=NEAR_ONE, next_year=NextYear.AWAIT
    )
    current_loss_cost_share: LossRatio | None = assumption(
        "Current loss cost share",
        "Loss costs as a share of today's rates. A filing of rates needs it. In a filing of loss costs, give it only "
        "if the premium is at full rates.",
        default=None,
        example="0.7574",
        usual=(0.25, 1),
        current_of="rate_level_changes.proposed_loss_cost_share",
        cause="Expenses",
    )
    proposed_loss_cost_share: LossRatio | None = assumption(
        "Proposed loss cost share",
        example="0.7688",
        fed_by="expenses.loading",
        usual=(0.25, 1),
        cause="Expenses",
        next_year=NextYear.REVIEW,
    )
    current_surcharge_offset: Positive | None = assumption(
        "Current surcharge offset",
        "Give both offsets, or neither.",
        default=None,
        example="0.9947",
        usual=NEAR_ONE,
        current_of="proposed_surcharge_offset",
    )
    proposed_surcharge_offset: Positive | None = assumption(
        "Proposed surcharge offset", default=None, example="0.9954", usual=NEAR_ONE, next_year=NextYear.REVIEW
    )
    reforms: list[Reform] = assumption(
        "Reforms",
        "Changes in the law that the experience doesn't yet reflect.",
        default=[],
        example='[{ name = "Fee schedule", indemnity = 1.0, medical = 0.826 }]',
        cause="Reforms",
        next_year=NextYear.REVIEW,
    )
    trend: Trends = assumption("Trend")

    def excuses(self, name: str, settings: Settings) -> bool:
        """Tells whether a key may be left out, though no section derives it.

        The benefit change may, and so may the expenses of a filing of loss costs, and the excess of unlimited losses.
        """
        if name == "benefit_change":
            return True
        if name in ("permissible_loss_and_lae_ratio", "proposed_loss_cost_share"):
            return self.basis == "loss_costs"
        is_unlimited = settings.at("financial_calls") is not None and not settings.at("financial_calls.loss_limit")
        is_of_excess = name in ("excess_loss_factor", "indemnity_share_of_excess")
        return is_of_excess and is_unlimited and self.excess_loss_factor is None

    @model_validator(mode="after")
    def _rates_have_a_loss_cost_share(self) -> Self:
        if self.basis == "rates" and self.current_loss_cost_share is None:
            raise ValueError('current_loss_cost_share is missing. Add it, or give basis = "loss_costs"')
        return self

    @model_validator(mode="after")
    def _offsets_come_together(self) -> Self:
        if (self.current_surcharge_offset is None) != (self.proposed_surcharge_offset is None):
            raise ValueError("give both current_surcharge_offset and proposed_surcharge_offset, or neither")
        return self
