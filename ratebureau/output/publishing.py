"""Publishes an output whole or not at all.

A run builds in a hidden folder, and renaming that to `.ready` commits it. On Linux and macOS the ready
folder then changes places with the output in one step. Elsewhere, or when the output folder holds a user's
own files, its files move in one by one, and the next command completes a move that was cut short.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import BY_CARRIER, MANIFEST

FAILED_RUN = "failed-run"
_LOCK, _BUILDING, _READY = ".lock", ".building", ".ready"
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
        (out / _BUILDING).mkdir()
        yield out / _BUILDING
    finally:
        _clear(out)
        lock.release()


@contextmanager
def syncing(path: Path) -> Iterator[None]:
    """Sends a large, finished file to the disk while other work goes on."""
    with ThreadPoolExecutor(1) as pool:
        synced = pool.submit(_sync, path)
        yield
        synced.result()


def publish(out: Path) -> None:
    files = [path for path in (out / _BUILDING).rglob("*") if path.is_file()]
    for path in files:
        _sync(path)
        _refuse_if_held(out / path.relative_to(out / _BUILDING))
    for name in _SOMETIMES_WRITTEN:
        (out / _BUILDING / name).mkdir(exist_ok=True)  # An empty folder clears the earlier one.
    (out / _BUILDING).rename(out / _READY)
    if not _exchange(out):
        _move_in(out)


def complete_publishing(out: Path) -> None:
    """For readers, so that they never see the files of two runs."""
    if (out / _READY).exists():
        with staging_for(out, lambda text: None):
            pass


def _sync(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _refuse_if_held(path: Path) -> None:
    """Windows can't replace an open file, and won't rename one either."""
    try:
        if path.is_file():
            path.rename(path)
    except PermissionError:
        message = f"{path.name} is open in another program or is read-only, so nothing was published."
        raise FilingError(Finding("error", "output in use", message, "Close it, and run again.")) from None


def _exchange(out: Path) -> bool:
    ready, beside = out / _READY, _beside(out)
    others = {path.name for path in out.iterdir()} - {path.name for path in ready.iterdir()} - {_LOCK, _READY}
    if others or sys.platform not in ("linux", "darwin") or Path.cwd().is_relative_to(out):
        return False
    try:
        shutil.copymode(out, ready)
        (ready / _LOCK).hardlink_to(out / _LOCK)  # The same file, so that the lock holds throughout.
        ready.rename(beside)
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
    for name in _SOMETIMES_WRITTEN:
        (beside / name).mkdir(exist_ok=True)
    beside.rename(ready)
    return False


def _move_in(out: Path) -> None:
    ready = out / _READY
    if ready.exists():
        (ready / _LOCK).unlink(missing_ok=True)
        for new in sorted(ready.iterdir(), key=lambda path: path.name == MANIFEST):
            if new.is_dir():
                shutil.rmtree(out / new.name, ignore_errors=True)
            # DuckDB would replay an analyst's leftover log into the new file.
            (out / f"{new.name}.wal").unlink(missing_ok=True)
            new.replace(out / new.name)
        _remove_empty_folders(out)
        ready.rmdir()


def _remove_empty_folders(folder: Path) -> None:
    for name in _SOMETIMES_WRITTEN:
        with suppress(OSError):
            (folder / name).rmdir()


def _beside(out: Path) -> Path:
    return out.parent / f".{out.name}.exchanging"


def _clear(out: Path) -> None:
    for folder in (out / _BUILDING, _beside(out)):
        shutil.rmtree(folder, ignore_errors=True)
