"""What a workspace remembers for itself: each filing's runs, and the alerts that are owed.

It is one SQLite file, so that a run's end and its alert are stored together or not at all.
"""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

UI_BEGAN = "ui began"
_FORMAT_VERSION = 1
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
    RUNNING = "running"
    PUBLISHED = "published"
    WAITING = "waiting"
    FAILED = "failed"
    INTERRUPTED = "interrupted"  # It was asked to stop.
    KILLED = "killed"  # It stopped unasked.


@dataclass(frozen=True)
class Alert:
    filing: str
    subject: str
    lines: list[str]
    kind: str = "warning"  # As Apprise names them: "failure", "warning" or "success".

    @property
    def title(self) -> str:
        return f"{self.filing}: {self.subject}"


@dataclass
class Run:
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


@dataclass
class Posted:
    """An alert, and what has become of it."""

    alert: Alert
    run: str = ""
    time: float = field(default_factory=time.time)
    logged: str = ""  # Its latest status in alerts.log.
    delivered: dict[str, bool] = field(default_factory=dict)  # By channel, for each that was tried.
    refusals: int = 0
    number: int = 0


@dataclass(frozen=True)
class Journal:
    workspace: Workspace

    def runs(self, filing: str) -> list[Run]:
        """The latest first."""
        query = "select body from runs where filing = ? order by number desc limit ?"
        runs = [Run(**body) for body in self._read(query, json.dumps(filing), _RUNS_CONSULTED)]
        for run in runs:
            run.state = State(run.state)
        return runs

    def filings_with_open_runs(self) -> list[str]:
        return self._read("select distinct filing from runs where json_extract(body, '$.ended') is null")

    def knows(self, run_id: str) -> bool:
        return bool(self._read("select '{}' from runs where id = ?", run_id))

    def save(self, run: Run, *alerts: Alert | None) -> None:
        """With the alerts that are now owed for it."""
        with self._open() as db:
            db.execute(
                "insert into runs (id, filing, body) values (?, ?, ?) on conflict (id) do update set body = ?3",
                (run.id, json.dumps(run.filing), json.dumps(asdict(run))),
            )
            for alert in filter(None, alerts):
                _post(db, Posted(alert, run.id))

    def forget(self, run: Run) -> None:
        with self._open() as db:
            db.execute("delete from runs where id = ?", (run.id,))

    def note(self, *name: str) -> Any:
        return next(iter(self._read("select body from notes where name = ?", json.dumps(name))), None)

    def set_note(self, *name: str, to: object, alert: Alert | None = None) -> None:
        """The alert is owed only if the note changes, so that a lasting condition is told once."""
        if self.note(*name) != to:
            with self._open() as db:
                db.execute("replace into notes values (?, ?)", (json.dumps(name), json.dumps(to)))
                if alert:
                    _post(db, Posted(alert))

    def owed(self) -> list[Posted]:
        """The oldest first."""
        query = "select json_set(body, '$.number', number) from alerts where is_owed order by number"
        return [Posted(**body) for body in self._read(query)]

    def update(self, posted: Posted, is_owed: bool = True) -> None:
        with self._open() as db:
            values = (is_owed, json.dumps(asdict(posted)), posted.number)
            db.execute("update alerts set is_owed = ?, body = ? where number = ?", values)

    def begin(self) -> float:
        """Since when there has been a journal. It knows no run from before that."""
        with self._open():
            return float(self.note("begun"))

    def _read(self, query: str, *values: object) -> list[Any]:
        if not self.workspace.journal.exists():
            return []
        with self._open() as db:
            return [json.loads(body, object_hook=_with_alert) for (body,) in db.execute(query, values)]

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        path = self.workspace.journal
        path.parent.mkdir(exist_ok=True)
        try:
            with closing(sqlite3.connect(path, timeout=30)) as db, db:
                if (version := db.execute("pragma user_version").fetchone()[0]) > _FORMAT_VERSION:
                    raise FilingError(f"{path} has format {version}, from a later release. Upgrade ratebureau.")
                if not version:
                    db.executescript(_CREATE)
                yield db
        except sqlite3.Error as error:
            advice = "Check the disk. If the file is damaged, move it away: it holds only past runs and unsent alerts."
            raise FilingError(f"{path} can't be used: {error}. {advice}") from None


def _post(db: sqlite3.Connection, posted: Posted) -> None:
    db.execute("insert into alerts (is_owed, body) values (true, ?)", (json.dumps(asdict(posted)),))


def _with_alert(body: dict[str, Any]) -> dict[str, Any]:
    return body | {"alert": Alert(**body["alert"])} if body.get("alert") else body
