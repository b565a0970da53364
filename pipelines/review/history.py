"""Replaces a filing's files, all or none, and keeps the earlier ones with a record of the change.

A version's folder first gets copies of the files and `pending.json`. Renaming that to `record.json` commits the save.
While there is a `pending.json`, the next page to open puts the copies back. No step overwrites someone else's edit.
"""

import os
import shutil
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from pipelines.review import storage
from ratebureau.filing.editing import Editor
from ratebureau.filing.hashing import sha256_of
from ratebureau.filing.loading import FILE, read_document, read_text
from ratebureau.findings import FilingError
from ratebureau.output.privacy import copy_access
from ratebureau.output.single_files import replace_file

HISTORY = f"{storage.FOLDER}/history"
_PENDING, _RECORD, _BEFORE = "pending.json", "record.json", "before"
_CUT_SHORT = "The rest of a save that was cut short (`ratebureau review` undoes it)"


class EditedMeanwhile(FilingError):
    """Someone else has changed a file that was about to be replaced."""


def replace_files(
    folder: Path, written: Mapping[str, bytes], removed: Sequence[str], record: dict[str, Any], read: Mapping[str, str]
) -> Path:
    """Writes and removes files, and returns the folder of this version. The caller holds the lock.

    `read` has the hash of each file as the page read it. If one of them now differs, the save is undone and refused.
    """
    version = folder / HISTORY / f"{max((int(path.name) for path in _versions(folder)), default=0) + 1:04}"
    last = written.get(FILE, (folder / FILE).read_bytes())
    steps: list[tuple[str, bytes | None]] = [(name, None) for name in removed]
    steps += [(name, content) for name, content in written.items() if name != FILE]
    # No system replaces several files in one step, so filing.toml stops any run until they all are.
    steps = [(FILE, _awaiting(folder, [_CUT_SHORT])), *steps, (FILE, last)] if steps else [(FILE, last)]
    files: dict[str, list[str]] = {name: [] for name, _ in steps}
    links = {path.relative_to(folder).as_posix(): str(path.readlink()) for path in _links_to(folder, removed)}
    try:
        for name, content in steps:
            files[name] += [] if content is None else [sha256(content).hexdigest()]
            if (folder / name).exists():
                _copy(folder / name, version / _BEFORE / name)
        storage.write(version / _PENDING, {**storage.signature(), **record, "files": files, "links": links})
        expected: dict[str, str | None] = dict(read)
        for name, content in steps:
            _put(folder, name, content, expected.get(name))
            expected[name] = None if content is None else sha256(content).hexdigest()
        (version / _PENDING).replace(version / _RECORD)
    except BaseException:
        _undo(folder, version)
        raise
    return version


def undo_unless_edited(folder: Path, version: Path) -> bool:
    """Undoes a finished save, and returns True. If any of its files has been edited since, the whole save stands."""
    files: dict[str, list[str]] = storage.read(version / _RECORD, "files")["files"]
    if any(_hash(folder / name) != (hashes[-1] if hashes else None) for name, hashes in files.items()):
        return False
    (version / _RECORD).replace(version / _PENDING)
    return _undo(folder, version)


def undo_what_was_cut_short(folder: Path) -> str:
    """Undoes any save that was killed. Returns a sentence that says so, or else an empty text."""

    def pending() -> list[Path]:
        return [version for version in _versions(folder) if (version / _PENDING).exists()]

    if not pending():
        return ""
    with storage.locked(folder):
        are_whole = [_undo(folder, version) for version in pending()]
    if not all(are_whole):
        return f"A save was cut short. It is undone, except in the files edited since. Check those against {HISTORY}."
    return "A save was cut short, and has been undone. The files are as they were before it." if are_whole else ""


def records(folder: Path) -> list[dict[str, Any]]:
    """Returns the record of each save, the newest first."""
    found = []
    for version in _versions(folder):
        with suppress(FilingError, OSError):
            record = storage.read(version / _RECORD, "by", "at", "changes", "headlines")
            found.append({**record, "earlier": f"{HISTORY}/{version.name}/{_BEFORE}"})
    return found


