"""Keeps tables from the last good run when nothing that they were built from has changed."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

import assets
import checks
import ratebureau
from assets import catalog
from ratebureau.bundled import SQL
from ratebureau.exhibits.tables import Query, Records, Table
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import digest
from ratebureau.filing.hashing_aside import FilesAsFound, HashedAhead
from ratebureau.findings import CheckResult
from ratebureau.output.copying import CopyAhead
from ratebureau.output.finished import files_seen
from ratebureau.output.results import DATABASE, FORMAT_VERSION, REUSE, Chart, Results, stored_or_none
from ratebureau.record_tables import HIDDEN
from ratebureau.record_texts import TEXTS
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store

_LIBRARIES = ("duckdb", "matplotlib")
_BOOKKEEPING = ("findings", "set_aside", TEXTS)

# It is worked out only when it is wanted, as that waits for the files' hashes.
Version = Callable[[], str]


@dataclass(frozen=True)
class Kept:
    version: Version
    checks: list[CheckResult]
    facts: Mapping[str, Any]
    rows: int


def _with_its_views(name: str) -> list[str]:
    table = catalog.derivations()[name]
    names = [name, f"{name}_records", f"{name}_incomplete", *(table.companions if isinstance(table, Query) else ())]
    return [own + ending for own in names for ending in ("", *HIDDEN)]


def _written(database: Path) -> str:
    return f"{database.stat().st_size}:{database.stat().st_mtime_ns}" if database.is_file() else ""


@cache
def _code_version() -> str:
    folders = [SQL, *(Path(package.__path__[0]) for package in (assets, checks, ratebureau))]
    files = [path for folder in folders for kind in ("py", "sql", "csv") for path in sorted(folder.rglob(f"*.{kind}"))]
    return sha256(
        b"".join([*(version(name).encode() for name in _LIBRARIES), *(path.read_bytes() for path in files)])
    ).hexdigest()


@dataclass
class Reuse:
    filing: Filing
    earlier: Path  # The output folder that tables may be kept from.
    hashed_ahead: HashedAhead = dict
    _stored: dict[str, Any] = field(default_factory=dict)
    _offered: dict[str, Any] = field(default_factory=dict)
    _kept: dict[str, Kept] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._stored = stored_or_none(self.earlier, REUSE) or {"files": {}, "tables": {}}
        self.files = FilesAsFound(self.filing.folder, files_seen(self.earlier), self.hashed_ahead)

    def copy_database(self, tables: Sequence[Table], target: Path, copier: CopyAhead) -> None:
        """Starts from the earlier database, if it holds an unchanged extract and no one has altered it."""
        stored = self._stored["tables"]
        raw = [table for table in tables if isinstance(table, Records) and table.source and table.name in stored]
        same = (self._stored["sources"].get(table.source) == self._source_version(table.source) for table in raw)
        if any(same) and _written(self.earlier / DATABASE) == self._stored["database"]:
            copier.copy(self.earlier / DATABASE, target)
            if _written(self.earlier / DATABASE) == self._stored["database"]:  # Nor replaced it meanwhile.
                self._offered = stored
            else:
                target.unlink()

    def start(self, store: Store, tables: Sequence[Table]) -> None:
        """Clears out of the copy all that this run can't keep."""
        queries = {table.name for table in tables if isinstance(table, Query)}
        self._offered = {name: kept for name, kept in self._offered.items() if name in queries}
        self._clear(store)

    def take(self, name: str, fingerprint: Version, store: Store) -> Kept | None:
        if (offer := self._offered.get(name)) is None:
            return None
        if offer["version"] == fingerprint():
            self.keep(name, fingerprint, [CheckResult(**c) for c in offer["checks"]], offer["facts"], offer["rows"])
            return self._kept[name]
        self.discard(name, store)
        return None

    def discard(self, name: str, store: Store) -> None:
        if self._offered.pop(name, None):
            self._drop(store, _with_its_views(name))
            store.run("bookkeeping/forget", tables=[name])

    def keep(
        self, name: str, fingerprint: Version, checks: list[CheckResult], facts: Mapping[str, Any], rows: int
    ) -> None:
        self._kept[name] = Kept(fingerprint, list(checks), facts, rows)

    def fingerprint(self, table: Query, upstream: Sequence[str]) -> str:
        source = self._source_version(table.source) if isinstance(table, Records) else ""
        settings = table.settings and table.settings(self.filing.settings)
        return digest(_code_version(), table.name, source, settings, upstream)

    @property
    def charts(self) -> list[Chart]:
        """Those of the earlier run, if this code drew them."""
        return [Chart(**chart) for chart in self._stored.get("charts", {}).get(_code_version(), ())]

    def save(self, folder: Path, results: Results) -> None:
        stored = {
            "format_version": FORMAT_VERSION,
            "database": _written(folder / DATABASE),
            "files": dict(self.files),
            "sources": {source: self._source_version(source) for source in self.filing.inputs},
            "tables": {name: vars(kept) | {"version": kept.version()} for name, kept in self._kept.items()},
            "charts": {_code_version(): [chart for own in (results.charts or {}).values() for chart in own]},
        }
        (folder / REUSE).write_text(json.dumps(stored, default=asdict), encoding="utf-8")

    def _source_version(self, source: str) -> str:
        names = [self.filing.relative(path) for path in self.filing.inputs.get(source, ())]
        return digest([(name, self.files[name].sha256) for name in names if name in self.files])

    def _clear(self, store: Store) -> None:
        kept = {*_BOOKKEEPING, *(own for name in self._offered for own in _with_its_views(name))}
        self._drop(store, [name for name in store.ask("bookkeeping/tables")["name"] if name not in kept])
        owners = store.db.sql('select "table" from findings union select "table" from set_aside').fetchall()
        store.run("bookkeeping/forget", tables=[name for (name,) in owners if name not in self._offered])

    def _drop(self, store: Store, names: Sequence[str]) -> None:
        for name, kind in store.ask("bookkeeping/tables").iter_rows():
            if name in names:
                store.db.execute(f"drop {kind} {quoted(name)}")
