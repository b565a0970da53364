"""One input file, what is wanted from it, and the cells that it turns out to hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from ratebureau.columns import Column
from ratebureau.filing.folder import Filing
from ratebureau.filing.reading_settings import FileReading
from ratebureau.findings import FilingError, Finding, Severity, suggest

ROW = "source_row"
FILE = "source_file"

MOST_COLUMNS = 2_000
MOST_LINE_BYTES = 1_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class Source:
    path: Path
    file: str  # As findings name it.
    table: str
    columns: Sequence[Column]
    reading: FileReading = field(default_factory=FileReading)
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    this_year: int = 2000  # Two-digit years are resolved against it.

    @classmethod
    def of(cls, filing: Filing, path: Path, table: str, columns: Sequence[Column]) -> "Source":
        reading, file = filing.settings.reading, filing.relative(path)
        named = reading.columns.get(table, {})
        aliases = {name: [own] if isinstance(own, str) else own for name, own in named.items()}
        source = cls(path, file, table, columns, reading.of(file), aliases, filing.settings.effective_date.year)
        known = [column.name for column in columns]
        for name in aliases.keys() - set(known):
            message = f"[reading.columns.{table}] in filing.toml names {name}, which is not one of its columns."
            raise source.refusal("fault in filing.toml", message, suggest(name, known))
        return source

    def finding(self, severity: Severity, edit: str, message: str, advice: str = "", **place: Any) -> Finding:
        return Finding(severity, edit, message, advice, self.table, file=self.file, **place)

    def refusal(self, edit: str, message: str, advice: str = "", **place: Any) -> FilingError:
        """A fault of the whole file. Nothing of it can be set aside."""
        return FilingError(self.finding("error", edit, message, advice, **place))

    def how_to_set(self, setting: str) -> str:
        return f'Set {setting} in filing.toml, under [reading] or under [reading.files."{self.file}"].'


@dataclass(frozen=True)
class Cells:
    """Some rows of a file, unparsed. Wanted columns have their own names, and ROW numbers the rows."""

    frame: pl.DataFrame
    delimiter: str = ""  # Empty where the format stores numbers as numbers.
    findings: Sequence[Finding] = ()  # An error among them marks its row as faulty.
    headings: Sequence[str] = ()  # All that the file has.


class Unreadable(Exception):
    """A cell that can't be read as its column's kind."""

    def __init__(self, message: str, advice: str = "") -> None:
        self.message, self.advice = message, advice


class Ambiguous(Exception):
    """A cell whose meaning turns on a convention that the file has not shown yet."""
