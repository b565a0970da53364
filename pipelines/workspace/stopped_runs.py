"""Closes a stopped run in the journal. It queues an alert to say so, and the run's own if it had published."""

import time
from contextlib import suppress
from pathlib import Path

from filelock import Timeout

from pipelines.workspace.journal import UI_BEGAN, Alert, Journal, Run, State
from pipelines.workspace.locks import filing_lock
from pipelines.workspace.reruns import MOST_STOPS, runs_on, stops
from pipelines.workspace.watcher import manifest_of
from ratebureau.filing.hashing import stamps_of
from ratebureau.findings import FilingError
from ratebureau.output.publishing import complete_publishing
from ratebureau.output.results import OUTPUT


def new_run(journal: Journal, run_id: str, filing: str) -> Run:
    """Returns the journal's record of a run that begins now."""
    return Run(run_id, filing, stamps_or_blank(journal.workspace.folder / filing))


def stamps_or_blank(folder: Path) -> str:
    """Returns a digest of the sizes and times of a filing's files, or an empty text if they can't be read."""
    try:
        return stamps_of(folder)
    except (OSError, FilingError):  # The run reports it.
        return ""


def close_dead_run(journal: Journal, filing: str, unknown_run: str = "") -> bool:
    """Closes a filing's dead runs, or returns False if a run is going.

    `unknown_run` is the id of a run that Dagster saw end before it reached the journal.
    """
    try:
        with filing_lock(journal.workspace, filing).acquire(timeout=0):
            close_open_runs(journal, filing)
            if unknown_run and not journal.knows(unknown_run):
                close_stopped(journal, new_run(journal, unknown_run, filing), State.KILLED)
    except Timeout:
        return False
    return True


def close_open_runs(journal: Journal, filing: str) -> None:
    """Closes each open run as killed. The caller holds the filing's lock, so none of them can be alive."""
    for run in journal.runs(filing):
        if run.ended is None:
            close_stopped(journal, run, State.KILLED)


def close_stopped(journal: Journal, run: Run, how: State) -> None:
    """Records that a run was stopped, and queues its alerts."""
    has_published = run.state == State.PUBLISHED or _has_published(journal, run)
    unsent = run.alert if has_published and run.state == State.RUNNING else None
    if run.state == State.RUNNING:
        run.alert = unsent
    run.state, run.ended = how, time.time()
    earlier = [other for other in journal.runs(run.filing) if other.id != run.id]
    count = stops(runs_on([run, *earlier], run.stamps), journal.note(UI_BEGAN) or 0)
    advice = "It will be run again, if `ratebureau ui` is running or once it is."
    if count >= MOST_STOPS:
        advice = (
            f"That is {count} runs in a row, so it won't be run again until its files change. "
            "Run `ratebureau run` on it to see why: it may need more memory."
        )
    # The error's own text might quote a record.
    lines = [
        f"Run {run.id} stopped before it finished. Its log is in the Dagster UI.",
        advice,
        "It had published its output." if has_published else "The last good output is as it was.",
    ]
    subject = "the run failed, and is not tried again" if count >= MOST_STOPS else "the run failed"
    journal.save(run, unsent, Alert(run.filing, subject, lines, "failure"))


def _has_published(journal: Journal, run: Run) -> bool:
    if not run.built_at:
        return False
    folder = journal.workspace.filing(run.filing)
    with suppress(OSError):
        complete_publishing(folder / OUTPUT)
    return (manifest_of(folder) or {}).get("built_at") == run.built_at
