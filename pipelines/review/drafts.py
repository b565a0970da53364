"""Makes the files that a proposal would be saved as, and runs them without touching the filing."""

import shutil
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import mkdtemp
from weakref import finalize

from tomlkit.exceptions import TOMLKitError

from pipelines.build.run import Outcome, Progress, Request, run
from pipelines.review import selections
from pipelines.review.documents import differences
from pipelines.review.state import State
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import filing_files
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError
from ratebureau.output.results import OUTPUT


@dataclass
class Draft:
    """The files that a save would write and remove, by their paths within the filing."""

    written: dict[str, bytes] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, folder: Path, saved: State, state: State) -> "Draft":
        """Returns the draft that would turn the saved state into the proposed one."""
        draft, filing = cls(), Filing(folder, state.settings)
        if state.proposal.values:
            draft.written[FILE] = _settings_file(folder, state)
        inputs = next((path.name for path in folder.iterdir() if path.name.lower() == "inputs"), "inputs")
        for name in state.proposal.tables():
            earlier, file = [filing.relative(path) for path in filing.inputs.get(name, [])], f"{inputs}/{name}.csv"
            if sheet := state.tables[name]:
                text, is_alike = selections.text_of(sheet, saved.tables.get(name), filing)
                draft.written[file] = selections.encoded(text)
                if not is_alike:
                    draft.remarks.append(f"{file} takes the place of {', '.join(earlier)}, with its own columns only.")
            draft.removed += [own for own in earlier if own not in draft.written]
        return draft


def _settings_file(folder: Path, state: State) -> bytes:
    """Returns filing.toml with the proposed values, and with its comments and line endings kept."""
    with suppress(TOMLKitError, tomllib.TOMLDecodeError):
        editor = Editor(read_text(folder))
        for key, value in state.proposal.values.items():
            editor.change(key, value)
        text = editor.text()
        if not list(differences(tomllib.loads(text), state.document)):
            return text.replace("\n", "\r\n" if b"\r\n" in (folder / FILE).read_bytes() else "\n").encode()
    keys = ", ".join(state.proposal.values)
    raise FilingError(f"{FILE} is laid out so that this page can't change {keys} in it. Change that in an editor.")


def trial_run(folder: Path, draft: Draft, prior: str | None, scratch: Path, progress: Progress) -> Outcome:
    """Runs a draft in a folder of links to the filing's other files. It reuses what it can of the filing's output."""
    place = Path(mkdtemp(dir=scratch))
    trial, written = place / folder.name, dict(draft.written)
    if prior:
        editor = Editor(written[FILE].decode().replace("\r\n", "\n") if FILE in written else read_text(folder))
        editor.set("prior_filing", (folder / prior).resolve().as_posix())
        written[FILE] = editor.text().encode()
    _lay_out(trial, written, {name: path for name, path in filing_files(folder).items() if name not in draft.removed})
    if (folder / OUTPUT).is_dir():
        with suppress(OSError):
            (trial / OUTPUT).symlink_to(folder / OUTPUT, target_is_directory=True)
    try:
        outcome = run(Request(trial, place / f"{folder.name}-built", progress=progress))
    finally:
        shutil.rmtree(trial, ignore_errors=True)
    finalize(outcome.results or outcome, shutil.rmtree, place, ignore_errors=True)
    return outcome


def _lay_out(trial: Path, written: Mapping[str, bytes], others: Mapping[str, Path]) -> None:
    for name in {*written, *others}:
        (path := trial / name).parent.mkdir(parents=True, exist_ok=True)
        if name in written:
            path.write_bytes(written[name])
            continue
        try:
            path.symlink_to(others[name])  # A hard link would touch the file, and wake the sensor.
        except OSError:  # Windows keeps links for administrators.
            shutil.copyfile(others[name], path)
