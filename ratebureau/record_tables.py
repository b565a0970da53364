"""Loads records into DuckDB, a few row groups at a time.

A large table is kept in `<name>_stored`, as stored_columns.py has it, and `<name>_codes` lists its texts. The view
`<name>` shows the records as they came. The view `<name>_keyed` adds `<column>_key` for each file, code and identifier:
what is stored for it, which is equal exactly where the texts are.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyarrow as pa

from ratebureau.columns import Column
from ratebureau.read_ahead import read_ahead
from ratebureau.record_texts import TEXTS
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store
from ratebureau.stored_columns import AsDeclared, Code, Identifier, Whole, WholeDollars

STORED, CODES, KEYED, KEY = "_stored", "_codes", "_keyed", "_key"
HIDDEN = (STORED, CODES, KEYED)
_ROW_GROUP = 122_880
_LOAD_ROWS = 2 * _ROW_GROUP  # So that DuckDB stores a load on two cores. More would only take memory.
_BLOCKS_AHEAD = 4  # Reading and storing go at uneven paces.
_UNCOMPRESSED = " using compression uncompressed"  # Compressing a number takes as long again as storing it.
_NARROW = {"integer": Whole, "flag": Whole, "number": WholeDollars}


@dataclass
class RecordTable:
    """A table is large if it has `coded` columns. Those that it lacks are ignored."""

    name: str
    columns: Sequence[Column]
    coded: Collection[str] = ()  # Text columns with few values.
    identifiers: Collection[str] = ()

    def __post_init__(self) -> None:
        self._stored_name = self.name + STORED * bool(self.coded)
        self._stored_as = quoted(self._stored_name)
        self._ways = {column.name: self._way(column)(column) for column in self.columns}
        # A large table is spared an optional column until that has a value.
        self._blank = {column.name for column in self.columns[1:] if self.coded and column.optional}
        self._types: dict[str, str] = {}  # As the table has them, once it is made.
        self._waiting: list[pa.Table] = []

    @property
    def keyed(self) -> list[str]:
        return [name for name, way in self._ways.items() if way.has_key]

    def add(self, store: Store, rows: pa.Table) -> None:
        """Holds rows back until they fill a load: DuckDB would store a part-filled row group twice."""
        if len(rows):
            self._blank -= {name for name in rows.column_names if rows[name].null_count < len(rows)}
            names = [name for name in rows.column_names if name not in self._blank]
            stored = pa.table({name: self._ways[name].to_store(store, rows[name]) for name in names})
            self._fit(store)
            self._waiting.append(stored)
            self._insert(store, _LOAD_ROWS)

    def finish(self, store: Store) -> None:
        self._fit(store)
        self._insert(store)
        if self.coded:
            store.texts.save(store.db)
            codes = quoted(self.name + CODES)
            lists = (f"list(text order by number) filter (kind = ?) as {quoted(name)}" for name in self.keyed)
            listed = ", ".join(["count(*) as texts", *lists])
            store.db.execute(f"create or replace table {codes} as select {listed} from {TEXTS}", self.keyed)
            shown = [f"{self._shown(way)} as {way.name}" for way in self._ways.values()]
            shown += [f"{self._held(self._ways[name])} as {quoted(name + KEY)}" for name in self.keyed]
            show(store, self.name, f"select {', '.join(shown)} from {self._stored_as} as stored, {codes} as codes")

    def _way(self, column: Column) -> type[AsDeclared]:
        if not self.coded:
            return AsDeclared
        if column.name in self.identifiers:
            return Identifier
        return Code if column.name in self.coded else _NARROW.get(column.kind.type, AsDeclared)

    def _shown(self, way: AsDeclared) -> str:
        if way.column.name in self._blank:  # DuckDB 1.2 would give what is worked out from a null another type.
            return f"null::{way.declared}"
        return way.shown(self._held(way), f"codes.{way.name}")

    def _held(self, way: AsDeclared) -> str:
        return f"null::{way.stored_as}" if way.column.name in self._blank else f"stored.{way.name}"

    def _insert(self, store: Store, multiple: int = 1) -> None:
        if count := sum(map(len, self._waiting)) // multiple * multiple:
            waiting = pa.concat_tables(self._waiting, promote_options="permissive")
            rows, self._waiting = waiting[:count], [waiting[count:]] * (count < len(waiting))
            groups = (rows[at : at + _ROW_GROUP].combine_chunks() for at in range(0, count, _ROW_GROUP))
            store.insert(self._stored_name, pa.concat_tables(groups))

    def _fit(self, store: Store) -> None:
        """Makes the table, or adds and widens the columns that the newest rows need."""
        types = {name: way.stored_as for name, way in self._ways.items() if name not in self._blank}
        if not self._types:
            columns = ", ".join(f"{quoted(name)} {kind}{_UNCOMPRESSED}" for name, kind in types.items())
            store.db.execute(f"create or replace table {self._stored_as} ({columns})")
        elif types != self._types:
            self._insert(store)  # Those that wait are of the old types.
            for name in (name for name, kind in types.items() if kind != self._types.get(name)):
                self._alter(store, self._ways[name])
        self._types = types

    def _alter(self, store: Store, way: AsDeclared) -> None:
        change = f"add column {way.name} {way.stored_as}"
        if way.column.name in self._types:
            store.db.execute("set variable texts = ?::varchar[]", [store.texts.of(store.db, way.column.name)])
            change = f"alter {way.name} type {way.stored_as} using {way.widened(way.name, 'getvariable($$texts$$)')}"
        store.db.execute(f"alter table {self._stored_as} {change}")


def load(store: Store, tables: Sequence[RecordTable], blocks: Iterator[Mapping[str, pa.Table]]) -> Iterator[None]:
    """Stores each block's rows, by table, while the next blocks are read. It pauses after each."""
    for block in read_ahead(blocks, _BLOCKS_AHEAD):
        for table in tables:
            table.add(store, block[table.name])
        yield
    for table in tables:
        table.finish(store)
    yield


