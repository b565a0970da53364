"""Works out a filing's status from its manifest and the journal. It loads no large library and reads no large file."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from pipelines.build.freshness import changes_since
from pipelines.workspace.journal import UI_BEGAN, Journal, QueuedAlert, Run, State
from pipelines.workspace.locks import filing_lock, is_held
from pipelines.workspace.reruns import MOST_STOPS, runs_on, stops
from pipelines.workspace.watcher import is_built_from, is_filed, manifest_of
from ratebureau.filing.cycle import later_stages, stages
from ratebureau.filing.folder import input_files
from ratebureau.filing.hashing import Seen, content_of, filing_files, hash_files, stamp, stamps_of
from ratebureau.filing.loading import read_document
from ratebureau.findings import FilingError
from ratebureau.output.finished import files_seen
from ratebureau.output.results import OUTPUT, TRACE, Results, stored_or_none
from ratebureau.printing import lower_first

_MOST_BYTES_HASHED = 20_000_000
_MOST_HEADLINES = 4


@dataclass
class Status:
    """What `ratebureau status` prints for one filing."""

    state: str
    stage: str = field(default="", kw_only=True)
    faults: list[str] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)
    review: list[str] = field(default_factory=list)
    last_run: str = ""
    built: str = ""
    headlines: list[str] = field(default_factory=list)


def status_of(journal: Journal, folder: Path) -> Status:
    """Returns the status of one filing. A folder that can't be read has that as its state."""
    runs = journal.runs(folder.name)
    try:
        manifest = manifest_of(folder)
        status = _status(journal, folder, manifest, runs)
    except FilingError as error:
        return Status("can't be read", [str(found) for found in error.findings])
    except OSError as error:
        return Status("can't be read", [f"{error.filename}: {error.strerror}."])
    status.stage = _stage(folder)
    if manifest:
        status.built = _local(datetime.fromisoformat(manifest["built_at"]).timestamp())
        status.last_run, status.headlines = f"{status.built}, {State.PUBLISHED}", _headlines(folder)
    if runs:
        is_dead = runs[0].ended is None and status.state != State.RUNNING
        status.last_run = f"{_local(runs[0].began)}, {State.KILLED if is_dead else runs[0].state}"
    return status


def _stage(folder: Path) -> str:
    """Says where a filing is in its year, and names the orders and amendments that have followed it."""
    if (stage := next(stages([folder]), None)) is None:
        return ""
    following = later_stages(folder)
    if stage.order is None and any(own.order is not None and own.follows == stage.folder for own in following):
        stage = replace(stage, is_filed=True)
    later = ", then ".join(f"{own.folder.name} ({own.name})" for own in following)
    return f"{stage.name}: {lower_first(stage.sentence)}{f' Followed by {later}.' * bool(later)}"


def unsent_lines(alerts: Sequence[QueuedAlert]) -> list[str]:
    """Returns a sentence for each recipient that has failed to take any of these alerts."""
    counts = Counter((own.recipient, own.is_given_up, own.in_doubt > 0) for a in alerts for own in a.failures.values())
    return [
        f"{count} alert{'s' * (count > 1)} {'may not have reached' if is_in_doubt else 'could not be sent to'} {name}, "
        + ("and won't be tried again: see alerts.log." if is_given_up else "and will be tried again.")
        for (name, is_given_up, is_in_doubt), count in counts.items()
    ]


def _status(journal: Journal, folder: Path, manifest: dict[str, Any] | None, runs: Sequence[Run]) -> Status:
    stamps, files, status = stamps_of(folder), _files_if_quick(folder), Status("")
    same = runs_on(runs, stamps, content_of(files) if files else "")
    is_current = is_built_from(manifest, files) if files else bool(manifest and same and same[0].built_at)
    with suppress(FilingError):
        status.review = _listed(read_document(folder), "review")
    if runs and runs[0].ended is None:
        is_going = is_held(filing_lock(journal.workspace, folder.name))
        status.state = "running" if is_going else "stopped, and due to run again"
    elif is_filed(folder):
        is_changed = not is_current and (not files or changes_since(Results.load(folder / OUTPUT), folder, files))
        status.state = f"filed, but {'has' if files else 'may have'} changed since" if is_changed else "filed"
    elif same and same[0].was_stopped:
        is_given_up = stops(same, journal.note(UI_BEGAN) or 0) >= MOST_STOPS
        status.state = "stopped, and not tried again" if is_given_up else "stopped, and due to run again"
    elif same and same[0].state != State.PUBLISHED:
        status.state, status.faults, status.awaited = same[0].state, same[0].faults, same[0].awaited
    elif is_current:
        status.state = "draft" if status.review else "up to date"
    else:
        status.awaited = _not_arrived(folder)
        status.state = "waiting" if status.awaited else "due to run" if manifest or runs else "not yet run"
    return status


def _files_if_quick(folder: Path) -> dict[str, Seen] | None:
    """Hashes a filing's files, or returns None if that would mean reading large ones."""
    known = files_seen(folder / OUTPUT)
    unknown = (
        path for name, path in filing_files(folder).items() if name not in known or known[name].stamp != stamp(path)
    )
    return hash_files(folder, known) if sum(path.stat().st_size for path in unknown) < _MOST_BYTES_HASHED else None


def _not_arrived(folder: Path) -> list[str]:
    """Lists the items of `awaiting` that are plainly absent. Only a run can tell whether a table has gained a row."""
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
    """Returns the headline figures of the first table that has any, such as the rate changes."""
    headlines = (stored_or_none(folder / OUTPUT, TRACE) or {}).get("headlines", [])
    first = [headline for headline in headlines if headline["table"] == headlines[0]["table"]]
    return [f"{headline['label']}: {headline['text']}" for headline in first[:_MOST_HEADLINES]]


def _local(time: float) -> str:
    return f"{datetime.fromtimestamp(time):%Y-%m-%d %H:%M}"
