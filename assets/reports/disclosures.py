"""Declares what the page on the data lists: where a filing leaves something out, and where the actuary may select."""

from ratebureau.output.results import Results
from ratebureau.reports.data_page import COMPROMISE, Omission, Section, Selection, data_page

OMISSIONS = (
    Omission(
        "excluded_carriers",
        "Carriers, from the policy year call",
        counted_as="carrier",
        key="financial_calls.exclude_carriers",
    ),
    Omission("excluded_link_ratios", "Link ratios, from the averages"),
    Omission("trend_exclusions", "Policy years, from the trend fits", key="indication.trend.{}.exclude_years"),
    Omission("triangle_years", "Policy years, from the unit averages", reason="status", unless="averaged_reports"),
)

TALLIES = ("left_out_claims", "left_out_exposures", "left_out_of_the_call")

SELECTIONS = (
    Selection("rate_level_changes", "residual_compromise", "residual_indicated", key=COMPROMISE),
    Selection("trend_fits", "selected", "indicated"),
    Selection("uncollectible_provision", "selected", "indicated", key="expenses.uncollectible.selected"),
    Selection(
        "experience_rating_parameters",
        "selected_accident_limit",
        "indicated_accident_limit",
        key="experience_rating.selected_accident_limit",
    ),
    Selection(
        "hazard_group_relativities",
        "selected",
        "indicated",
        typed="selected_relativities.relativity",
        key="inputs/selected_relativities/{}",
        reason="It is held to the limit on its change.",
    ),
    Selection(
        "loss_elimination_ratios",
        "selected_effect_on_losses",
        "indicated_effect_on_losses",
        typed="deductible_levels.selected_effect_on_losses",
        key="inputs/deductible_levels/{}",
    ),
    Selection(
        "loss_elimination_ratios",
        "selected_effect_on_rate",
        "indicated_effect_on_rate",
        typed="deductible_levels.selected_effect_on_rate",
        key="inputs/deductible_levels/{}",
    ),
    Selection("class_rate_targets", "target", "indicated", key="inputs/industry_group_targets/{}"),
    Selection("class_rate_selections", "rate", "unlimited"),
    Selection("development_factors", "selected", "average", but_for="tail"),
    Selection("selected_tails", "tail", "exponential", basis="selected"),
    Selection("unit_development", "selected", "average", basis="selected"),
)


def disclosures(results: Results) -> list[Section]:
    """Returns the sections of the page on the data."""
    return data_page(results, SELECTIONS, OMISSIONS, TALLIES)
