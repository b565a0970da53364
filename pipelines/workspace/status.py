"""Where a filing stands, from its manifest and the journal. It loads no large library and reads no large file."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from pipelines.build.freshness import changes_since
from pipelines.workspace.journal import UI_BEGAN, Journal, Run, State
from pipelines.workspace.locks import filing_lock, is_held
from pipelines.workspace.reruns import MOST_STOPS, runs_on, stops
from pipelines.workspace.watcher import is_built_from, is_filed, manifest_of
from ratebureau.filing.folder import input_files
from ratebureau.filing.hashing import Seen, content_of, filing_files, hash_files, stamp, stamps_of
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.output.finished import files_seen
from ratebureau.output.results import OUTPUT, TRACE, Results, stored_or_none

_MOST_BYTES_HASHED = 20_000_000
_MOST_HEADLINES = 4


@dataclass
class Standing:
    state: str
    faults: list[str] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)
    review: list[str] = field(default_factory=list)
    last_run: str = ""
    built: str = ""
    headlines: list[str] = field(default_factory=list)


def standing_of(journal: Journal, folder: Path) -> Standing:
    runs = journal.runs(folder.name)
    try:
        manifest = manifest_of(folder)
        standing = _standing(journal, folder, manifest, runs)
    except FilingError as error:
        return Standing("can't be read", [str(found) for found in error.findings])
    except OSError as error:
        return Standing("can't be read", [f"{error.filename}: {error.strerror}."])
    if manifest:
        standing.built = _local(datetime.fromisoformat(manifest["built_at"]).timestamp())
        standing.last_run, standing.headlines = f"{standing.built}, {State.PUBLISHED}", _headlines(folder)
    if runs:
        is_dead = runs[0].ended is None and standing.state != State.RUNNING
        standing.last_run = f"{_local(runs[0].began)}, {State.KILLED if is_dead else runs[0].state}"
    return standing


def _standing(journal: Journal, folder: Path, manifest: dict[str, Any] | None, runs: Sequence[Run]) -> Standing:
    stamps, files, standing = stamps_of(folder), _files_if_quick(folder), Standing("")
    same = runs_on(runs, stamps, content_of(files) if files else "")
    is_current = is_built_from(manifest, files) if files else bool(manifest and same and same[0].built_at)
    with suppress(FilingError):
        standing.review = _listed(read_document(folder), "review")
    if runs and runs[0].ended is None:
        is_going = is_held(filing_lock(journal.workspace, folder.name))
        standing.state = "running" if is_going else "stopped, and due to run again"
    elif is_filed(folder):
        is_changed = not is_current and (not files or changes_since(Results.load(folder / OUTPUT), folder, files))
        standing.state = f"filed, but {'has' if files else 'may have'} changed since" if is_changed else "filed"
    elif same and same[0].was_stopped:
        is_given_up = stops(same, journal.note(UI_BEGAN) or 0) >= MOST_STOPS
        standing.state = "stopped, and not tried again" if is_given_up else "stopped, and due to run again"
    elif same and same[0].state != State.PUBLISHED:
        standing.state, standing.faults, standing.awaited = same[0].state, same[0].faults, same[0].awaited
    elif is_current:
        standing.state = "draft" if standing.review else "up to date"
    else:
        standing.awaited = _not_arrived(folder)
        standing.state = "waiting" if standing.awaited else "due to run" if manifest or runs else "not yet run"
    return standing


def _files_if_quick(folder: Path) -> dict[str, Seen] | None:
    known = files_seen(folder / OUTPUT)
    unknown = (
        path for name, path in filing_files(folder).items() if name not in known or known[name].stamp != stamp(path)
    )
    return hash_files(folder, known) if sum(path.stat().st_size for path in unknown) < _MOST_BYTES_HASHED else None


def _not_arrived(folder: Path) -> list[str]:
    """What is plainly absent of `awaiting`. Only a run can tell whether a table has gained a row."""
    document, inputs = read_document(folder), input_files(folder)

    def has(item: str) -> bool:
        if item.startswith("inputs/"):
            return re.split(r"\W", item.removeprefix("inputs/"))[0] in inputs
        value: object = document
        for part in item.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return value is not None

    return [item for item in _listed(document, "awaiting") if not has(item)]


def _listed(document: Mapping[str, object], key: str) -> list[str]:
    items = document.get(key)
    return list(map(str, items)) if isinstance(items, list) else []


def _headlines(folder: Path) -> list[str]:
    """Those of the first table that has any, such as the rate changes."""
    headlines = (stored_or_none(folder / OUTPUT, TRACE) or {}).get("headlines", [])
    first = [headline for headline in headlines if headline["table"] == headlines[0]["table"]]
    return [f"{headline['label']}: {headline['text']}" for headline in first[:_MOST_HEADLINES]]


def _local(time: float) -> str:
    return f"{datetime.fromtimestamp(time):%Y-%m-%d %H:%M}"