def _undo(folder: Path, version: Path) -> bool:
    """Puts back each file that is as the save left it, and returns whether they all were."""
    is_whole = True
    if (version / _PENDING).exists():
        stored, before = storage.read(version / _PENDING, "files"), version / _BEFORE
        files: dict[str, list[str]] = stored["files"]
        links: dict[str, str] = stored.get("links", {})
        if not all((before / name).resolve().is_relative_to(before.resolve()) for name in (*files, *links)):
            raise storage.damaged(version / _PENDING)
        if len(files) > 1 and (now := _hash(folder / FILE)) in files[FILE]:
            with suppress(EditedMeanwhile):
                _put(folder, FILE, _awaiting(before, [_CUT_SHORT]), now)
        for name, target in links.items():
            if not os.path.lexists(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).symlink_to(target, target_is_directory=(before / name).is_dir())
        for name in sorted(files, key=lambda name: name == FILE):
            is_whole &= _put_back(folder, name, before / name, files[name])
        _release_runs(folder, before)
        (version / _PENDING).replace(version / "undone.json")
    if is_whole:
        shutil.rmtree(version, ignore_errors=True)
    return is_whole


def _put_back(folder: Path, name: str, copy: Path, saved: Sequence[str]) -> bool:
    """Restores one file from its copy, unless it has been edited. Returns whether it is now as it was."""
    now = _hash(folder / name)
    if now is None and copy.exists():
        _copy(copy, folder / name)
    elif now in saved:
        with suppress(EditedMeanwhile):
            _put(folder, name, copy.read_bytes() if copy.exists() else None, now)
    return _hash(folder / name) == _hash(copy)


def _release_runs(folder: Path, before: Path) -> None:
    """Takes the line that stops runs out of a filing.toml that someone edited while it was there."""
    now = _hash(folder / FILE)
    with suppress(FilingError):
        if read_document(folder).get("awaiting") == [_CUT_SHORT]:
            earlier = tomllib.loads(read_text(before)).get("awaiting")
            _put(folder, FILE, _awaiting(folder, earlier), now)


def _awaiting(folder: Path, items: list[str] | None) -> bytes:
    """Returns the text of a folder's filing.toml, with these items as its `awaiting`."""
    editor = Editor(read_text(folder))
    editor.change("awaiting", items)
    return editor.text().encode()


def _put(folder: Path, name: str, content: bytes | None, expected: str | None) -> None:
    """Writes a file, or removes it if there is no content. Refuses if it is there, and lacks the expected hash."""
    path = folder / name

    def refuse_if_edited() -> None:
        if _hash(path) not in (expected, None):
            raise EditedMeanwhile(f"{name} was changed during the save, and that edit is kept.")

    if content is not None:
        replace_file(path, content, last_check=refuse_if_edited)
        return
    refuse_if_edited()
    next(iter(_links_to(folder, [name])), path).unlink(missing_ok=True)
    for parent in Path(name).parents[:-2]:
        with suppress(OSError):
            (folder / parent).rmdir()


def _links_to(folder: Path, names: Sequence[str]) -> list[Path]:
    """Lists the links within inputs/ that lead to these files. Other filings may share what lies beyond one."""
    ways = ([folder / step for step in (*reversed(Path(name).parents[:-2]), Path(name))] for name in names)
    return [link for way in ways if (link := next(filter(Path.is_symlink, way), None))]


def _copy(source: Path, target: Path) -> None:
    """Copies a file with its group and mode."""
    replace_file(target, source.read_bytes(), is_private=True)
    copy_access(source, target)


def _hash(path: Path) -> str | None:
    return sha256_of(path) if path.exists() else None


def _versions(folder: Path) -> list[Path]:
    """Lists the folders of the saves, the newest first."""
    numbered = (path for path in (folder / HISTORY).glob("*") if path.name.isdecimal())
    return sorted(numbered, key=lambda path: -int(path.name))
