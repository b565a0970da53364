"""The expected loss rates of the unit data's own years, which a derived Table A is too late for."""

from dataclasses import replace

from assets.experience_rating import expected_losses
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet


def _unit_years(table_a: Sheet | None, expected_loss_adjustments: Sheet, table_a_years: Sheet) -> list[Row]:
    """Lists the years to rate on their own level. There are none if Table A or its adjustments are supplied."""
    is_derived = table_a and table_a.origin == expected_loss_adjustments.origin == "computed"
    return [{"policy_year": year} for year in table_a_years.distinct("unit_year")] if is_derived else []


def _groups(expected_loss_factors: Sheet) -> list[Row]:
    return [{"industry_group": group} for group in expected_loss_factors.distinct("industry_group")]


mod_loss_factors = replace(
    expected_losses.expected_loss_factors,
    title="Expected loss rate factors of the unit years",
    description="The factors of Exhibit R-2, for the years that this study rates, each on its own level.",
    exhibit="Exhibit M-7",
    rows=found_by(_groups) * found_by(_unit_years),
    aliases={"expected_loss_adjustments": "unit_loss_adjustments"},
    uses=["table_a"],
    optional=True,
    omitted_when_empty=True,
)

mod_loss_rates = replace(
    expected_losses.table_a,
    title="Expected loss rates of the unit years",
    exhibit="",
    rows=expected_losses.RATED_CLASSES * found_by(_unit_years),
    aliases={"expected_loss_factors": "mod_loss_factors"},
    uses=["table_a", "mod_loss_factors"],
    printed=False,
)
