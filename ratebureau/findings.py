"""Defines what a run has to tell its user about their data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal

Severity = Literal["error", "warning", "note"]
# The kinds of error that mean only that something has not arrived.
MISSING_INPUT, MISSING_VALUE = "missing input", "awaited value"
DUE = "deliveries_due"  # The table whose findings are about a delivery as a whole.


@dataclass(frozen=True)
class Finding:
    """One fault or remark. An error stops the filing; a warning or a note doesn't."""

    severity: Severity
    edit: str  # The kind of fault in a few fixed words. It quotes no data, so an alert may carry it.
    message: str
    advice: str = ""
    table: str = ""
    carrier: str = ""
    file: str = ""  # Relative to the filing folder.
    row: int | None = None  # As an editor or a spreadsheet numbers it.
    column: str = ""
    value: str = ""
    dollars: float | None = None  # The amount at stake, where it is known.
    # These two are set when a run's findings are listed, and make a note of the finding.
    cause: str = ""  # The kind of the finding that this one follows from.
    accepted: str = ""  # The actuary's reason for accepting a warning.

    @property
    def anonymous(self) -> "Finding":
        """Returns the finding without the value that it quotes of a claim or a policy. It is still confidential."""
        is_personal = self.table.removeprefix("raw_").startswith(("unit_", "wcstat", "large_claims"))
        return replace(self, value="", dollars=None) if is_personal and self.row is not None else self

    @property
    def place(self) -> str:
        """Says where the finding is: its file or table, row, column and value."""
        parts = (
            self.file or self.table,
            f"row {self.row}" if self.row is not None else "",
            f"column {self.column}" if self.column else "",
            f"value '{self.value}'" if self.value else "",
        )
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        text = f"{self.message} {self.advice}".strip()
        return f"{self.place}: {text}" if self.place else text


class FilingError(Exception):
    """Something the user can put right. It is shown without a traceback."""

    def __init__(self, *findings: Finding | str) -> None:
        self.findings = tuple(
            Finding("error", "cannot run", found) if isinstance(found, str) else found for found in findings
        )
        super().__init__("\n".join(map(str, self.findings)))


@dataclass(frozen=True)
class CheckResult:
    """The outcome of one named check of one table. The summary quotes no claim-level data."""

    name: str
    passed: bool
    summary: str


def suggest(name: str, known: Iterable[str], list_all: bool = True) -> str:
    """Writes a sentence that offers the nearest of the known names, or else lists them."""
    names = sorted(set(known))
    if near := get_close_matches(name.lower(), names, n=3):
        return f"Did you mean {' or '.join(near)}?"
    more = ", …" if len(names) > 12 else "."
    return f"Choose from {', '.join(names[:12])}{more}" if names and list_all else ""
