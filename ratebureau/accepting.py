"""Matches warnings with the entries of [[quality.accepted]]. Nothing here reads or writes a file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from ratebureau.filing.quality_settings import Accepted
from ratebureau.findings import Finding

_FILE = "filing.toml"


def accept(findings: Iterable[Finding], entries: Sequence[Accepted]) -> list[Finding]:
    """The same findings, with each accepted warning as a note that holds its reason.

    What other entries accepted before is a warning again.
    """
    raised = (replace(f, severity="warning", accepted="") if f.accepted else f for f in findings)
    return [replace(f, severity="note", accepted=why) if (why := reason_for(f, entries)) else f for f in raised]


def reason_for(finding: Finding, entries: Sequence[Accepted]) -> str:
    """That of the first entry that accepts the finding, or nothing."""
    if finding.severity != "warning":
        return ""
    return next((entry.reason for entry in entries if matches(entry, finding)), "")


def matches(entry: Accepted, finding: Finding) -> bool:
    return (
        kind_named(entry) == finding.edit.lower()
        and (entry.carrier is None or _code(entry.carrier) == _code(finding.carrier))
        and (entry.table is None or _extract(entry.table) == _extract(finding.table))
        and (entry.file is None or _is_file(entry.file.lower(), finding.file.lower()))
        and entry.row in (None, finding.row)
        and entry.column in (None, finding.column)
        and (entry.containing or "").lower() in finding.message.lower()
    )


def kind_named(entry: Accepted) -> str:
    return " ".join(entry.finding.lower().split())


def idle_entries(findings: Sequence[Finding], entries: Sequence[Accepted], is_whole: bool = True) -> list[Finding]:
    """A warning for each entry that accepts nothing. A run that stopped is not whole: it may lack the finding."""
    idle = []
    for number, entry in enumerate(entries, start=1):
        named = f'Entry {number} of [[quality.accepted]], "{entry.finding}",'
        if any(f.severity == "error" and matches(entry, f) for f in findings):
            message = f"{named} names an error, and only a warning can be accepted."
            idle.append(Finding("warning", "error not accepted", message, "Correct the data.", file=_FILE))
        elif is_whole and not any((f.severity == "warning" or f.accepted) and matches(entry, f) for f in findings):
            advice = "Remove it, or match it to the columns edit, carrier, table and file of findings.csv."
            idle.append(Finding("warning", "nothing to accept", f"{named} matches no warning.", advice, file=_FILE))
    return idle


def _code(carrier: str | int) -> str:
    return str(carrier).strip().lstrip("0")


def _extract(table: str) -> str:
    return re.sub(r"^raw_|(_profile)?(_changes)?$", "", table)


def _is_file(pattern: str, file: str) -> bool:
    return any(name == pattern or fnmatchcase(name, pattern) for name in (file, file.removeprefix("inputs/")))
