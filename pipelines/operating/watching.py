"""Notices that a filing's content has changed, once its files have stopped moving."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ratebureau.filing.hashing import Seen, content_of, digest, filing_files, hash_files, stamp
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.output.results import MANIFEST, OUTPUT, stored_or_none


@dataclass
class Watch:
    """What a sensor remembers of one filing between ticks, as JSON."""

    stamps: str = ""
    still_since: float = 0
    files: dict[str, Any] = field(default_factory=dict)
    content: str = ""

    @property
    def seen(self) -> dict[str, Seen]:
        return {name: Seen(*seen) for name, seen in self.files.items()}

    def sees_change(self, folder: Path, now: float, settle_seconds: float) -> bool:
        """True once for each change."""
        try:
            stamps = digest({name: stamp(path) for name, path in filing_files(folder).items()})
            if stamps != self.stamps:
                self.stamps, self.still_since = stamps, now
                return False
            if now - self.still_since < settle_seconds:
                return False
            self.files = dict(hash_files(folder, self.seen))
            content = content_of(self.seen)
        except (OSError, FilingError):
            # A file may vanish or be locked during a copy. If that lasts, a run will name the file.
            if self.stamps != "unreadable":
                self.stamps, self.still_since = "unreadable", now
            if now - self.still_since <= settle_seconds:
                return False
            self.files, content = {}, "unreadable"
        is_new, self.content = content != self.content, content
        return is_new


def is_built_from(folder: Path, files: Mapping[str, Seen] | None) -> bool:
    """Whether a filing has an output, and one built from these files if they are given."""
    manifest = stored_or_none(folder / OUTPUT, MANIFEST)
    if manifest is None or files is None:
        return manifest is not None
    return {n: file["sha256"] for n, file in manifest["inputs"].items()} == {n: s.sha256 for n, s in files.items()}


def is_filed(folder: Path) -> bool:
    try:
        return read_document(folder).get("filed") is True and is_built_from(folder, None)
    except (FilingError, OSError):
        return False
