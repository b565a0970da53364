"""The section of filing.toml that settles what an input file leaves ambiguous."""

from fnmatch import fnmatchcase
from typing import Literal

from pydantic import Field, field_validator

from ratebureau.filing.section import Section


class FileReading(Section):
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["month_first", "day_first"] | None = None
    sheet: str | None = None

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except LookupError:
            raise ValueError(f'"{name}" is not an encoding; try "utf-8", "utf-16" or "cp1252"') from None
        return name


class Reading(FileReading):
    columns: dict[str, dict[str, str | list[str]]] = Field(default_factory=dict)
    files: dict[str, FileReading] = Field(default_factory=dict)

    def of(self, file: str) -> FileReading:
        """The settings for one file, named from the filing folder. A later pattern wins."""
        chosen = self.model_dump(include=set(FileReading.model_fields), exclude_none=True)
        names = (file.lower(), file.lower().partition("/")[2])
        for pattern, own in self.files.items():
            if any(name == pattern.lower() or fnmatchcase(name, pattern.lower()) for name in names):
                chosen |= own.model_dump(exclude_none=True)
        return FileReading(**chosen)
