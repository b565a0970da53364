"""Decides whether a filing is due to run, from its published manifest and from how its latest runs ended."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any, Literal

from pipelines.workspace.journal import Run, State
from pipelines.workspace.watcher import Snapshot, is_built_from
from ratebureau.filing.hashing import content_of

MOST_STOPS = 3
_LONGEST_PAUSE = 3600


def why_due(
    snapshot: Snapshot,
    manifest: Mapping[str, Any] | None,
    runs: Sequence[Run],
    now: float,
    pause: float,
    ui_began: float,
) -> Literal["change", "retry"] | None:
    """Says why a filing should run now, or returns None if it should not.

    `runs` has the latest first. A retry waits for `pause` seconds, and twice as long each time.
    """
    same = runs_on(runs, snapshot.stamps, content_of(snapshot.files) if snapshot.files else "")
    is_built = snapshot.files is not None and is_built_from(manifest, snapshot.files)
    if not same:
        # Files put back as they were published still need a run, to clear the failure since.
        return None if is_built and (not runs or runs[0].state == State.PUBLISHED) else "change"
    last = same[0]
    if last.state == State.PUBLISHED:
        return None if is_built or (manifest and manifest["built_at"] == last.built_at) else "change"
    if last.was_stopped and stops(same, ui_began) >= MOST_STOPS:
        return None
    if last.was_stopped or last.may_pass:
        tries = len(list(takewhile(lambda run: run.was_stopped or run.may_pass, same)))
        return "retry" if now >= (last.ended or now) + min(pause * 2 ** (tries - 1), _LONGEST_PAUSE) else None
    return None


def runs_on(runs: Sequence[Run], stamps: str, content: str = "") -> list[Run]:
    """Returns the latest runs in a row that read these files. One that ended early is compared by sizes and times."""
    return list(
        takewhile(lambda run: run.content == content if run.content and content else run.stamps == stamps, runs)
    )


def stops(runs: Sequence[Run], ui_began: float) -> int:
    """Counts the latest runs in a row that were stopped. Stopping `ui` during a run is no fault of the filing."""
    stopped = takewhile(lambda run: run.was_stopped, runs)
    return sum(run.state == State.KILLED or run.began > ui_began for run in stopped)
