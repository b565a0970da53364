"""What becomes of each assumption and each table when a filing is rolled forward."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.settings import Settings
from ratebureau.output.figures import as_text, plain

_SERIES = ("indemnity", "medical", "frequency")

MOVED_ON = (
    "effective_date",
    "unit_statistical.latest_policy_year",
    "expenses.uncollectible.valuation_date",
    "hazard_groups.benefit_level_date",
)
ONE_OFFS = ("indication.benefit_change", "indication.compromise_factor")
NOT_CARRIED = (*ONE_OFFS, "indication.benefit_change_date")

# Judgements, and amounts that belong to a year. The other keys describe the method.
SELECTIONS = (
    "note",
    *(f"indication.trend.{series}.{key}" for series in _SERIES for key in ("selected", "changes")),
    *(
        f"{section}.{key}"
        for section, keys in {
            "indication": "permissible_loss_and_lae_ratio excess_loss_factor indemnity_share_of_excess "
            "loss_limit proposed_loss_cost_share proposed_surcharge_offset reforms",
            "expenses": "expense_constant premium_discount uncollectible.selected loading",
            "experience_rating": "permissible_loss_ratio annual_eligibility_premium average_serious_claim "
            "selected_accident_limit",
            "hazard_groups": "indemnity_trend medical_trend benefit_level_date",
            "deductibles": "per_occurrence_factor processing_expense permissible_loss_ratio fixed_expenses "
            "variable_expenses",
            "financial_calls": "loss_limit tail lae_ratio expected_loss_ratio exclude_carriers",
        }.items()
        for key in keys.split()
    ),
)

# Histories, reference tables and selections. Every other input is the year's own.
CARRIED_TABLES = (
    "benefit_levels",
    "carriers",
    "classes",
    "countrywide_costs",
    "countrywide_loss_distribution",
    "countrywide_premium",
    "countrywide_severities",
    "deductible_levels",
    "industry_group_ratios",
    "major_thresholds",
    "medical_tail_factors",
    "premium_adjustments",
    "rate_levels",
    "selected_link_ratios",
    "selected_relativities",
    "wcstat_layout",
)

# A table's columns of current values, each with the result that fills it.
_CURRENT_COLUMNS = {
    "deductible_levels": {
        "current_loss_elimination_ratio": ("loss_elimination_ratios", "loss_elimination_ratio"),
        "current_premium_credit": ("loss_elimination_ratios", "premium_credit"),
    },
    "industry_group_ratios": {"current_ratio": ("industry_group_changes", "proposed_ratio")},
}


def a_year_on(value: date | int) -> date | int:
    if isinstance(value, int):
        return value + 1
    return date(value.year + 1, value.month, min(value.day, 28) if value.month == 2 else value.day)


def current_values(settings: Settings, sheets: Mapping[str, Sheet]) -> Iterator[tuple[str, Any]]:
    """This year's proposals, under next year's keys for current values."""
    if indication := settings.indication:
        yield (
            "indication.current_loss_cost_share",
            sheets["rate_level_changes"].value("proposed_loss_cost_share"),
        )
        if indication.proposed_surcharge_offset:
            yield "indication.current_surcharge_offset", indication.proposed_surcharge_offset
        fits = sheets["trend_fits"]
        for series in _SERIES:
            yield f"indication.trend.{series}.current", fits.value("selected", fits.index[(series,)])
    if expenses := settings.expenses:
        yield "expenses.uncollectible.current", sheets["uncollectible_provision"].value("selected")
        blocks = [{"from": b.start, "discount": b.discount} for b in expenses.premium_discount.blocks]
        yield "expenses.premium_discount.current_blocks", blocks
    if settings.experience_rating:
        limit = sheets["experience_rating_parameters"].value("selected_accident_limit")
        yield "experience_rating.current_accident_limit", round(limit)


def current_tables(sheets: Mapping[str, Sheet]) -> Iterator[tuple[str, list[dict[str, str]]]]:
    """The input tables that hold current values, as rows of text."""
    if sheet := sheets.get("hazard_group_relativities"):
        groups = sheet.distinct("hazard_group")
        rows = [{"hazard_group": g, "relativity": sheet.value("selected", sheet.index[(g,)])} for g in groups]
        yield "current_relativities", [_as_text(row) for row in rows]
    for name, columns in _CURRENT_COLUMNS.items():
        if sheet := sheets.get(name):
            rows = [{column: sheet.value(column, row) for column in sheet.headings} for row in sheet.index.values()]
            for key, row in zip(sheet.rows, rows, strict=True):
                row |= {new: sheets[t].value(old, sheets[t].index[key]) for new, (t, old) in columns.items()}
            yield name, [_as_text(row) for row in rows]


def _as_text(row: Mapping[str, Any]) -> dict[str, str]:
    return {
        column: "" if value is None else as_text(value) if isinstance(value, str) else plain(value, 0)
        for column, value in row.items()
    }
