"""The section of filing.toml that settles what an input file leaves ambiguous."""

from pydantic import Field

from ratebureau.filing.section import Section


class Reading(Section):
    columns: dict[str, dict[str, str | list[str]]] = Field(default_factory=dict)
