"""Rules that several studies share."""

from typing import Final

from ratebureau.exhibits.tables import Rule

IN_THOUSANDS = "If the amounts are in thousands, give scale = 1000 under [reading.files]."
# A condition for a table that may be in a filing with no indication.
OF_LOSS_COSTS = "given(indication_assumptions.basis) and indication_assumptions.basis == 'loss_costs'"
_GAP: Final = ("An earlier year is missing", "The averages are of the years that are there.", "warning")

NO_POLICY_YEAR_MISSING = Rule(
    "policy_year - min(this(policy_year=ANY).policy_year) == count(earlier(this(policy_year=ANY).policy_year))",
    *_GAP,
    once=True,
)
NO_CALENDAR_YEAR_MISSING = Rule(
    "calendar_year - min(this(calendar_year=ANY).calendar_year)"
    " == count(earlier(this(calendar_year=ANY).calendar_year))",
    *_GAP,
    once=True,
)

# For a derivation that develops unit claims. The call's own method may use paid losses alone.
INCURRED_TAILS_ARE_CHOSEN = Rule(
    "count(own.measure for own in selected_tails(measure=ANY) if own.basis == 'none'"
    " and own.measure in ('incurred_indemnity', 'incurred_medical')) == 0"
    " or count(own.report for own in unit_development(injury_type=ANY, measure=ANY) if own.basis == 'selected'"
    " and own.report == max(unit_development(injury_type=ANY, measure=ANY).report)) >= 15",
    "Unit claims develop by the call's incurred losses, and no tail is chosen for those",
    "Give incurred_indemnity and incurred_medical in financial_calls.tail. Write 1 for no tail.",
    once=True,
    quotes=(
        "selected_tails(measure='incurred_indemnity').inverse_power",
        "selected_tails(measure='incurred_medical').inverse_power",
    ),
)


def agrees(condition: str, label: str) -> Rule:
    """Makes the rule that warns when the filing gives one value and the studies derive another."""
    advice = "The given value is used. Leave it out to use the derived one."
    return Rule(condition, f"The given {label} differs from the derived one", advice, "warning")
