"""Stores what a workspace must remember: each filing's runs, and the alerts that are owed.

It is one SQLite file, so that a run's end and its alert are stored together or not at all.
"""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ratebureau.findings import FilingError
from ratebureau.output.privacy import PRIVATE_FILE, PRIVATE_FOLDER, close_to_others
from ratebureau.workspace import Workspace

UI_BEGAN = "ui began"
_FORMAT_VERSION = 2  # Format 1 has the same tables, but follows an alert by channel and not by recipient.
_RUNS_CONSULTED = 40
_CREATE = f"""
begin immediate;
create table if not exists runs (number integer primary key, id text unique, filing text, body text);
create table if not exists alerts (number integer primary key, is_owed integer, body text);
create table if not exists notes (name text primary key, body text);
insert or ignore into notes values ('["begun"]', strftime('%s'));
pragma user_version = {_FORMAT_VERSION};
commit;
"""


class State(StrEnum):
    """How a run ended, or that it is still going."""

    RUNNING = "running"
    PUBLISHED = "published"
    WAITING = "waiting"
    FAILED = "failed"
    INTERRUPTED = "interrupted"  # It was asked to stop.
    KILLED = "killed"  # It stopped unasked.


@dataclass(frozen=True)
class Alert:
    """What one alert says."""

    filing: str
    subject: str
    lines: list[str]
    kind: str = "warning"  # As Apprise names them: "failure", "warning" or "success".

    @property
    def title(self) -> str:
        return f"{self.filing}: {self.subject}"


@dataclass
class Run:
    """One run of one filing, as the journal stores it."""

    id: str
    filing: str
    stamps: str  # Of the filing's files when it began.
    began: float = field(default_factory=time.time)
    ended: float | None = None  # There once all is done, even telling Dagster.
    state: State = State.RUNNING
    content: str = ""  # Of the files that it read.
    built_at: str = ""  # As in the manifest that it publishes.
    awaited: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    may_pass: bool = False  # The fault is not in the files, so the same files are tried again.
    alert: Alert | None = None

    @property
    def was_stopped(self) -> bool:
        return self.state in (State.INTERRUPTED, State.KILLED)


@dataclass(frozen=True)
class Failures:
    """The failed tries to send one alert to one recipient."""

    recipient: str
    tries: int = 0
    in_doubt: int = 0  # The tries that may have arrived all the same.
    is_given_up: bool = False


@dataclass
class QueuedAlert:
    """An alert, with the recipients that have it and those that have failed to take it."""

    alert: Alert
    run: str = ""
    time: float = field(default_factory=time.time)
    logged: str = ""  # Its latest status in alerts.log.
    sent: dict[str, bool] = field(default_factory=dict)  # By the key of each recipient that was tried.
    failures: dict[str, Failures] = field(default_factory=dict)
    number: int = 0

    @classmethod
    def from_stored(cls, body: dict[str, Any]) -> "QueuedAlert":
        """Reads an alert of either format."""
        sent = body["sent"] if "sent" in body else body["delivered"]
        failures = {key: Failures(**own) for key, own in body.get("failures", {}).items()}
        return cls(body["alert"], body["run"], body["time"], body["logged"], sent, failures, body["number"])

    def is_owed_to(self, key: str) -> bool:
        """Says whether a recipient lacks the alert, and is still to be tried."""
        return not (self.sent.get(key) or (key in self.failures and self.failures[key].is_given_up))


