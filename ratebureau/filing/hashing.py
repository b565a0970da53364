"""Tells whether a filing's files have changed, by their content."""

import json
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from hashlib import file_digest, sha256
from pathlib import Path
from stat import S_ISREG
from typing import Any, NamedTuple

from ratebureau.filing.folder import input_files, note_files, published_file
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, Finding

UNREADABLE = "unreadable file"
# A file can change twice within one tick of its clock.
_CLOCK_TICK_NS = 2 * 10**9


class Seen(NamedTuple):
    """A file's hash, with what the system said of the file when it was taken."""

    sha256: str
    size: int
    stamp: str


def filing_files(folder: Path) -> dict[str, Path]:
    """Lists every file that a run reads, by its name within the filing."""
    paths = [folder / FILE, *(path for paths in input_files(folder).values() for path in paths), *note_files(folder)]
    return {path.relative_to(folder).as_posix(): path for path in filter(None, [*paths, published_file(folder)])}


def stamp(path: Path) -> str:
    """Returns a file's size, times and inode as one text, which changes when the file does."""
    status = path.stat()
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}:{status.st_ino}"


def stamps_of(folder: Path) -> str:
    """Hashes the stamps of a filing's files, and reads none of them."""
    return digest({name: stamp(path) for name, path in filing_files(folder).items()})


def sha256_of(path: Path) -> str:
    """Hashes a file's content."""
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def digest(*parts: Any) -> str:
    """Hashes any values that can be written as JSON."""
    return sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


def content_of(files: Mapping[str, Seen]) -> str:
    """Combines the hashes of a filing's files into one."""
    return digest(sorted((name, seen.sha256) for name, seen in files.items()))


def hashes_of(files: Mapping[str, Seen]) -> dict[str, str]:
    """Returns each file's hash, by its name."""
    return {name: seen.sha256 for name, seen in files.items()}


def hash_files(folder: Path, known: Mapping[str, Seen]) -> dict[str, Seen]:
    """Hashes each of a filing's files. One whose stamp is the same as in `known` is not read again."""
    files = filing_files(folder)
    with ThreadPoolExecutor(4) as pool:
        return dict(zip(files, pool.map(hash_file, files, files.values(), map(known.get, files)), strict=True))


def hash_file(name: str, path: Path, known: Seen | None) -> Seen:
    """Hashes one file, unless `known` is still true of it. Raises FilingError if it can't be read."""
    try:
        now, status = stamp(path), path.stat()
        if not S_ISREG(status.st_mode):  # Reading a pipe may never end.
            raise OSError(0, "it is a pipe or a device")
        if known and known.stamp == now:
            return known
        # A further change to a file this new might not show in its stamp.
        trusted = now if time.time_ns() - status.st_ctime_ns > _CLOCK_TICK_NS else ""
        return Seen(sha256_of(path), status.st_size, trusted)
    except OSError as error:
        message = f"The file can't be read: {error.strerror}."
        advice = "Check that it is there and yours to read."
        raise FilingError(Finding("error", UNREADABLE, message, advice, file=name)) from None


def changed_files(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    """Says which files were added, removed or changed between two sets of hashes."""
    return [
        f"{name} was {'added' if name not in before else 'removed' if name not in after else 'changed'}"
        for name in sorted({*before, *after})
        if before.get(name) != after.get(name)
    ]
