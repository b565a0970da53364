"""Publishes an output whole or not at all.

A run builds in a hidden folder. On Linux and macOS that then changes places with the output in one step.
Elsewhere, or when the output holds a user's own files, the earlier files are first moved aside, and are put back
if one of them is held open. Renaming the folder to `.ready` then commits the run, and its files move in. The next
command undoes what was cut short before that, and completes what was cut short after it.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import BY_CARRIER, DATABASE, MANIFEST
from ratebureau.stand_ins import stand_in

FAILED_RUN = "failed-run"
IN_USE = "output in use"
_LOCK, _BUILDING, _READY, _ASIDE = ".lock", ".building", ".ready", ".replaced"
_SOMETIMES_WRITTEN = (FAILED_RUN, BY_CARRIER)
_AT_WORKING_FOLDER, _EXCHANGE = -100, 2


@contextmanager
def staging_for(out: Path, say: Callable[[str], None]) -> Iterator[Path]:
    """An empty folder to build in. Another run for the same output waits its turn."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say("Waiting for another run of this filing")
        lock.acquire()
    try:
        _clear(out)
        _move_in(out)
        _staging(out).mkdir(parents=True)
        yield _staging(out)
    finally:
        try:
            _clear(out)
        finally:
            lock.release()


@contextmanager
def syncing(path: Path) -> Iterator[None]:
    """Sends a large, finished file to the disk while other work goes on."""
    with ThreadPoolExecutor(1) as pool:
        synced = pool.submit(_sync, path)
        yield
        synced.result()


def publish(out: Path, reports: Collection[str] = ()) -> None:
    """`reports` are the files that some filings have. One that this run didn't write is an earlier run's, and goes."""
    building = out / _BUILDING
    if _staging(out) != building:
        shutil.move(_staging(out), building)
    for path in _files(building):
        _sync(path)
    for name in _SOMETIMES_WRITTEN:
        (building / name).mkdir(exist_ok=True)  # An empty folder clears the earlier one.
    names = sorted({*reports, *(path.name for path in building.iterdir())})
    for name in names:
        _refuse_if_held(out, out / name)
    if not _exchange(out, names):
        try:
            _move_aside(out, names)
            building.rename(out / _READY)
        except BaseException:
            _clear(out)
            raise
        _move_in(out)


def clear_failed_run(out: Path) -> None:
    """All of it or none, so that no carrier is sent the findings of two runs."""
    _refuse_if_held(out, out / FAILED_RUN)
    with suppress(FileNotFoundError):
        shutil.rmtree(out / FAILED_RUN)


def complete_publishing(out: Path) -> None:
    """For readers, so that they never see the files of two runs."""
    if (out / _READY).exists() or (out / _BUILDING / _ASIDE).exists():
        with staging_for(out, lambda text: None):
            pass


def _files(path: Path) -> list[Path]:
    return [found for found in (path, *path.rglob("*")) if found.is_file()]


def _sync(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _refuse_if_held(out: Path, entry: Path) -> None:
    """Windows can't replace an open file, and won't rename one either."""
    for path in _files(entry):
        try:
            path.rename(path)
        except PermissionError:
            raise _in_use(out, path) from None


def _in_use(out: Path, path: Path) -> FilingError:
    name = path.relative_to(out.parent).as_posix()
    message = f"{name} is open in another program or is read-only, so nothing was published."
    return FilingError(Finding("error", IN_USE, message, "Close it, and run again."))


def _exchange(out: Path, names: list[str]) -> bool:
    building, beside = out / _BUILDING, _beside(out)
    others = {path.name for path in out.iterdir()} - {*names, _LOCK, _BUILDING}
    if others or sys.platform not in ("linux", "darwin") or Path.cwd().is_relative_to(out):
        return False
    try:
        shutil.copymode(out, building)
        (building / _LOCK).hardlink_to(out / _LOCK)  # The same file, so that the lock holds throughout.
        building.rename(beside)
    except OSError:
        return False
    _remove_empty_folders(beside)
    system, new, old = ctypes.CDLL(None), bytes(beside), bytes(out)
    with suppress(AttributeError):
        if sys.platform == "darwin":
            failed = system.renamex_np(new, old, _EXCHANGE)
        else:
            failed = system.renameat2(_AT_WORKING_FOLDER, new, _AT_WORKING_FOLDER, old, _EXCHANGE)
        if not failed:
            return True
    beside.rename(building)
    return False


def _move_aside(out: Path, names: list[str]) -> None:
    """A file can be opened at any moment, so only moving it shows that it can be replaced."""
    aside = out / _BUILDING / _ASIDE
    aside.mkdir()
    # DuckDB would replay an analyst's leftover log into the new file.
    for name in sorted([*names, f"{DATABASE}.wal"], key=lambda name: name != MANIFEST):
        try:
            with suppress(FileNotFoundError):
                (out / name).rename(aside / name)
        except PermissionError:
            _refuse_if_held(out, out / name)
            raise _in_use(out, out / name) from None


def _move_in(out: Path) -> None:
    ready = out / _READY
    if ready.exists():
        (ready / _LOCK).unlink(missing_ok=True)
        _move_all(ready, out)
        _remove_empty_folders(out)
        shutil.rmtree(ready)


def _move_all(folder: Path, out: Path) -> None:
    """The manifest goes last, as it says that an output is whole."""
    for new in sorted(folder.iterdir(), key=lambda path: path.name == MANIFEST):
        if new.name != _ASIDE:
            if new.is_dir():
                shutil.rmtree(out / new.name, ignore_errors=True)
            new.replace(out / new.name)


def _remove_empty_folders(folder: Path) -> None:
    for name in _SOMETIMES_WRITTEN:
        with suppress(OSError):
            (folder / name).rmdir()


def _staging(out: Path) -> Path:
    """DuckDB can't write under a folder with a ? in its name: it puts its log's ending there."""
    return stand_in(out / _BUILDING) if "?" in str(out) else out / _BUILDING


def _beside(out: Path) -> Path:
    return out.parent / f".{out.name}.exchanging"


def _clear(out: Path) -> None:
    if (out / _BUILDING / _ASIDE).exists():
        _move_all(out / _BUILDING / _ASIDE, out)
    for folder in (out / _BUILDING, _staging(out), _beside(out)):
        shutil.rmtree(folder, ignore_errors=True)
