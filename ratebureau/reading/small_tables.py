"""Reads a table from inputs/ into a sheet."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ratebureau.exhibits.frames import plain_rows
from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Input
from ratebureau.filing.folder import Filing
from ratebureau.findings import FilingError, Finding, Severity
from ratebureau.reading.files import each_file
from ratebureau.reading.reader import listed, read_batches
from ratebureau.reading.source import FILE, ROW, Source
from ratebureau.reading.spellings import Spellings

__all__ = ["Spellings", "read_input"]

MOST_ROWS = 100_000

Row = dict[str, Any]


def read_input(filing: Filing, table: Input, spellings: Spellings) -> tuple[Sheet, list[Finding]]:
    """Reads a table's files, and returns its sheet and any warnings. Errors are raised, all together."""
    keys = [key.name for key in table.keys]
    findings: list[Finding] = []

    def read(source: Source) -> Iterator[Row]:
        count = 0
        for batch in read_batches(replace(source, key=keys), keys, table.total_rows):
            if (count := count + batch.rows_read) > MOST_ROWS:
                message = f"This table may have {MOST_ROWS:,} rows, and the file has more."
                raise source.refusal("over a limit", message, "Check that it is the right file.")
            findings.extend(listed(batch.findings))
            yield from (row | {FILE: batch.file} for row in plain_rows(batch.sound))

    rows = list(each_file(filing, table.name, [*table.keys, *table.columns], read, findings))
    findings += spellings.unify(table, rows)
    rows = _one_for_each_key(table, rows, findings)
    if not rows and not table.optional and not any(f.severity == "error" for f in findings):
        file = filing.relative(filing.inputs[table.name][0])
        findings.append(Finding("error", "empty table", "The table has no rows.", "Add them.", table.name, file=file))
    if any(finding.severity == "error" for finding in findings):
        raise FilingError(*findings)
    ordered = in_order(table.keys, rows)
    sheet = table.sheet("supplied", table.columns, ordered)
    sheet.places = [(row[FILE], row[ROW]) for row in ordered]
    return sheet, findings


def _one_for_each_key(table: Input, rows: list[Row], findings: list[Finding]) -> list[Row]:
    """Returns one row for each key. Two changes on one date are compounded, and any other repeat is an error."""
    keys, names = [key.name for key in table.keys], [column.name for column in table.columns]
    firsts: dict[tuple[Any, ...], Row] = {}
    same: dict[tuple[Any, ...], Row] = {}

    def say(severity: Severity, edit: str, message: str, advice: str) -> None:
        place = {"file": row[FILE], "row": row[ROW], "column": ", ".join(keys), "value": ", ".join(map(str, key))}
        findings.append(Finding(severity, edit, message, advice, table.name, **place))

    for row in rows:
        key = tuple(row[name] for name in keys)
        first, twin = firsts.setdefault(key, row), same.setdefault((*key, *(row[name] for name in names)), row)
        if first is row:
            continue
        # In another file or sheet, it is more likely another version of the table.
        if table.compounds and twin is row and first[FILE] == row[FILE]:
            firsts[key] = first | {name: _compounded(first[name], row[name]) for name in names}
            message = f"This change takes effect with that of row {first[ROW]}, and the two were compounded."
            say("note", "changes compounded", message, "If it corrects that row, keep only one.")
            continue
        earlier = first if twin is row else twin
        where = f"row {earlier[ROW]}" + (f" of {earlier[FILE]}" if earlier[FILE] != row[FILE] else "")
        message = f"This repeats {where}." if keys else f"The table takes one row, and {where} is it."
        both = " If both took effect, give their combined change in one row." * table.compounds
        say("error", "repeated key", message, f"Keep one of them.{both}")
    return list(firsts.values())


def _compounded(first: float, second: float) -> float:
    return float((1 + Decimal(repr(first))) * (1 + Decimal(repr(second))) - 1)
