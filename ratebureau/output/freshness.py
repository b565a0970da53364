"""Tells whether a filing has changed since an output was built from it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ratebureau.filing.hashing import Seen, changed_files
from ratebureau.filing.loading import FILE, load_settings
from ratebureau.findings import FilingError
from ratebureau.output.results import Results

# Keys that move no figure.
_BOOKKEEPING = ("filed", "review", "awaiting", "note")


def changes_since(results: Results, folder: Path, files: Mapping[str, Seen]) -> list[str]:
    """Marking a filing as filed, or adding a comment, is no change."""
    before, after = results.hashes, {name: seen.sha256 for name, seen in files.items()}
    if before.get(FILE) != after.get(FILE) and _has_assumptions(folder, results.manifest["assumptions"]):
        after[FILE] = before[FILE]
    return changed_files(before, after)


def _has_assumptions(folder: Path, assumed: Mapping[str, Any]) -> bool:
    try:
        now = load_settings(folder).as_stored()
    except FilingError:
        return False
    return all(now.get(key) == assumed.get(key) for key in {*now, *assumed} if key not in _BOOKKEEPING)
