"""Saves a proposal. It is built aside first, so a filing's files are replaced only by ones that give its figures."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from pipelines.child_process import run_apart
from pipelines.review import history, storage
from pipelines.review.changes import Change, changes
from pipelines.review.desk import Desk
from pipelines.review.drafts import Draft
from pipelines.review.proposal import Proposal
from pipelines.review.reasons import with_reasons
from pipelines.review.state import State
from pipelines.review.typed import words
from pipelines.workspace.watcher import manifest_of
from ratebureau.exhibits.sheet import Sheets
from ratebureau.filing.hashing import changed_files, hash_files, hashes_of
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError
from ratebureau.output.figures import figures
from ratebureau.output.finished import files_seen
from ratebureau.output.results import OUTPUT

_NOT_SAVED = "Nothing was saved."


def refusal(desk: Desk) -> str:
    """Says why this filing can't be saved, or returns an empty text."""
    if desk.saved.settings.filed:
        return f"This filing is marked as filed, so it can't be saved. Take `filed = true` out of {FILE} to amend it."
    return ""


def save(desk: Desk, typed: Mapping[str, str], for_all: str) -> None:
    """Tries the proposal on a copy, writes it to the filing, and rebuilds the output.

    `typed` has a reason by the name of each change, and `for_all` stands for any that it lacks.
    """
    if why := refusal(desk):
        raise FilingError(why)
    desk.refuse_if_changed()
    shown, reasons = desk.state, _reasons(changes(desk.saved, desk.state), typed, words(for_all))
    state = desk.evaluate(with_reasons(shown, reasons))
    draft = Draft.of(desk.folder, desk.saved, state)
    trial = desk.try_out(draft, state, "Step 1 of 2, trying the changes on a copy")
    if trial.results:
        _refuse_other_figures(shown, trial.results.sheets)
    elif shown.run or not trial.is_waiting:
        raise FilingError(_NOT_SAVED, *(found for group in trial.errors for found in group.firsts))
    saved = {name: sha for name, sha in desk.hashes.items() if name not in draft.removed}
    saved |= {name: sha256(content).hexdigest() for name, content in draft.written.items()}
    with storage.locked(desk.folder):
        desk.refuse_if_changed()
        version = _replace_files(desk, draft, _record(desk.saved, shown, reasons)) if state.proposal else None
        if trial.results:
            _rebuild_or_undo(desk, version)
    if edits := changed_files(saved, _hashes(desk.folder)):
        _open_after_edit(desk, state.proposal, "; ".join(edits))
        return
    desk.open(trial)
    desk.notice = "Saved. The filing has no figures until the rest has arrived."
    if trial.results:
        desk.notice = "Saved and rebuilt." + " The rebuilt figures equal those that were shown." * bool(shown.run)
        if other := _other_figure(shown, desk.saved.sheets):
            desk.notice = f"Saved and rebuilt, but the files changed during the run: {other}."
        if not desk.is_built:
            desk.notice = "Saved, but the files changed during the run. Build the output under Save."


def _replace_files(desk: Desk, draft: Draft, record: dict[str, object]) -> Path:
    """Puts the draft's files in the filing, and returns the folder that keeps the earlier ones."""
    try:
        return history.replace_files(desk.folder, draft.written, draft.removed, record, desk.hashes)
    except history.EditedMeanwhile as error:
        raise FilingError(f"{_NOT_SAVED} {error} Under Save, read the files again.") from None


def _rebuild_or_undo(desk: Desk, version: Path | None) -> None:
    """Rebuilds the output, and undoes the save if that fails. If someone has edited its files, the save stands."""
    try:
        _rebuild(desk)
    except BaseException as error:
        is_undone = version is None or history.undo_unless_edited(desk.folder, version)
        if not isinstance(error, FilingError | OSError):
            raise
        if is_undone:
            why = error.findings if isinstance(error, FilingError) else [f"{error.strerror}."]
            raise FilingError(f"{_NOT_SAVED} The rebuild failed, and the files are as they were.", *why) from None


def _open_after_edit(desk: Desk, proposal: Proposal, edits: str) -> None:
    """Reads files that were edited just after they were saved, and says what is left of the save."""
    news = f"Your changes were saved. Then {edits} outside this page, and that edit is kept."
    try:
        desk.read_again(proposal)
    except FilingError as error:
        raise FilingError(f"{news} Mend this fault, and read the files again under Save.", *error.findings) from None
    undone = "It took back some of your changes, so they are proposed again." if desk.state.proposal else ""
    built = "The output is from the files as they now are." if desk.is_built else "The output is still to be built."
    desk.notice = " ".join(filter(None, (news, desk.notice, undone, built)))


def _reasons(listed: list[Change], typed: Mapping[str, str], for_all: str) -> dict[Change, str]:
    """Returns the reason for each change, and refuses if one that needs a reason has none."""
    reasons = {change: words(typed.get(change.name, change.reason)) or for_all for change in listed}
    if lacking := [change.what for change, reason in reasons.items() if change.needs_reason and not reason]:
        more = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
        raise FilingError(f"Give a reason for {lacking[0]}{more}, or one for all.")
    return reasons


def _record(saved: State, state: State, reasons: Mapping[Change, str]) -> dict[str, object]:
    """Returns what record.json says of a save: its changes, and the headline figures that moved."""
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
    """Describes the first figure that differs from the page's, or returns an empty text."""
    own = {name: sheet for name, sheet in rebuilt.items() if name in shown.sheets}
    old, new = ({tuple(place): value for *place, value in figures(sheets)} for sheets in (shown.sheets, own))
    for place in {**old, **new}:
        if old.get(place) != new.get(place):
            return f"{' '.join(map(str, place))} was {old.get(place)}, and comes to {new.get(place)}"
    return ""


def _rebuild(desk: Desk) -> None:
    """Runs the filing in another process, so that a workspace records it. It goes on if this process is killed."""

    def report(text: str, done: int, total: int) -> None:
        desk.progress = f"Step 2 of 2, rebuilding the output: {text}", done, total

    report("Starting", 0, 0)
    try:
        run_apart(desk.folder, progress=report)
    except FilingError:
        built = (manifest_of(desk.folder) or {}).get("inputs", {})
        # A run may be stopped after it has published.
        if {name: file["sha256"] for name, file in built.items()} != _hashes(desk.folder):
            raise


def _hashes(folder: Path) -> dict[str, str]:
    return hashes_of(hash_files(folder, files_seen(folder / OUTPUT)))
