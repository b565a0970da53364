"""Tells the files that a run wrote from those that someone else has put in its folder.

A run lists its files in `.written.json`. The first two releases kept no list, so theirs are known by name and content.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from ratebureau.output.results import BY_CARRIER, DATABASE, MANIFEST, REUSE, TRACE, stored_or_none

INVENTORY = ".written.json"
# What an analyst's session leaves beside the database. DuckDB would replay it into a new one, so it goes with the old.
DATABASE_LOG = f"{DATABASE}.wal"

_MARKS = {MANIFEST: "ratebureau_version", TRACE: "group_titles", REUSE: "database"}
_IN_EVERY_OUTPUT = (*_MARKS, DATABASE, "findings.csv", "figures.csv", "exhibits.xlsx", "exhibits.pdf", "index.html")
_WITH_CLASS_RATES = ("class_book.pdf", "class_rates.csv")
_CARRIERS_FILE = re.compile(r"([0-9]{1,20}|\w{1,40}-[0-9a-f]{6})\.csv")
_FINDINGS_HEADER = b"severity,edit,message,advice,"


def files_in(folder: Path) -> list[str]:
    """Lists the files in a folder and in those below it, by their paths within it."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def write_inventory(folder: Path) -> None:
    """Records that a run wrote every file that is now in the folder."""
    stored = {"format_version": 1, "files": files_in(folder)}
    (folder / INVENTORY).write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")


def written_in(folder: Path) -> set[str]:
    """Lists the files of an output, or of its failed-run folder, that a run wrote and so may replace."""
    if not folder.is_dir():
        return set()
    stored = stored_or_none(folder, INVENTORY) or {}
    names = {INVENTORY, *(stored.get("files") or _recognized(folder))}
    if DATABASE in names:
        names.add(DATABASE_LOG)
    # A link is someone's own doing, and so is all that lies beyond it.
    within = folder.resolve()
    files = ((name, within / name) for name in names)
    return {name for name, path in files if path.is_file() and path.resolve() == path and path.is_relative_to(within)}


def _recognized(folder: Path) -> Iterator[str]:
    """Yields the files that a run wrote in a folder with no list. One mark will do, as the others may be damaged."""
    if any(mark in (stored_or_none(folder, name) or {}) for name, mark in _MARKS.items()):
        yield from _IN_EVERY_OUTPUT
        if (stored_or_none(folder, MANIFEST) or {}).get("assumptions", {}).get("class_rates") is not None:
            yield from _WITH_CLASS_RATES
    by_carrier = (path for path in (folder / BY_CARRIER).glob("*.csv") if _CARRIERS_FILE.fullmatch(path.name))
    for path in filter(Path.is_file, (folder / "findings.csv", *by_carrier)):
        with path.open("rb") as file:
            if file.read(len(_FINDINGS_HEADER)) == _FINDINGS_HEADER:
                yield path.relative_to(folder).as_posix()
