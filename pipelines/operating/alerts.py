"""Words an alert. It names files, kinds of fault and carriers' totals, and never quotes a record."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from checks.changes import CHANGES, MATERIAL
from pipelines.runs.freshness import changes_since
from pipelines.runs.planning import MISSING_INPUT, MISSING_VALUE
from pipelines.runs.run import Outcome
from ratebureau.filing.hashing import Seen, changed_files
from ratebureau.findings import FilingError
from ratebureau.output.results import OUTPUT, FindingGroup, Results
from ratebureau.reports.comparison import moved_headlines

_WAITING = (MISSING_INPUT, MISSING_VALUE)
# Findings whose own words hold nothing from a record.
_QUOTABLE = (*_WAITING, MATERIAL, "fault in filing.toml", "cannot write", "out of memory", "output in use")
_MOST_LINES = 25


@dataclass(frozen=True)
class Alert:
    filing: str
    subject: str
    lines: Sequence[str]
    is_failure: bool = False

    @property
    def title(self) -> str:
        return f"{self.filing}: {self.subject}"


def alert_for_run(name: str, outcome: Outcome) -> Alert | None:
    previous, results = outcome.previous, outcome.results
    hashes = {file: seen.sha256 for file, seen in outcome.files.items()}
    files = _section("Files", changed_files(previous.hashes, hashes) if previous else [])
    if results is None:
        waiting = [str(found) for found in outcome.plan.waiting_for] if outcome.plan else []
        others = [group for group in outcome.errors if group.firsts[0].edit not in _WAITING]
        lines = [*files, *_section("Still needed", waiting), *_section("Faults", _findings(others))]
        lines.append("No headline figure has moved: nothing was published. See output/failed-run/findings.csv.")
        return Alert(name, "the run failed" if others else "waiting for data or values", lines, is_failure=True)
    changes = _findings([group for group in outcome.findings if group.firsts[0].edit == MATERIAL])
    checks = [
        f"{table}, {check.name}: {check.summary}"
        for table, step in outcome.steps.items()
        for check in step.checks
        if not check.passed and check.name != CHANGES
    ]
    if previous:
        figures = [f"{m.name}: {m.before} to {m.after}" for m in moved_headlines(previous, results)]
    else:
        figures = [f"{headline.label}: {headline.text}" for headline in results.headlines]
    if not (files or changes or checks or (previous and figures)):
        return None
    subject = "material changes" if changes else "rebuilt after a change" if files else "built, with warnings"
    lines = [
        *files,
        *_section("Material changes", changes),
        *_section("Headline figures", figures or ["None moved."]),
        *_section("Checks that warn", checks),
    ]
    return Alert(name, subject, lines)


def alert_for_filed(folder: Path, files: Mapping[str, Seen]) -> Alert | None:
    changes = ["Its output can't be read."]
    with suppress(FilingError):
        changes = changes_since(Results.load(folder / OUTPUT), folder, files)
    lines = [*_section("Files", changes), "It is marked as filed, so it was not rebuilt."]
    return Alert(folder.name, "a filed filing has changed", lines, is_failure=True) if changes else None


def _findings(groups: Sequence[FindingGroup]) -> list[str]:
    return [line for group in groups for line in _lines(group)]


def _lines(group: FindingGroup) -> Iterator[str]:
    first = group.firsts[0]
    if first.edit in _QUOTABLE:
        yield from (found.message for found in group.firsts)
        if group.count > len(group.firsts):
            yield f"and {group.count - len(group.firsts):,} more, in findings.csv"
    else:
        places = dict.fromkeys(filter(None, (found.file or found.table for found in group.firsts)))
        yield f"{first.edit} ({group.count:,}){' in ' * bool(places)}{', '.join(places)}"


def _section(title: str, lines: Sequence[str]) -> list[str]:
    more = [f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
    return [f"{title}:", *(f"- {line}" for line in [*lines[:_MOST_LINES], *more])] if lines else []
