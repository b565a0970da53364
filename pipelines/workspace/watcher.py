"""Looks at each filing's files, in a thread of its own, so that a slow or unreadable one holds up no other."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Thread
from typing import Any

from ratebureau.filing.hashing import Seen, filing_files, hash_file, stamp, stamps_of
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
    content: str = ""  # That the sensor has dealt with.
    looking_since: float = 0


@dataclass(frozen=True)
class Sight:
    """A filing whose files have lain still."""

    stamps: str
    files: Mapping[str, Seen] | None = None  # None if it has a fault, or is slow to hash.
    fault: str = ""


class _Look(Thread):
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
    """Lasts from tick to tick, so that a long hash goes on between them."""

    settle_seconds: float
    _looks: dict[str, _Look] = field(default_factory=dict)

    def look(self, filings: Mapping[str, Path], watches: Mapping[str, Watch], now: float) -> dict[str, Sight]:
        """Leaves out the filings whose files are still moving, or are still being hashed."""
        end, begun = time.monotonic() + _SECONDS_A_TICK, []
        for name, folder in filings.items():
            watch, earlier = watches[name], self._looks.get(name)
            if earlier and earlier.is_alive():
                continue
            if earlier:
                watch.files = dict(earlier.known)
            self._looks[name] = _Look(folder, watch, now - watch.still_since >= self.settle_seconds)
            self._looks[name].start()
            begun.append(self._looks[name])
        for look in begun:
            look.join(max(end - time.monotonic(), 0))
        return {name: sight for name in filings if (sight := self._sight(name, watches[name], now))}

    def _sight(self, name: str, watch: Watch, now: float) -> Sight | None:
        look = self._looks[name]
        if look.is_alive():
            watch.looking_since = watch.looking_since or now
            if now - watch.looking_since < SLOW_SECONDS:
                return None
            return Sight(look.stamps, fault="" if look.stamps else "The folder has not answered for a minute.")
        del self._looks[name]
        watch.looking_since, watch.files = 0, dict(look.known)
        # A file may vanish or be locked during a copy, so a fault must last too.
        if (stamps := look.stamps or look.fault) != watch.stamps:
            watch.stamps, watch.still_since = stamps, now
            return None
        if look.expected is None:
            return None
        return Sight(stamps, None if look.fault else look.known, look.fault)


def manifest_of(folder: Path) -> dict[str, Any] | None:
    """None for a damaged one too, as a run would mend it."""
    manifest = stored_or_none(folder / OUTPUT, MANIFEST)
    return manifest if manifest and manifest.keys() >= {"inputs", "built_at"} else None


def is_built_from(manifest: Mapping[str, Any] | None, files: Mapping[str, Seen]) -> bool:
    built_from = {name: file["sha256"] for name, file in manifest["inputs"].items()} if manifest else None
    return built_from == {name: seen.sha256 for name, seen in files.items()}


def is_filed(folder: Path) -> bool:
    try:
        return read_document(folder).get("filed") is True and manifest_of(folder) is not None
    except (FilingError, OSError):
        return False
