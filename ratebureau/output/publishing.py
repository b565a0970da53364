"""Publishes an output whole or not at all, and replaces only the files that a run wrote.

A run builds in the hidden folder `.building`. The last run's files are then moved aside into it, and are put back if
one of them is held open. Renaming the folder to `.ready` commits the run, and its files move in. The next command
undoes what was cut short before that rename, and completes what was cut short after it.
"""

import os
import shutil
import stat
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ratebureau.findings import FilingError, Finding
from ratebureau.output import privacy
from ratebureau.output.inventory import DATABASE_LOG, INVENTORY, files_in, write_inventory, written_in
from ratebureau.output.results import BY_CARRIER, DATABASE, MANIFEST, REUSE, TRACE

FAILED_RUN = "failed-run"
IN_USE, IN_THE_WAY = "output in use", "file in the way"
_LOCK, _BUILDING, _READY, _ASIDE = ".lock", ".building", ".ready", ".replaced"
_ALWAYS_WRITTEN = (MANIFEST, TRACE, REUSE, DATABASE, DATABASE_LOG)


@contextmanager
def staging_for(out: Path, say: Callable[[str], None], names: Collection[str] = ()) -> Iterator[Path]:
    """Yields an empty, private folder to build in. Another run for the same output waits its turn.

    `names` are files that a run may write. If someone else's file has such a name, the run is refused before it starts.
    """
    names = [*_ALWAYS_WRITTEN, *names]
    _refuse_foreign_folder(out, names)
    with _turn(out, say):
        try:
            _refuse_others_files(out, names, _written(out))
            yield empty_staging(out)
        finally:
            _undo(out)


def empty_staging(out: Path) -> Path:
    """Discards whatever has been built so far, and returns the empty folder. The caller is inside `staging_for`."""
    _undo(out)
    # Where colleagues share the output, any of them may have to clear up after a killed run.
    is_shared = out.stat().st_mode & stat.S_IWGRP
    (out / _BUILDING).mkdir(privacy.PRIVATE_FOLDER if is_shared else stat.S_IRWXU)
    privacy.take_group(out, out / _BUILDING)
    return out / _BUILDING


def publish(out: Path) -> None:
    """Puts the files that were built in the place of the last run's. Any other file in the output stays."""
    building, old = out / _BUILDING, _written(out)
    _prepare(building, out, old, out / DATABASE)
    try:
        _move_aside(out, old | {DATABASE_LOG})
        building.rename(out / _READY)
    except BaseException:
        _undo(out)
        raise
    _complete(out)


