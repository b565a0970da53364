"""The [benefits] section of filing.toml."""

from typing import Literal

from ratebureau.filing.section import Section, assumption


class Benefits(Section):
    applies_to: Literal["in_force", "new_and_renewal"] = assumption(
        "Applies to",
        "A change is by accident date, and so reaches policies in force, unless this is `new_and_renewal`.",
        default="in_force",
        example='"in_force"',
    )
