"""A value that one study may take from another."""

from ratebureau.exhibits.tables import Rule


def agrees(given: str, derived: str, label: str) -> Rule:
    """The value that the filing gives wins, with a warning when the studies derive another."""
    return Rule(
        f"abs({given} - {derived}) < 0.00005 if given({given}) and given({derived}) else True",
        f"The given {label} differs from the derived one",
        "The given value is used. Leave it out to use the derived one.",
        severity="warning",
    )
