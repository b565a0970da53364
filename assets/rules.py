"""Rules that several studies share."""

from typing import Final

from ratebureau.exhibits.tables import Rule

IN_THOUSANDS = "If the amounts are in thousands, give scale = 1000 under [reading.files]."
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


def agrees(condition: str, label: str) -> Rule:
    """Makes the rule that warns when the filing gives one value and the studies derive another."""
    advice = "The given value is used. Leave it out to use the derived one."
    return Rule(condition, f"The given {label} differs from the derived one", advice, "warning")
