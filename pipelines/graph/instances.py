"""Opens a workspace's Dagster instance, and makes writing to it cheap."""

import os
import sqlite3
import threading
from collections import UserDict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dagster as dg

from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

HOME = "DAGSTER_HOME"


def open_instance(workspace: Workspace | None) -> dg.DagsterInstance:
    if workspace is None:
        return dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    workspace, before = Workspace.create(workspace.folder), os.environ.get(HOME)
    os.environ[HOME] = str(workspace.dagster_path())
    try:
        return dg.DagsterInstance.get()
    except Exception as error:  # Its text may hold a database's password.
        raise FilingError(
            f"The workspace's Dagster instance can't be opened ({type(error).__name__}). "
            f"Check {workspace.dagster_home / 'dagster.yaml'} and its database, or give --out to run without it."
        ) from None
    finally:
        del os.environ[HOME]
        os.environ.update({HOME: before} if before else {})


class _Statements(UserDict[Any, Any]):
    """Compiled statements, for any engine of SQLite. SQLAlchemy keys each by its own engine's dialect, among others."""

    def get(self, key: Any, default: Any = None) -> Any:
        return self.data.get(self._shared(key), default)

    def __setitem__(self, key: Any, value: Any) -> None:
        self.data[self._shared(key)] = value

    @staticmethod
    def _shared(key: Any) -> Any:
        return tuple(type(part) if hasattr(part, "paramstyle") else part for part in key)


@contextmanager
def quick_sqlite() -> Iterator[None]:
    """Keeps this thread's SQLite connections and statements for use again, through SQLAlchemy's own hooks.

    Dagster makes an engine for each statement. SQLAlchemy then compiles it again, and SQLite reads the schema again
    and at the close copies its log into the file, which is most of what an event costs.
    """
    from sqlalchemy import Connection, Engine, event

    idle: dict[str, sqlite3.Connection] = {}
    statements: Any = _Statements()
    thread, is_over = threading.get_ident(), False

    class Kept(sqlite3.Connection):
        path: str

        def close(self) -> None:
            self.rollback()
            if is_over or idle.setdefault(self.path, self) is not self:
                super().close()

    def connect(dialect: Any, record: Any, arguments: Any, options: Any) -> sqlite3.Connection | None:
        if dialect.name != "sqlite" or options.get("uri") or threading.get_ident() != thread:
            return None
        if kept := idle.pop(arguments[0], None):
            return kept
        db = Kept(*arguments, **options)
        db.path = arguments[0]
        if db.execute("pragma journal_mode").fetchone() == ("wal",):
            db.execute("pragma synchronous = normal")  # A power cut may lose the last events, but damages nothing.
            db.execute("pragma wal_autocheckpoint = 0")  # Each would wait for the disk. Closing makes one.
        return db

    def share_statements(connection: Connection) -> None:
        if connection.dialect.name == "sqlite" and threading.get_ident() == thread:
            connection.execution_options(compiled_cache=statements)

    event.listen(Engine, "do_connect", connect)
    event.listen(Engine, "engine_connect", share_statements)
    try:
        yield
    finally:
        event.remove(Engine, "do_connect", connect)
        event.remove(Engine, "engine_connect", share_statements)
        is_over = True
        for db in idle.values():
            db.close()
