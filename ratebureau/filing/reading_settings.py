"""Declares the [reading] section of filing.toml, which settles what an input file leaves ambiguous."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Literal

from pydantic import field_validator

from ratebureau.filing.section import NextYear, Section, assumption

SHEET = ", sheet "  # Between a workbook's name and a sheet's, where several of its sheets are read.

Scale = float | dict[str, float]


class _Conventions(Section):
    encoding: str | None = assumption(
        "Text encoding",
        'Left out, it is UTF-8. Excel\'s CSV is `"cp1252"`, and SQL Server\'s Unicode text is `"utf-16"`.',
        default=None,
    )
    decimal_mark: Literal[".", ","] | None = assumption(
        "Decimal mark", "Left out, the file's own numbers show it.", default=None
    )
    date_order: Literal["month_first", "day_first", "year_first"] | None = assumption(
        "Order of a date's parts", "Left out, the month comes first unless the file shows otherwise.", default=None
    )
    day_numbers_from: Literal[1900, 1904, 1960, 1970] | None = assumption(
        "Year that day numbers count from",
        "For dates saved as numbers: 1900 from Excel, 1904 from older Mac workbooks, 1960 from SAS, 1970 from R.",
        default=None,
    )
    sheet: str | list[str] | None = assumption(
        "Sheets to read", "A name or a list. Left out, every visible sheet that holds the table is read.", default=None
    )
    ignore: list[str] = assumption(
        "Columns that change nothing",
        'The headings of unread columns that are not to be judged for what they say of the rows. `"titles"` stands '
        "for the titles.",
        default=[],
        example='["market"]',
    )

    def ignores(self, heading: str) -> bool:
        """Tells whether the actuary has said that an unread column doesn't change what the rows mean."""
        return heading.casefold() in map(str.casefold, self.ignore)

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError(f'"{name}" is not an encoding; try "utf-8", "utf-16" or "cp1252"') from None
        return name


class FileReading(_Conventions):
    scale: Scale | None = assumption(
        "Dollars in each unit of the file",
        "1000 for thousands, 0.01 for cents. It applies to every column of dollars, and never to counts or years. "
        "For some columns only, name them: `{ paid_medical = 1000 }`.",
        default=None,
        next_year=NextYear.REVIEW,
    )

    @field_validator("scale")
    @classmethod
    def _is_a_power_of_ten(cls, scale: Scale | None) -> Scale | None:
        for factor in scale.values() if isinstance(scale, dict) else [1 if scale is None else scale]:
            if not 0.001 <= factor <= 1e9 or Decimal(str(factor)).normalize().as_tuple().digits != (1,):
                raise ValueError("a scale is a power of ten, such as 1000 for thousands or 0.01 for cents")
        return scale


class Reading(_Conventions):
    columns: dict[str, dict[str, str | list[str]]] = assumption(
        "Carriers' own headings",
        'By table or extract: under `[reading.columns.unit_claims]`, `incurred_medical = ["MED_INC", "Med"]`.',
        default={},
    )
    files: dict[str, FileReading] = assumption(
        "Settings for some files",
        'By name or pattern, as in `[reading.files."inputs/unit_claims/10*.csv"]`. A later pattern wins.',
        default={},
    )

    def of(self, file: str) -> FileReading:
        """Returns the settings for one file, which is named from the filing folder."""
        chosen = self.model_dump(include=set(_Conventions.model_fields), exclude_none=True)
        for pattern, own in self.files.items():
            if names_file(pattern, file):
                chosen |= own.model_dump(exclude_defaults=True)
        return FileReading(**chosen)


def names_file(pattern: str, file: str) -> bool:
    """Tells whether a pattern matches a file, or the folder, archive or workbook that holds it."""
    pattern = pattern.lower().replace("\\", "/").removeprefix("./").rstrip("/")
    return any(name == pattern or fnmatchcase(name, pattern) for name in _holders(file.lower()))


def _holders(file: str) -> Iterator[str]:
    """Yields the names of a file and of all that holds it, each with and without its first folder."""
    for end in re.finditer(f"/|{SHEET}|$", file):
        yield (name := file[: end.start()])
        yield name.partition("/")[2]
