"""The [[reasons]] of filing.toml: why an assumption has the value that it has."""

from typing import Annotated, Any

from pydantic import Field

from ratebureau.filing.section import Section, assumption

NONE = "none"  # The value of a key that is left out, or of a row that is not there.
ROW = "inputs/"


class Reason(Section):
    key: str = assumption(
        "Key",
        "A dotted key, such as `indication.compromise_factor`, or a row, such as `inputs/selected_relativities/A`.",
    )
    value: Any = assumption(
        "Value", 'The value that the reason is for, or `"none"`. The reason is not printed for any other.', default=None
    )
    reason: Annotated[str, Field(pattern=r"\S")] = assumption("Reason")
