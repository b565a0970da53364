"""Replaces a filing's files, all or none, and keeps the earlier ones with a record of the change.

A version's folder first gets copies of the files and `pending.json`. Renaming that to `record.json` commits the save.
While there is a `pending.json`, the next page to open puts the copies back.
"""

import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from pipelines.review import storage
from ratebureau.filing.editing import Editor
from ratebureau.filing.hashing import sha256_of
from ratebureau.filing.loading import FILE, read_text
from ratebureau.findings import FilingError

HISTORY = f"{storage.FOLDER}/history"
_PENDING, _RECORD, _BEFORE = "pending.json", "record.json", "before"
_CUT_SHORT = "The rest of a save that was cut short (`ratebureau review` undoes it)"


def replace_files(folder: Path, written: Mapping[str, bytes], removed: Sequence[str], record: dict[str, Any]) -> Path:
    """Returns the version's folder. The caller holds the lock."""
    version = folder / HISTORY / f"{max((int(path.name) for path in _versions(folder)), default=0) + 1:04}"
    last = written.get(FILE, (folder / FILE).read_bytes())
    steps: list[tuple[str, bytes | None]] = [(name, None) for name in removed]
    steps += [(name, content) for name, content in written.items() if name != FILE]
    # No system replaces several files in one step, so filing.toml stops any run until they all are.
    steps = [(FILE, _holding(folder)), *steps, (FILE, last)] if steps else [(FILE, last)]
    files: dict[str, list[str]] = {name: [] for name, _ in steps}
    try:
        for name, content in steps:
            files[name] += [] if content is None else [sha256(content).hexdigest()]
            if (folder / name).exists():
                storage.replace_file(version / _BEFORE / name, (folder / name).read_bytes())
        storage.write(version / _PENDING, {**storage.signature(), **record, "files": files})
        for name, content in steps:
            _put(folder, name, content)
        (version / _PENDING).replace(version / _RECORD)
    except BaseException:
        undo(folder, version)
        raise
    return version


def _holding(folder: Path) -> bytes:
    editor = Editor(read_text(folder))
    editor.change("awaiting", [_CUT_SHORT])
    return editor.text().encode()


def _put(folder: Path, name: str, content: bytes | None) -> None:
    path = folder / name
    if content is not None:
        storage.replace_file(path, content)
        return
    # A folder of the table may be a link to one that other filings share, and only the link is this filing's.
    within = [parent for parent in path.parents if folder in parent.parents][:-1]
    next((parent for parent in reversed(within) if parent.is_symlink()), path).unlink(missing_ok=True)
    for parent in within:
        with suppress(OSError):
            parent.rmdir()


def undo(folder: Path, version: Path) -> None:
    """Puts back each file that is as the save left it. One that somebody has edited since stays theirs."""
    with suppress(FileNotFoundError):
        (version / _RECORD).replace(version / _PENDING)
    is_whole = True
    if (version / _PENDING).exists():
        files: dict[str, list[str]] = storage.read(version / _PENDING, "files")["files"]
        if len(files) > 1 and sha256_of(folder / FILE) in files[FILE]:
            _put(folder, FILE, _holding(version / _BEFORE))
        for name in sorted(files, key=lambda name: name == FILE):
            path, copy = folder / name, version / _BEFORE / name
            if not copy.resolve().is_relative_to((version / _BEFORE).resolve()):
                raise storage.damaged(version / _PENDING)
            earlier = copy.read_bytes() if copy.exists() else None
            if not path.exists() or sha256_of(path) in files[name]:
                _put(folder, name, earlier)
            else:
                is_whole &= path.read_bytes() == earlier
        (version / _PENDING).replace(version / "undone.json")
    if is_whole:
        shutil.rmtree(version, ignore_errors=True)


def undo_what_was_cut_short(folder: Path) -> bool:
    def pending() -> list[Path]:
        return [version for version in _versions(folder) if (version / _PENDING).exists()]

    if not pending():
        return False
    with storage.locked(folder):
        for version in (versions := pending()):
            undo(folder, version)
    return bool(versions)


def records(folder: Path) -> list[dict[str, Any]]:
    """The newest first."""
    found = []
    for version in _versions(folder):
        with suppress(FilingError, OSError):
            record = storage.read(version / _RECORD, "by", "at", "changes", "headlines")
            found.append({**record, "earlier": f"{HISTORY}/{version.name}/{_BEFORE}"})
    return found


def _versions(folder: Path) -> list[Path]:
    numbered = (path for path in (folder / HISTORY).glob("*") if path.name.isdecimal())
    return sorted(numbered, key=lambda path: -int(path.name))
