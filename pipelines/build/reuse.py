"""Copies a table from the last run's database, when nothing that it was built from has changed.

Every run starts from an empty database, so the output holds nothing that a first run's would not. For a copy to be
true, a build must leave other builds' tables and findings alone, and use none of their temporary tables or macros.
"""

import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb

import assets
import checks
import pipelines
import ratebureau
from assets import catalog
from assets.deliveries.prior import prior_version
from assets.unchanged import content, settings_read
from ratebureau.bundled import SQL
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Query, Records
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import digest, hash_files, sha256_of
from ratebureau.findings import DUE, CheckResult
from ratebureau.output.finished import files_seen
from ratebureau.output.results import DATABASE, FORMAT_VERSION, REUSE, stored_or_none
from ratebureau.storage.database import quoted

_LIBRARIES = ("duckdb", "polars", "pandera", "great-expectations", "fastexcel", "xlrd", "pyarrow", "numpy", "scipy")
_SHARED_TABLES = ("findings", "set_aside")  # Any build may add rows to these.
_OBJECTS = """
    select table_oid as created, table_name, sql, true from duckdb_tables() where database_name = current_database()
    union all
    select view_oid, view_name, sql, false from duckdb_views() where database_name = current_database()
    order by created
"""


@dataclass(frozen=True)
class Queried:
    """What the build of a table from records returned."""

    checks: Sequence[CheckResult]
    facts: Mapping[str, Any]
    rows: int


@dataclass(frozen=True)
class _Entry:
    """One table in .reuse.json. What its build left in the database is observed, so no declaration can leave it out."""

    version: str
    queried: Queried
    objects: Sequence[tuple[str, str, bool]]  # Each name, its `create` statement, and whether it holds rows.
    added: Mapping[str, tuple[int, int]]  # For each shared table, how many rows it had before the build and after.


class Reuse:
    """Decides which tables one run can take from the output in `earlier`, and records its own for the next run."""

    def __init__(self, filing: Filing, earlier: Path) -> None:
        self.filing, self.earlier = filing, earlier
        self.files = hash_files(filing.folder, files_seen(earlier))
        self._offered: dict[str, Any] = {}
        self._entries: dict[str, _Entry] = {}

    @contextmanager
    def attached(self, db: duckdb.DuckDBPyConnection) -> Iterator[None]:
        """Offers the earlier database's tables, if this very code wrote it and no one has altered it since."""
        stored, path = stored_or_none(self.earlier, REUSE) or {}, self.earlier / DATABASE
        if stored.get("code") == _code_version() and stored["database"] == _stamp(path):
            with suppress(duckdb.Error):  # It is damaged, or open in another program. Every table is then built.
                db.execute("attach '" + str(path).replace("'", "''") + "' as earlier (read_only)")
                if stored["database"] == _stamp(path):  # Another run may have published meanwhile.
                    self._offered = stored["tables"]
        yield
        self._offered = {}
        db.execute("detach database if exists earlier")

    def version_of_query(self, table: Query, upstream: Mapping[str, str]) -> str:
        """Hashes all that a table is built from: the code, its files, its settings and the tables that it reads."""
        files = isinstance(table, Records) and table.source and self._hashes(table.source)
        prior = table.group == catalog.tables()[DUE].group and prior_version(self.filing)
        return digest(_code_version(), table.name, files, settings_read(table, self.filing.settings), prior, upstream)

    def version_of_sheet(self, sheet: Sheet) -> str:
        """Hashes a small table. The files of a supplied one count too, as a query's findings may name them."""
        return digest(content(sheet), sheet.origin == "supplied" and self._hashes(sheet.name))

    def copy_or_build(
        self, db: duckdb.DuckDBPyConnection, name: str, version: str, build: Callable[[], Queried]
    ) -> tuple[Queried, bool]:
        """Copies a table if the earlier run has this version of it, or else calls `build`. Says whether it copied."""
        before, entry = _row_counts(db), self._copy(db, name, version)
        if entry:
            queried, objects = entry.queried, entry.objects
        else:
            existing = set(_objects(db))
            queried = build()
            objects = [found for found in _objects(db) if found not in existing]
        added = dict(zip(_SHARED_TABLES, zip(before, _row_counts(db), strict=True), strict=True))
        self._entries[name] = _Entry(version, queried, objects, added)
        return queried, bool(entry)

    def save(self, folder: Path) -> None:
        """Writes .reuse.json beside the finished database."""
        stored = {
            "format_version": FORMAT_VERSION,
            "code": _code_version(),
            "database": _stamp(folder / DATABASE),
            "files": self.files,
            "tables": self._entries,
        }
        (folder / REUSE).write_text(json.dumps(stored, default=vars), encoding="utf-8")

    def _hashes(self, source: str) -> dict[str, str]:
        """Returns the hash of each file that makes up one input."""
        names = map(self.filing.relative, self.filing.inputs.get(source, ()))
        return {name: self.files[name].sha256 for name in names if name in self.files}

    def _copy(self, db: duckdb.DuckDBPyConnection, name: str, version: str) -> _Entry | None:
        """Copies all that a table's build left in the earlier database, if that has the same version."""
        offer = self._offered.get(name)
        if offer is None or offer["version"] != version:
            return None
        kept = offer["queried"]
        queried = Queried([CheckResult(**check) for check in kept["checks"]], kept["facts"], kept["rows"])
        entry = _Entry(version, queried, offer["objects"], offer["added"])
        for own, create, has_rows in entry.objects:
            db.execute(create)
            if has_rows:
                db.execute(f"insert into {quoted(own)} from earlier.{quoted(own)}")
        for shared, (first, end) in entry.added.items():
            if end > first:
                db.execute(
                    f"insert into {shared} from earlier.{shared} order by rowid limit {end - first} offset {first}"
                )
        return entry


def _objects(db: duckdb.DuckDBPyConnection) -> list[tuple[str, str, bool]]:
    """Lists the database's own tables and views, oldest first."""
    rows = db.execute(_OBJECTS).fetchall()
    return [(name, create, has_rows) for _, name, create, has_rows in rows]


def _row_counts(db: duckdb.DuckDBPyConnection) -> tuple[int, ...]:
    """Counts the rows of each shared table."""
    counts = ", ".join(f"(select count(*) from {name})" for name in _SHARED_TABLES)
    return db.execute(f"select {counts}").fetchall()[0]


def _stamp(database: Path) -> str:
    """Returns a text that changes when a database is written to. DuckDB may hold the change in a log beside it."""
    files = (path for path in (database, database.with_name(f"{database.name}.wal")) if path.is_file())
    return ";".join(f"{path.stat().st_size}:{path.stat().st_mtime_ns}" for path in files)


@cache
def _code_version() -> str:
    """Hashes every source file of the product, and the versions of Python and of the libraries that work on records."""
    folders = [SQL, *(Path(package.__path__[0]) for package in (pipelines, assets, checks, ratebureau))]
    files = [path for folder in folders for kind in ("py", "sql", "csv") for path in sorted(folder.rglob(f"*.{kind}"))]
    return digest(sys.version, list(map(version, _LIBRARIES)), list(map(sha256_of, files)))
