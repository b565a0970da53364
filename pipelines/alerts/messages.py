"""Writes the text of an alert: what needs doing, then what moved most, then why. It never quotes a record."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from checks.changes import CHANGES, MATERIAL
from pipelines.build.freshness import changes_since
from pipelines.build.publish import CHANGED_MEANWHILE
from pipelines.build.run import AWAITED, CANNOT_WRITE, Outcome
from pipelines.workspace.awaited import carriers
from pipelines.workspace.journal import Alert, Run, State
from ratebureau.filing.hashing import Seen, changed_files, hashes_of
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.output.publishing import IN_THE_WAY, IN_USE
from ratebureau.output.results import OUTPUT, FindingGroup, Results
from ratebureau.reports.comparison import moved_headlines

# Findings whose own words hold nothing from a record.
QUOTABLE = (
    *(*AWAITED, MATERIAL, IN_USE, IN_THE_WAY, CANNOT_WRITE, CHANGED_MEANWHILE),
    *("fault in filing.toml", "out of memory", "last year's data", "rates in force have changed", "void sign-off"),
)
_QUOTABLE_TABLE = "deliveries_due"
_CARRIED_OVER = "carried over"
_MOST_LINES = 25
_TROUBLED = (State.FAILED, State.INTERRUPTED, State.KILLED)


def alert_for_failure(run: Run, outcome: Outcome, before: State | None) -> Alert:
    """Returns the alert of a run that published nothing. `before` is how the run before it ended."""
    lines = [
        *_section("Faults", run.faults),
        *_section("Still needed", run.awaited),
        *["The last run's faults are put right."] * (before == State.FAILED and not run.faults),
        *_review_section(outcome.plan.filing.settings.review if outcome.plan else []),
        "No headline figure has moved: nothing was published. See output/failed-run/findings.csv.",
        *_section("Files", _changed_files(outcome)),
    ]
    if run.faults:
        return Alert(run.filing, "the run failed", lines, "failure")
    return Alert(run.filing, "waiting for data or values", lines)


def alert_for_refused_roll(run: Run, prior: str) -> Alert:
    """Returns the alert of a run that could not make next year's folder. It names this year's, which has the fault."""
    lines = [*_section("Faults", run.faults), f"Next year's filing is made as soon as {prior} is put right."]
    return Alert(prior, "it could not be rolled forward", lines, "failure")


def alert_for_results(name: str, outcome: Outcome, results: Results, before: State | None) -> Alert | None:
    """Returns the alert of a run that publishes, or None if there is nothing to say."""
    assumed, previous = results.manifest["assumptions"], outcome.previous
    review = assumed.get("review", [])
    changes = fault_lines([group for group in outcome.findings if group.firsts[0].edit == MATERIAL])
    warnings, files = _warnings(outcome), _changed_files(outcome)
    figures = _moves(previous, results) if previous else [f"{h.label}: {h.text}" for h in results.headlines]
    to_do = [
        *_review_section(review, assumed.get("filed", False)),
        *_section("Checks that warn", warnings),
        *_section("Material changes", changes),
    ]
    stage = results.manifest["stage"]
    subjects = {
        "all clear: it builds again": before in _TROUBLED,
        "built, now that its data has arrived": before == State.WAITING,
        "filed with selections still under review": review and assumed.get("filed"),
        "approved: the rate pages are ready": "order" in assumed
        and (not previous or previous.manifest.get("stage") != stage),
        "material changes": changes,
        "rebuilt after a change": files or (previous and figures),
        "built, with warnings": to_do,
    }
    if subject := next((subject for subject, applies in subjects.items() if applies), None):
        lines = [
            *[stage] * ("order" in assumed or "amendment" in assumed),
            *to_do,
            *_section("Headline figures", figures or ["None moved."]),
            *_section("Files", files),
        ]
        return Alert(
            name, subject, lines, "success" if (before in _TROUBLED or "order" in assumed) and not to_do else "warning"
        )
    return None


def alert_for_filed(folder: Path, files: Mapping[str, Seen]) -> Alert | None:
    """Returns an alert if a filed filing has changed, or was filed before its review ended."""
    review, was_draft = read_document(folder).get("review") or [], False
    try:
        results = Results.load(folder / OUTPUT)
        changes, was_draft = changes_since(results, folder, files), bool(results.manifest["assumptions"].get("review"))
    except FilingError:
        changes = ["Its output can't be read."]
    to_do = _review_section(review if isinstance(review, list) else [review], is_filed=True)
    if was_draft and not review:
        to_do = ["Its exhibits were built before the review ended. Take `filed = true` out until it has been rebuilt."]
    lines = [*to_do, *_section("Files", changes), "It is marked as filed, so it was not rebuilt."]
    if changes:
        return Alert(folder.name, "a filed filing has changed", lines, "failure")
    subject = "filed with selections still under review" if review else "filed as a draft"
    return Alert(folder.name, subject, lines, "failure") if to_do else None


def fault_lines(groups: Sequence[FindingGroup]) -> list[str]:
    """Describes findings by kind, file and carrier. Only messages that can hold no record are quoted."""
    return [line for group in groups for line in _lines(group)]


def _lines(group: FindingGroup) -> Iterator[str]:
    first = group.firsts[0]
    if first.edit in QUOTABLE or first.table == _QUOTABLE_TABLE:
        yield from (f"{found.message} {found.advice}".strip() for found in group.firsts)
        if group.count > len(group.firsts):
            yield f"and {group.count - len(group.firsts):,} more, in findings.csv"
    else:
        places = ", ".join(dict.fromkeys(filter(None, (found.file or found.table for found in group.firsts))))
        senders = list(dict.fromkeys(found.carrier for found in group.firsts if found.carrier))
        whose = f", from {carriers(senders)}" if senders else ""
        yield f"{first.edit} ({group.count:,}){' in ' * bool(places)}{places}{whose}"


def _warnings(outcome: Outcome) -> list[str]:
    """Lists each check that warns, and each warning that belongs to none."""
    failed = [(name, check) for name, step in outcome.steps.items() for check in step.checks if not check.passed]
    told = {name for name, _ in failed}
    others = [
        group
        for group in outcome.findings
        if (first := group.firsts[0]).severity == "warning"
        and first.edit not in (MATERIAL, _CARRIED_OVER)
        and first.table not in told
    ]
    checks = [f"{name}, {check.name}: {check.summary}" for name, check in failed if check.name != CHANGES]
    of_records = [
        g for g in outcome.findings if (f := g.firsts[0]).severity == "warning" and f.table in told and f.carrier
    ]
    return [*checks, *fault_lines([*of_records, *others])]


def _moves(before: Results, after: Results) -> list[str]:
    """Lists the headline figures that moved, the largest first: a rate by its points, and an amount by its share."""
    old, new = ({headline.label: headline.value for headline in each.headlines} for each in (before, after))
    sizes = {label: abs(new[label] - old[label]) / max(abs(old[label]), 1) for label in old.keys() & new.keys()}
    moved = sorted(moved_headlines(before, after), key=lambda move: -sizes.get(move.name, 0))
    return [f"{move.name}: {move.before} to {move.after}" for move in moved]


def _changed_files(outcome: Outcome) -> list[str]:
    return changed_files(outcome.previous.hashes, hashes_of(outcome.files)) if outcome.previous else []


def _review_section(review: Sequence[object], is_filed: bool = False) -> list[str]:
    """Lists the items under review on one line, as dozens of lines would bury the figures."""
    title = "Marked as filed, but still under review" if is_filed else "To review"
    items = ", ".join(map(str, review))
    return [f"{title} ({len(review)}), so the exhibits are a draft:", f"- {items}"] if review else []


def _section(title: str, lines: Sequence[str]) -> list[str]:
    more = [f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
    return [f"{title}:", *(f"- {line}" for line in [*lines[:_MOST_LINES], *more])] if lines else []