@dataclass(frozen=True)
class Journal:
    """Reads and writes one workspace's journal. Reading creates no file."""

    workspace: Workspace

    def runs(self, filing: str) -> list[Run]:
        """Returns a filing's recent runs, the latest first."""
        query = "select body from runs where filing = ? order by number desc limit ?"
        runs = [Run(**body) for body in self._read(query, json.dumps(filing), _RUNS_CONSULTED)]
        for run in runs:
            run.state = State(run.state)
        return runs

    def filings_with_open_runs(self) -> list[str]:
        """Lists the filings that have a run which is still going, or was killed."""
        return self._read("select distinct filing from runs where json_extract(body, '$.ended') is null")

    def knows(self, run_id: str) -> bool:
        """Says whether a Dagster run is in the journal."""
        return bool(self._read("select '{}' from runs where id = ?", run_id))

    def save(self, run: Run, *alerts: Alert | None) -> None:
        """Stores a run, together with the alerts that are now owed for it."""
        with self._open() as db:
            db.execute(
                "insert into runs (id, filing, body) values (?, ?, ?) on conflict (id) do update set body = ?3",
                (run.id, json.dumps(run.filing), json.dumps(asdict(run))),
            )
            for alert in filter(None, alerts):
                _queue(db, QueuedAlert(alert, run.id))

    def forget(self, run: Run) -> None:
        """Deletes a run that had nothing to do."""
        with self._open() as db:
            db.execute("delete from runs where id = ?", (run.id,))

    def note(self, *name: str) -> Any:
        """Returns the value that is stored under a name, or None."""
        return next(iter(self._read("select body from notes where name = ?", json.dumps(name))), None)

    def set_note(self, *name: str, to: object, alert: Alert | None = None) -> None:
        """Stores a value under a name. The alert is owed only if the value changes, so a lasting fault is told once."""
        if self.note(*name) != to:
            with self._open() as db:
                db.execute("replace into notes values (?, ?)", (json.dumps(name), json.dumps(to)))
                if alert:
                    _queue(db, QueuedAlert(alert))

    def owed(self) -> list[QueuedAlert]:
        """Returns the alerts that some recipient, or alerts.log, still lacks. The oldest comes first."""
        return self._alerts("is_owed")

    def owed_and_latest(self) -> list[QueuedAlert]:
        """Returns the alerts that are owed, and the latest one even if it is not."""
        return self._alerts("is_owed or number = (select max(number) from alerts)")

    def update(self, queued: QueuedAlert, is_owed: bool = True) -> None:
        """Stores what has become of an alert."""
        with self._open() as db:
            values = (is_owed, json.dumps(asdict(queued)), queued.number)
            db.execute("update alerts set is_owed = ?, body = ? where number = ?", values)

    def begin(self) -> float:
        """Creates the journal if there is none, and returns when that was done. It knows no earlier run."""
        with self._open():
            return float(self.note("begun"))

    def _alerts(self, condition: str) -> list[QueuedAlert]:
        query = f"select json_set(body, '$.number', number) from alerts where {condition} order by number"
        return [QueuedAlert.from_stored(body) for body in self._read(query)]

    def _read(self, query: str, *values: object) -> list[Any]:
        if not self.workspace.journal.exists():
            return []
        with self._open(to_write=False) as db:
            return [json.loads(body, object_hook=_with_alert) for (body,) in db.execute(query, values)]

    @contextmanager
    def _open(self, to_write: bool = True) -> Iterator[sqlite3.Connection]:
        """Opens one transaction. The first to write brings the journal up to this release's format."""
        path = self.workspace.journal
        if not path.exists():
            private_folder(self.workspace)
            path.touch(PRIVATE_FILE)
        try:
            with closing(sqlite3.connect(path, timeout=30)) as db, db:
                if (version := db.execute("pragma user_version").fetchone()[0]) > _FORMAT_VERSION:
                    raise FilingError(f"{path} has format {version}, from a later release. Upgrade ratebureau.")
                if not version or (to_write and version < _FORMAT_VERSION):
                    db.executescript(_CREATE)
                    _close_to_others(self.workspace)
                yield db
        except sqlite3.Error as error:
            advice = "Check the disk. If the file is damaged, move it away: it holds only past runs and unsent alerts."
            raise FilingError(f"{path} can't be used: {error}. {advice}") from None


def private_folder(workspace: Workspace) -> Path:
    """Returns the folder of the journal and the locks, and makes it if need be."""
    workspace.journal.parent.mkdir(PRIVATE_FOLDER, exist_ok=True)
    return workspace.journal.parent


def _close_to_others(workspace: Workspace) -> None:
    """Makes the history of runs and alerts private. The release that wrote format 1 left it open to all."""
    for path in (workspace.journal.parent, workspace.journal, workspace.alert_log, workspace.dagster_home):
        with suppress(OSError):  # It is not there, or is a colleague's.
            close_to_others(path)


def _queue(db: sqlite3.Connection, queued: QueuedAlert) -> None:
    db.execute("insert into alerts (is_owed, body) values (true, ?)", (json.dumps(asdict(queued)),))


def _with_alert(body: dict[str, Any]) -> dict[str, Any]:
    return body | {"alert": Alert(**body["alert"])} if body.get("alert") else body
