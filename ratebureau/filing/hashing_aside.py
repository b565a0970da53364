"""Lets a first run read its large files before they are hashed. Hashing then fills the moments when a core is idle."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from threading import Event, Lock, Thread, get_native_id

from ratebureau.filing.hashing import Seen, filing_files, hash_each, hash_file, is_settled, stamp
from ratebureau.findings import FilingError

LARGE_BYTES = 1_000_000
_UNKNOWN = Seen("", 0, "")

HashedAhead = Callable[[], Mapping[str, Seen]]


def hash_ahead(folder: Path) -> HashedAhead:
    """Hashes files from now on. Calling the result stops it, and gives those that are done."""
    done: dict[str, Seen] = {}
    is_over = Event()

    def work() -> None:
        with suppress(FilingError, OSError):  # The run will meet it too.
            if sys.platform == "linux":  # Elsewhere a thread has no priority of its own.
                os.setpriority(os.PRIO_PROCESS, get_native_id(), min(os.nice(0) + 10, 19))
            for name, path in takewhile(lambda _: not is_over.is_set(), filing_files(folder).items()):
                done[name] = hash_file(name, path, None)

    def finish() -> dict[str, Seen]:
        is_over.set()
        thread.join()
        return done

    thread = Thread(target=work, daemon=True)
    thread.start()
    return finish


class FilesAsFound(Mapping[str, Seen]):
    """The hashes of a filing's files as they are now. Those of large ones are finished when one is first wanted.

    If such a file has changed by then, its hash is blank. That matches no file, so the run won't publish.
    """

    def __init__(self, folder: Path, known: Mapping[str, Seen], ahead: HashedAhead) -> None:
        self._paths, self._ahead, self._lock = filing_files(folder), ahead, Lock()
        self._waiting = {name: own for name, path in self._paths.items() if (own := _may_wait(path, known.get(name)))}
        self._seen = hash_each({name: path for name, path in self._paths.items() if name not in self._waiting}, known)

    def __getitem__(self, name: str) -> Seen:
        with self._lock:
            if name in self._waiting and name not in self._seen:
                self._seen |= self._finished()
        return self._seen[name]

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def _finished(self) -> dict[str, Seen]:
        ahead = self._ahead()
        with ThreadPoolExecutor(4) as pool:
            return dict(
                zip(self._waiting, pool.map(self._as_found, self._waiting, map(ahead.get, self._waiting)), strict=True)
            )

    def _as_found(self, name: str, known: Seen | None) -> Seen:
        with suppress(FilingError, OSError):  # The run meets it when it looks at its files for the last time.
            seen = hash_file(name, self._paths[name], known)
            if stamp(self._paths[name]) == self._waiting[name]:
                return seen
        return _UNKNOWN


def _may_wait(path: Path, known: Seen | None) -> str:
    """The stamp of a large file whose hash is not known, if that would show any change."""
    with suppress(OSError):
        now = stamp(path)
        if path.stat().st_size >= LARGE_BYTES and is_settled(path) and not (known and known.stamp == now):
            with path.open("rb"):  # One that can't be read is refused at once.
                return now
    return ""
