"""The whole of filing.toml as a typed model."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ratebureau.filing.quality_settings import Quality
from ratebureau.filing.reading_settings import Reading
from ratebureau.filing.record_settings import FinancialCalls, UnitStatistical
from ratebureau.filing.section import Section
from ratebureau.filing.study_settings import Deductibles, Expenses, ExperienceRating, HazardGroups, Indication


class Settings(Section):
    format_version: Literal[1] = 1
    state: Annotated[str, Field(min_length=1)]
    effective_date: date
    note: str = ""
    synthetic: bool = False
    filed: bool = False
    prior_filing: str | None = None
    awaiting: list[str] = Field(default_factory=list)  # Keys, files and rows that must be there before a run.
    review: list[str] = Field(default_factory=list)  # Keys and files that were carried over.

    deductibles: Deductibles | None = None
    hazard_groups: HazardGroups | None = None
    experience_rating: ExperienceRating | None = None
    expenses: Expenses | None = None
    indication: Indication | None = None

    unit_statistical: UnitStatistical | None = None
    financial_calls: FinancialCalls | None = None
    reading: Reading = Reading()
    quality: Quality = Quality()

    def as_stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    @model_validator(mode="after")
    def _trend_changes_fall_in_the_trend_period(self) -> Self:
        effective = self.effective_date
        for series, trend in self.indication.trend if self.indication else ():
            for start in (change.start for change in trend.changes):
                if (start.year - 1, start.month, start.day) >= effective.timetuple()[:3]:
                    raise ValueError(
                        f"indication.trend.{series}.changes has a change from {start}, "
                        f"but trend runs only to one year after effective_date ({effective})"
                    )
        return self

    @model_validator(mode="after")
    def _values_left_out_have_a_source(self) -> Self:
        fed = {
            "deductibles": ("permissible_loss_ratio", "variable_expenses"),
            "experience_rating": ("permissible_loss_ratio",),
            "indication": ("permissible_loss_and_lae_ratio", "proposed_loss_cost_share"),
        }
        missing = [
            f"{name}.{key}"
            for name, keys in fed.items()
            for key in keys
            if (section := getattr(self, name)) and getattr(section, key) is None
        ]
        if missing and not (self.expenses and self.expenses.loading):
            raise ValueError(f"give {' and '.join(missing)}, or add [expenses.loading] to derive the value")
        calls = self.financial_calls
        if self.indication and calls and calls.lae_ratio is None and not self.expenses:
            raise ValueError("give financial_calls.lae_ratio, or add [expenses] to derive it")
        return self
