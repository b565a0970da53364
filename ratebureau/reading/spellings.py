"""Gives a label one spelling in all of a filing's tables, and finds those that are a slip of the keyboard apart."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from ratebureau.columns import Column
from ratebureau.exhibits.tables import Input
from ratebureau.findings import FilingError, Finding, Severity
from ratebureau.reading.headers import squeezed
from ratebureau.reading.source import FILE, ROW

MOST_LABELS = 200  # Exhibits have a row or a column for each.


@dataclass(frozen=True)
class _Use:
    """Records where a table first uses a label, and how often it does."""

    label: str
    table: str
    file: str
    row: int
    count: int


@dataclass
class Spellings:
    """Remembers the labels so far. Case doesn't matter, and the first table to give a label settles how it prints."""

    seen: dict[str, dict[str, _Use]] = field(default_factory=dict)  # By column, then by label in lower case.

    def unify(self, table: Input, rows: list[dict[str, Any]]) -> list[Finding]:
        """Respells the rows' labels in place, and returns a finding for each that looks misspelt."""
        findings: list[Finding] = []
        for column in (*table.keys, *table.columns):
            if column.kind.type == "label":
                seen = self.seen.setdefault(column.name, {})
                for key, use in _uses(table, column, rows).items():
                    if key not in seen:
                        findings += [] if column.kind.choices else _slips(column, use, list(seen.values()))
                        seen[key] = use
                for row in rows:
                    if label := row[column.name]:
                        row[column.name] = seen[label.casefold()].label
        return findings


def _uses(table: Input, column: Column, rows: list[dict[str, Any]]) -> dict[str, _Use]:
    labelled = [row for row in rows if row[column.name]]
    counts = Counter(row[column.name].casefold() for row in labelled)
    if len(counts) > MOST_LABELS:
        message = f"The column has {len(counts):,} different labels, and the limit is {MOST_LABELS}."
        advice = "Check that it is the right column, or group them."
        raise FilingError(
            Finding("error", "over a limit", message, advice, table.name, file=rows[0][FILE], column=column.name)
        )
    uses: dict[str, _Use] = {}
    for row in sorted(labelled, key=lambda row: row[column.name]):
        key = (label := row[column.name]).casefold()
        uses.setdefault(key, _Use(label, table.name, row[FILE], row[ROW], counts[key]))
    return uses


def _slips(column: Column, use: _Use, others: list[_Use]) -> Iterator[Finding]:
    """Yields a finding if a label is nearly the same as another, or as one of the usual ones."""

    def finding(severity: Severity, wrong: _Use, message: str, right: str) -> Finding:
        place: dict[str, Any] = {"file": wrong.file, "row": wrong.row, "column": column.name, "value": wrong.label}
        return Finding(severity, "misspelt label", message, f"Did you mean {right}?", wrong.table, **place)

    known = column.kind.known
    for other in others:
        if _is_slip(use.label, other.label):
            # The usual spelling is right, or else that of the earlier table, or else the commoner.
            wrong, right = sorted((use, other), key=lambda u: (u.label in known, u.table != use.table, u.count))
            message = f"This is nearly, but not quite, the label in row {right.row} of {right.file}."
            yield finding("error", wrong, message, right.label)
            return
    for usual in known:
        if _is_slip(use.label, usual) and use.label.casefold().rstrip("s") != usual.rstrip("s"):
            yield finding("warning", use, "This is nearly one of the usual labels.", usual)


def _is_slip(one: str, other: str) -> bool:
    """Tells whether two labels differ by a slip. A number or a short word, as in "Group II", is meant to differ."""
    words = [re.findall(r"[^\W\d_]+|\d+|[-+<>]$", label.casefold().replace("&", " and ")) for label in (one, other)]
    if one == other or max(len(one), len(other)) > 100 or min(len(squeezed(one)), len(squeezed(other))) < 4:
        return False
    if "".join(words[0]) == "".join(words[1]):
        return not re.search(r"[\d<>]", one + other)
    if len(words[0]) != len(words[1]):
        return False
    pairs = [pair for pair in zip(*words, strict=True) if pair[0] != pair[1]]
    if len(pairs) != 1 or not all(word.isalpha() and word.strip("ivx") for word in pairs[0]):
        return False
    short, long = sorted(pairs[0], key=len)
    if len(long) < 5 or (long.endswith(short) and len(long) - len(short) > 1):  # As "skilled" and "unskilled".
        return False
    shared = sum(block.size for block in SequenceMatcher(None, short, long).get_matching_blocks())
    return len(long) - shared <= 1 + (len(long) > 9)