def create_empty(store: Store, name: str, columns: Sequence[Column], keyed: Sequence[str]) -> None:
    store.create(name, columns)
    if keyed:
        keys = ", ".join(f"null::integer as {quoted(own + KEY)}" for own in keyed)
        store.db.execute(f"create or replace view {quoted(name + KEYED)} as select *, {keys} from {quoted(name)}")


def show(store: Store, name: str, select: str) -> None:
    """Makes the view `name` of a query. If that has keys, they are in `<name>_keyed` alone."""
    if keys := [quoted(column) for column in store.db.sql(select).columns if column.endswith(KEY)]:
        store.db.execute(f"create or replace view {quoted(name + KEYED)} as {select}")
        select = f"select * exclude ({', '.join(keys)}) from {quoted(name + KEYED)}"
    store.db.execute(f"create or replace view {quoted(name)} as {select}")


def with_like_keys(store: Store, union: str) -> str:
    """If one of the tables stores an identifier as text, the text is its key in all."""
    rows = store.db.sql(union)
    keys = [own for own, kind in zip(rows.columns, rows.types, strict=True) if own.endswith(KEY) and kind == "VARCHAR"]
    texts = ", ".join(f"{quoted(key.removesuffix(KEY))} as {quoted(key)}" for key in keys)
    return f"select * replace ({texts}) from ({union})" if keys else union


def key_type(store: Store, view: str, column: str) -> str:
    return str(store.db.table(view).select(quoted(column + KEY)).types[0])


def may_hold(store: Store, view: str, column: str, pattern: str) -> bool:
    """False only if the pattern is in none of a keyed column's codes or prefixes, which takes no scan to tell."""
    texts = store.texts.of(store.db, column)
    return key_type(store, view, column) == "VARCHAR" or any(re.search(pattern, text) for text in texts)
