"""Rules that several studies share."""

from ratebureau.exhibits.tables import Rule


def agrees(given: str, derived: str, label: str) -> Rule:
    """The value that the filing gives wins, with a warning when the studies derive another."""
    return Rule(
        f"abs({given} - {derived}) < 0.00005 if given({given}) and given({derived}) else True",
        f"The given {label} differs from the derived one",
        "The given value is used. Leave it out to use the derived one.",
        severity="warning",
    )


def no_year_missing(table: str, year: str) -> Rule:
    years = f"{table}({year}=ANY).{year}"
    return Rule(
        f"{year} - min({years}) + 1 == count({years}) if {year} == max({years}) else True",
        "An earlier year is missing",
        "The averages are of the years that are there.",
        "warning",
    )
