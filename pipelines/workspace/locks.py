"""File locks that show which runs are alive. The system frees a process's lock however that process dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from pipelines.workspace.journal import private_folder
from ratebureau.filing.hashing import digest
from ratebureau.workspace import Workspace


def filing_lock(workspace: Workspace, filing: str) -> FileLock:
    """Returns the lock that is held by a run of the filing, or by whoever clears up after one."""
    return FileLock(_folder(workspace) / f"filing-{digest(filing)}")


def is_held(lock: FileLock) -> bool:
    """Says whether any process holds a lock."""
    if not Path(lock.lock_file).exists():
        return False
    try:
        with lock.acquire(timeout=0):
            return False
    except (Timeout, OSError):
        return True


@contextmanager
def alive(workspace: Workspace, run_id: str) -> Iterator[None]:
    """Shows that a run's process lives, even while it waits its turn."""
    lock, mark = _run_lock(workspace, run_id), _mark(workspace, run_id)
    with lock:
        mark.touch()
        try:
            yield
        finally:
            is_outermost = lock.lock_counter == 1
            if is_outermost:
                mark.unlink(missing_ok=True)
    if is_outermost:
        forget(workspace, run_id)


def is_alive(workspace: Workspace, run_id: str) -> bool | None:
    """Says whether a run's process lives. Returns None for a run that has not reached its step, or has left it."""
    if is_held(_run_lock(workspace, run_id)):
        return True
    return False if _mark(workspace, run_id).exists() else None


def forget(workspace: Workspace, run_id: str) -> None:
    """Deletes the lock files of a run that has ended."""
    for path in (_mark(workspace, run_id), Path(_run_lock(workspace, run_id).lock_file)):
        with suppress(OSError):
            path.unlink()


def _run_lock(workspace: Workspace, run_id: str) -> FileLock:
    return FileLock(_folder(workspace) / f"run-{run_id}", is_singleton=True)


def _mark(workspace: Workspace, run_id: str) -> Path:
    return _folder(workspace) / f"run-{run_id}.begun"


def _folder(workspace: Workspace) -> Path:
    return private_folder(workspace) / "locks"