@contextmanager
def failed_run(out: Path) -> Iterator[Path]:
    """Yields a folder whose files then replace those of failed-run/. The caller is inside `staging_for`.

    All the earlier files go before any new one comes, so that no carrier is sent the findings of two runs.
    """
    draft, target = out / _BUILDING / FAILED_RUN, out / FAILED_RUN
    draft.mkdir()
    try:
        yield draft
        _refuse_others_files(out, [f"{FAILED_RUN}/{name}" for name in files_in(draft)], _written(out))
        old = written_in(target)
        _prepare(draft, target, old, out / DATABASE)
        _set_access(draft, target, out / DATABASE, is_listed=(target / INVENTORY).exists())
        # The list is the last to go and the first to come, so that it covers whatever a kill leaves.
        for name in sorted(old, key=lambda name: name == INVENTORY):
            (target / name).unlink()
        if target.exists():
            (draft / INVENTORY).replace(target / INVENTORY)
            _move_all(draft, target)
        else:
            draft.rename(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def complete_publishing(out: Path) -> None:
    """Waits for publishing to end, or clears up after a killed one, so that a reader never sees two runs' files."""
    if any(map(os.path.exists, (out / _READY, out / _BUILDING / _ASIDE))):
        with _turn(out, lambda text: None):
            pass


def has_been_run_into(out: Path) -> bool:
    """Says whether a folder holds any file that a run wrote, whether that run failed or not."""
    return bool(_written(out))


@contextmanager
def _turn(out: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Holds the output's lock, and first clears up after any run that was killed."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say("Waiting for another run of this filing")
        lock.acquire()
    try:
        _undo(out)
        _complete(out)
        yield
    finally:
        lock.release()


def _written(out: Path) -> set[str]:
    """Lists the files of the last good run, and those of any failed run since."""
    failed = () if (out / FAILED_RUN).is_symlink() else written_in(out / FAILED_RUN)
    return written_in(out) | {f"{FAILED_RUN}/{name}" for name in failed}


def _prepare(draft: Path, target: Path, old: Collection[str], database: Path) -> None:
    """Makes a draft's files ready to move into `target`, and refuses if they can't take the place of `old`."""
    write_inventory(draft)
    names = files_in(draft)
    _refuse_others_files(target, names, old)
    for name in old:
        _refuse_if_held(target, name)
    for name in names:
        with (draft / name).open("rb+") as file:
            os.fsync(file.fileno())
    for path in draft.rglob("*"):
        _set_access(path, target / path.relative_to(draft), database, is_listed=INVENTORY in old)


def _set_access(new: Path, place: Path, database: Path, is_listed: bool) -> None:
    """Gives a file or folder the access of the one in its place. A new, confidential one takes after the database.

    The releases that kept no list left every file open to all, which was no user's choice and so is not kept.
    """
    is_public = new.name in privacy.PUBLIC
    if place.is_dir() and not is_listed:  # A folder stays where it is.
        with suppress(PermissionError):
            privacy.close_to_others(place)
    elif place.is_file():
        privacy.copy_access(place, new)
        if not (is_public or is_listed):
            privacy.close_to_others(new)
    elif not is_public and database.is_file():
        privacy.make_as_private_as(database, new)
    else:
        privacy.take_group(database.parent, new)
        if not is_public:
            privacy.close_to_others(new)


def _refuse_foreign_folder(out: Path, names: Iterable[str]) -> None:
    """Refuses a folder that was never an output before anything is put in it, even a lock."""
    try:
        if not has_been_run_into(out):
            _refuse_others_files(out, [*names, _LOCK, _BUILDING, _READY], ())
    except FilingError:
        # An empty lock is a run's: it may be publishing now, or have been killed as it did.
        if not (out / _LOCK).is_file() or (out / _LOCK).stat().st_size:
            raise


def _refuse_others_files(folder: Path, names: Iterable[str], written: Collection[str]) -> None:
    """Refuses if writing these files would replace anything that no run wrote, or would go through a link."""
    obstacles = set()
    for name in names:
        obstacles |= {name} if os.path.lexists(folder / name) and name not in written else set()
        for parent in Path(name).parents[:-1]:
            if (folder / parent).is_symlink() or (folder / parent).is_file():
                obstacles.add(parent.as_posix())
    if obstacles:
        them = "it" if len(obstacles) == 1 else "them"
        message = f"{folder} holds {', '.join(sorted(obstacles))}, which no run wrote, and a run would replace {them}."
        raise FilingError(Finding("error", IN_THE_WAY, message, f"Move {them} away, or choose another --out."))


def _refuse_if_held(folder: Path, name: str) -> None:
    """Refuses if another program has a file open. Windows can't replace such a file, and won't rename it either."""
    try:
        with suppress(FileNotFoundError):
            (folder / name).rename(folder / name)
    except PermissionError:
        raise _in_use(folder, name) from None


def _in_use(folder: Path, name: str) -> FilingError:
    message = f"{folder.name}/{name} is open in another program or is read-only, so nothing was published."
    return FilingError(Finding("error", IN_USE, message, "Close it, and run again."))


def _move_aside(out: Path, names: Iterable[str]) -> None:
    """Moves the last run's files away, the manifest first. A file may be opened at any moment, so this can fail."""
    aside = out / _BUILDING / _ASIDE
    for name in sorted(names, key=lambda name: (name != MANIFEST, name)):
        (aside / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with suppress(FileNotFoundError):
                (out / name).rename(aside / name)
        except PermissionError:
            raise _in_use(out, name) from None


def _move_all(source: Path, target: Path) -> None:
    """Moves a folder's files in among another's. The manifest goes last, as it says that an output is whole."""
    for path in sorted(source.iterdir(), key=lambda path: path.name == MANIFEST):
        if path.is_dir() and (target / path.name).is_dir():
            _move_all(path, target / path.name)
        elif path.name not in (_ASIDE, _LOCK):
            path.replace(target / path.name)


def _undo(out: Path) -> None:
    """Discards a run that was not committed, and puts back the files that it had moved aside."""
    if (out / _BUILDING / _ASIDE).exists():
        _move_all(out / _BUILDING / _ASIDE, out)
    shutil.rmtree(out / _BUILDING, ignore_errors=True)


def _complete(out: Path) -> None:
    """Moves in the files of a run that was committed, and removes the folders that are left empty."""
    if (out / _READY).exists():
        _move_all(out / _READY, out)
        for folder in (out / BY_CARRIER, out / FAILED_RUN / BY_CARRIER, out / FAILED_RUN):
            with suppress(OSError):
                folder.rmdir()
        shutil.rmtree(out / _READY)
