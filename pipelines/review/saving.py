"""Saves a proposal. It is built aside first, so a filing's files are replaced only by ones that give its figures."""

import re
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pipelines.review import history, storage
from pipelines.review.changes import Change, changes, with_reasons
from pipelines.review.desk import Desk
from pipelines.review.drafts import Draft
from pipelines.review.state import State
from pipelines.review.typed import words
from ratebureau.exhibits.sheet import Sheets
from ratebureau.filing.hashing import hash_files
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError
from ratebureau.output.figures import figures
from ratebureau.output.finished import files_seen
from ratebureau.output.results import MANIFEST, OUTPUT, stored_or_none

_NOT_SAVED = "Nothing was saved."
_PROGRESS = re.compile(r"(?m)^\[ *(\d+)%\] (.*)\n")
_SECONDS_BETWEEN_LOOKS = 0.2


def refusal(desk: Desk) -> str:
    if desk.saved.settings.filed:
        return f"This filing is marked as filed, so it can't be saved. Take `filed = true` out of {FILE} to amend it."
    return ""


def save(desk: Desk, typed: Mapping[str, str], for_all: str) -> None:
    """`typed` has reasons by the names of changes, and `for_all` stands for each that it lacks."""
    if why := refusal(desk):
        raise FilingError(why)
    desk.refuse_if_changed()
    shown, reasons = desk.state, _reasons(changes(desk.saved, desk.state), typed, words(for_all))
    state = desk.evaluate(with_reasons(shown, reasons))
    draft = Draft.of(desk.folder, desk.saved, state)
    trial = desk.try_out(draft, state, "Step 1 of 2, trying the changes on a copy")
    if trial.results:
        _refuse_other_figures(shown, trial.results.sheets)
    elif desk.saved.run or not trial.is_waiting:
        raise FilingError(_NOT_SAVED, *(found for group in trial.errors for found in group.firsts))
    with storage.locked(desk.folder):
        desk.refuse_if_changed()
        record = _record(desk.saved, shown, reasons)
        version = history.replace_files(desk.folder, draft.written, draft.removed, record) if state.proposal else None
        try:
            if trial.results:
                _rebuild(desk)
        except BaseException:
            if version:
                history.undo(desk.folder, version)
            raise
    desk.open(trial)
    desk.notice = "Saved. The filing has no figures until the rest has arrived."
    if trial.results:
        desk.notice = "Saved and rebuilt." + " The rebuilt figures equal those that were shown." * bool(shown.run)
        if other := _other_figure(shown, desk.saved.sheets):
            desk.notice = f"Saved and rebuilt, but the files changed during the run: {other}."


def _reasons(listed: list[Change], typed: Mapping[str, str], for_all: str) -> dict[Change, str]:
    reasons = {change: words(typed.get(change.name, change.reason)) or for_all for change in listed}
    if lacking := [change.what for change, reason in reasons.items() if change.needs_reason and not reason]:
        more = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
        raise FilingError(f"Give a reason for {lacking[0]}{more}, or one for all.")
    return reasons


def _record(saved: State, state: State, reasons: Mapping[Change, str]) -> dict[str, object]:
    return {
        "changes": [
            {"file": c.file, "key": c.name, "what": c.what, "before": c.before, "after": c.after, "reason": reason}
            for c, reason in reasons.items()
        ],
        "headlines": [
            {"label": label, "before": old.text, "after": new.text}
            for label, old in saved.headlines.items()
            if (new := state.headlines.get(label)) and new.text != old.text
        ],
    }


def _refuse_other_figures(shown: State, rebuilt: Sheets) -> None:
    if other := _other_figure(shown, rebuilt):
        raise FilingError(f"{_NOT_SAVED} A whole run doesn't give the figures that were shown: {other}.")


def _other_figure(shown: State, rebuilt: Sheets) -> str:
    """The first that differs, in the tables that the page had."""
    own = {name: sheet for name, sheet in rebuilt.items() if name in shown.sheets}
    old, new = ({tuple(place): value for *place, value in figures(sheets)} for sheets in (shown.sheets, own))
    for place in {**old, **new}:
        if old.get(place) != new.get(place):
            return f"{' '.join(map(str, place))} was {old.get(place)}, and comes to {new.get(place)}"
    return ""


def _rebuild(desk: Desk) -> None:
    """By the command itself, so that a workspace records it like any run. It goes on if this process is killed."""
    doing, log = "Step 2 of 2, rebuilding the output", desk.scratch / "rebuild.log"
    desk.progress = doing, 0, 0
    command = [sys.executable, "-P", "-m", "pipelines", "run", str(desk.folder)]
    with log.open("wb") as file, subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=file) as child:
        while child.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                child.wait(_SECONDS_BETWEEN_LOOKS)
            for percent, text in _PROGRESS.findall(log.read_text("utf-8", "replace"))[-1:]:
                desk.progress = f"{doing}: {text}", int(percent), 100
    if child.returncode and not _is_published(desk.folder):
        said = _PROGRESS.sub("", log.read_text("utf-8", "replace")).strip()
        raise FilingError(f"{_NOT_SAVED} The rebuild failed, and the files are as they were. {said}")


def _is_published(folder: Path) -> bool:
    """A run may be stopped after it has published."""
    built = (stored_or_none(folder / OUTPUT, MANIFEST) or {}).get("inputs", {})
    now = hash_files(folder, files_seen(folder / OUTPUT))
    return {name: file["sha256"] for name, file in built.items()} == {name: seen.sha256 for name, seen in now.items()}
