"""Tells whether a filing has changed since an output was built from it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ratebureau.filing.hashing import Seen, changed_files, hashes_of
from ratebureau.filing.loading import FILE, from_stored
from ratebureau.filing.settings import BOOKKEEPING
from ratebureau.findings import FilingError
from ratebureau.output.results import Results


def changes_since(results: Results, folder: Path, files: Mapping[str, Seen]) -> list[str]:
    """Lists the files that have changed since a run. Marking a filing as filed, or adding a comment, is no change."""
    before, after = results.hashes, hashes_of(files)
    if before.get(FILE) != after.get(FILE) and _has_assumptions(folder, results.manifest["assumptions"]):
        after[FILE] = before[FILE]
    return changed_files(before, after)


def _has_assumptions(folder: Path, assumed: Mapping[str, Any]) -> bool:
    """Tells whether filing.toml still gives the assumptions that a run stored."""
    from assets import catalog  # Slow to import, and seldom needed.

    try:
        pair = catalog.open_filing(folder).settings, from_stored(catalog.settings_model(), assumed)
    except FilingError:
        return False
    now, then = (settings.model_dump(exclude=set(BOOKKEEPING)) for settings in pair)
    return now == then
