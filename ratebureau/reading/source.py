"""Describes an input file, what is wanted from it, and the limits that it must keep to."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from ratebureau.columns import Column
from ratebureau.filing.folder import Filing
from ratebureau.filing.reading_settings import FileReading, Reading
from ratebureau.findings import FilingError, Finding, Severity, suggest

ROW = "source_row"
FILE = "source_file"

MOST_COLUMNS = 2_000
MOST_LINE_BYTES = 1_000_000
MOST_TITLE_ROWS = 100
MOST_FAULTY_ROWS = 10_000

ASK_AGAIN = "Ask for the file again, or copy it again."


@dataclass(frozen=True)
class Source:
    """Holds one input file, the columns that are wanted from it, and its settings."""

    path: Path
    file: str  # As findings name it.
    table: str
    columns: Sequence[Column]
    reading: FileReading = field(default_factory=FileReading)
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    this_year: int = 2000  # Two-digit years are resolved against it.
    most_faulty: int = MOST_FAULTY_ROWS
    state: str = ""  # The filing's.
    key: Sequence[str] = ()  # The columns that no two rows should share.
    settings: Reading | None = None  # Of all files, for the sheets or files within this one.

    @classmethod
    def of(cls, filing: Filing, path: Path, table: str, columns: Sequence[Column]) -> "Source":
        """Describes one of a filing's files, with the settings that filing.toml gives it."""
        reading, file = filing.settings.reading, filing.relative(path)
        named = reading.columns.get(table, {})
        aliases = {name: [own] if isinstance(own, str) else own for name, own in named.items()}
        year = filing.settings.effective_date.year
        source = cls(
            path, file, table, columns, reading.of(file), aliases, year, state=filing.settings.state, settings=reading
        )
        known = [column.name for column in columns]
        for name in aliases.keys() - set(known):
            message = f"[reading.columns.{table}] in filing.toml names {name}, which is not one of its columns."
            raise source.refusal("fault in filing.toml", message, suggest(name, known))
        return source

    @property
    def required(self) -> list[Column]:
        """Lists the columns that the file must have."""
        return [column for column in self.columns if not column.optional]

    @property
    def section(self) -> str:
        """Gives the heading in filing.toml under which this file's own settings go."""
        return f"[reading.files.{json.dumps(self.file, ensure_ascii=False)}]"

    def renamed(self, file: str, path: Path | None = None) -> "Source":
        """Returns the source of a sheet in this workbook, or of a file in this archive."""
        reading = self.settings.of(file) if self.settings else self.reading
        return replace(self, file=file, path=path or self.path, reading=reading)

    def finding(self, severity: Severity, edit: str, message: str, advice: str = "", **place: Any) -> Finding:
        """Makes a finding about this file."""
        return Finding(severity, edit, message, advice, self.table, file=self.file, **place)

    def refusal(self, edit: str, message: str, advice: str = "", **place: Any) -> FilingError:
        """Makes the error for a fault of the whole file, none of which can then be set aside."""
        return FilingError(self.finding("error", edit, message, advice, **place))

    def how_to_set(self, setting: str) -> str:
        """Words the advice to give a setting for this file alone."""
        return f"Set {setting} in filing.toml, under {self.section}."


@dataclass(frozen=True)
class Cells:
    """Holds some rows before they are read as values. Wanted columns have their own names, and ROW numbers the rows."""

    frame: pl.DataFrame
    findings: Sequence[Finding] = ()  # An error among them marks its row as faulty.


class Unreadable(Exception):
    """Says that a cell can't be read as its column's kind, and what to do about it."""

    def __init__(self, message: str, advice: str = "") -> None:
        self.message, self.advice = message, advice


class Ambiguous(Exception):
    """Says that a cell's meaning depends on a convention that the file has not shown yet."""


def in_words(items: Sequence[object], most: int = 6) -> str:
    """Lists items in words, as in "3, 4 and 9" or "3, 4 and 20 more"."""
    words = [*map(str, items[:most]), *[f"{len(items) - most:,} more"] * (len(items) > most)]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def rows_are(rows: Sequence[int]) -> str:
    """Starts a sentence about some rows, as in "Row 3 is" or "Rows 3 and 4 are"."""
    return f"Row {rows[0]} is" if len(rows) == 1 else f"Rows {in_words(rows)} are"
