"""Scans each filing's files for changes, in a thread of its own, so that a slow or unreadable one holds up no other."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Thread
from typing import Any

from ratebureau.filing.hashing import Seen, filing_files, hash_file, hashes_of, stamp, stamps_of
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.output.finished import files_seen
from ratebureau.output.results import MANIFEST, OUTPUT, stored_or_none

SLOW_SECONDS = 60
_SECONDS_A_TICK = 8


@dataclass
class Watch:
    """What a sensor remembers of one filing between ticks, as JSON."""

    stamps: str = ""
    still_since: float = 0
    files: dict[str, Any] = field(default_factory=dict)
    content: str = ""  # The hash of the files that the sensor last dealt with.
    looking_since: float = 0


@dataclass(frozen=True)
class Snapshot:
    """The files of a filing, once they have stopped changing."""

    stamps: str
    files: Mapping[str, Seen] | None = None  # None if it has a fault, or is slow to hash.
    fault: str = ""


class _Scan(Thread):
    """Reads the sizes and times of a filing's files, and hashes the files if those are as they were."""

    def __init__(self, folder: Path, watch: Watch, may_hash: bool) -> None:
        super().__init__(daemon=True)  # Stopping the server must not wait for it.
        self.folder, self.expected = folder, watch.stamps if may_hash else None
        self.known = {name: Seen(*seen) for name, seen in watch.files.items()}
        self.stamps = self.fault = ""

    def run(self) -> None:
        try:
            self.stamps = stamps_of(self.folder)
            if self.stamps == self.expected:
                files = filing_files(self.folder).items()
                known = {
                    name: seen for name, path in files if (seen := self.known.get(name)) and seen.stamp == stamp(path)
                }
                if len(known) < len(files):  # A run may have hashed the others.
                    known = files_seen(self.folder / OUTPUT) | known
                self.known = {name: hash_file(name, path, known.get(name)) for name, path in files}
        except FilingError as error:
            self.fault = f"{error.findings[0].file}: {error.findings[0].message}"
        except OSError as error:
            path = Path(error.filename or self.folder)
            name = path.relative_to(self.folder.parent).as_posix() if path.is_relative_to(self.folder) else path
            self.fault = f"{name} can't be read: {error.strerror}."
        except Exception as error:
            self.fault = f"The folder can't be read ({type(error).__name__})."


@dataclass
class Watcher:
    """Keeps the scans from one tick of the sensor to the next, so that a long hash goes on between them."""

    settle_seconds: float
    _scans: dict[str, _Scan] = field(default_factory=dict)

    def look(self, filings: Mapping[str, Path], watches: Mapping[str, Watch], now: float) -> dict[str, Snapshot]:
        """Returns a snapshot of each filing, except those whose files are still changing or being hashed."""
        end, begun = time.monotonic() + _SECONDS_A_TICK, []
        for name, folder in filings.items():
            watch, earlier = watches[name], self._scans.get(name)
            if earlier and earlier.is_alive():
                continue
            if earlier:
                watch.files = dict(earlier.known)
            self._scans[name] = _Scan(folder, watch, now - watch.still_since >= self.settle_seconds)
            self._scans[name].start()
            begun.append(self._scans[name])
        for scan in begun:
            scan.join(max(end - time.monotonic(), 0))
        return {name: snapshot for name in filings if (snapshot := self._snapshot(name, watches[name], now))}

    def _snapshot(self, name: str, watch: Watch, now: float) -> Snapshot | None:
        scan = self._scans[name]
        if scan.is_alive():
            watch.looking_since = watch.looking_since or now
            if now - watch.looking_since < SLOW_SECONDS:
                return None
            return Snapshot(scan.stamps, fault="" if scan.stamps else "The folder has not answered for a minute.")
        del self._scans[name]
        watch.looking_since, watch.files = 0, dict(scan.known)
        # A file may vanish or be locked during a copy, so a fault must last too.
        if (stamps := scan.stamps or scan.fault) != watch.stamps:
            watch.stamps, watch.still_since = stamps, now
            return None
        if scan.expected is None:
            return None
        return Snapshot(stamps, None if scan.fault else scan.known, scan.fault)


def manifest_of(folder: Path) -> dict[str, Any] | None:
    """Returns a filing's published manifest, or None if it has none or a damaged one."""
    manifest = stored_or_none(folder / OUTPUT, MANIFEST)
    return manifest if manifest and manifest.keys() >= {"inputs", "built_at"} else None


def is_built_from(manifest: Mapping[str, Any] | None, files: Mapping[str, Seen]) -> bool:
    """Says whether an output was built from exactly these files."""
    built_from = {name: file["sha256"] for name, file in manifest["inputs"].items()} if manifest else None
    return built_from == hashes_of(files)


def is_filed(folder: Path) -> bool:
    """Says whether a filing is marked as filed and has an output."""
    try:
        return read_document(folder).get("filed") is True and manifest_of(folder) is not None
    except (FilingError, OSError):
        return False
