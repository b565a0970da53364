"""Reads a table from inputs/ into a sheet."""

from dataclasses import dataclass, field
from typing import Any

from ratebureau.exhibits.frames import plain_rows
from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Input
from ratebureau.filing.folder import Filing
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.reader import listed, read_batches
from ratebureau.reading.source import FILE, ROW, Source

MOST_ROWS = 100_000


@dataclass
class Spellings:
    """A label is the same in any case. The first table to give one settles how it prints."""

    seen: dict[tuple[str, str], str] = field(default_factory=dict)

    def unify(self, table: Input, rows: list[dict[str, Any]]) -> None:
        for column in (*table.keys, *table.columns):
            if column.kind.type == "label":
                for label in sorted({row[column.name] for row in rows} - {None}):
                    self.seen.setdefault((column.name, label.casefold()), label)
                for row in rows:
                    if label := row[column.name]:
                        row[column.name] = self.seen[column.name, label.casefold()]


def read_input(filing: Filing, table: Input, spellings: Spellings) -> tuple[Sheet, list[Finding]]:
    """The sheet, and any warnings. Errors are raised, all together."""
    keys = [key.name for key in table.keys]
    paths = filing.inputs[table.name]
    rows: list[dict[str, Any]] = []
    findings: list[Finding] = []
    for path in paths:
        source = Source.of(filing, path, table.name, [*table.keys, *table.columns])
        try:
            for batch in read_batches(source, keys, table.total_rows):
                rows += [row | {FILE: source.file} for row in plain_rows(batch.sound)]
                findings += listed(batch.findings)
                if len(rows) + len(findings) > MOST_ROWS:
                    message = f"This table may have {MOST_ROWS:,} rows, and the file has more."
                    raise source.refusal("over a limit", message, "Check that it is the right file.")
        except FilingError as error:
            findings += error.findings
    spellings.unify(table, rows)
    findings += _repeats(table, keys, rows)
    if not rows and not table.optional and not any(f.severity == "error" for f in findings):
        findings.append(source.finding("error", "empty table", "The table has no rows.", "Add them."))
    if any(finding.severity == "error" for finding in findings):
        raise FilingError(*findings)
    ordered = in_order(table.keys, rows)
    sheet = Sheet.of(table, "supplied", table.columns, ordered)
    sheet.places = [(row[FILE], row[ROW]) for row in ordered]
    return sheet, findings


def _repeats(table: Input, keys: list[str], rows: list[dict[str, Any]]) -> list[Finding]:
    firsts: dict[tuple[Any, ...], dict[str, Any]] = {}
    findings = []
    for row in rows:
        key = tuple(row[name] for name in keys)
        if (first := firsts.setdefault(key, row)) is not row:
            where = f"row {first[ROW]}" + (f" of {first[FILE]}" if first[FILE] != row[FILE] else "")
            findings.append(
                Finding(
                    "error",
                    "repeated key",
                    f"This repeats {where}." if keys else f"The table takes one row, and {where} is it.",
                    "Keep one of them.",
                    table.name,
                    file=row[FILE],
                    row=row[ROW],
                    column=", ".join(keys),
                    value=", ".join(map(str, key)),
                )
            )
    return findings
