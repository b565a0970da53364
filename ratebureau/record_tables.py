"""Loads records into DuckDB, a few row groups at a time.

DuckDB takes ten times as long to store a text as a number, and twice as long again to compress a number as to store it
in a type that just fits. So a large table is kept in `<name>_stored`, with each column as narrow as its values allow,
and with its files and codes as numbers, whose texts are in `<name>_codes`. The view `<name>` shows the records as they
came.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.columns import Column
from ratebureau.database import quoted
from ratebureau.read_ahead import read_ahead
from ratebureau.store import Store, sql_type

STORED, CODES = "_stored", "_codes"
_ROW_GROUP = 122_880
_LOAD_ROWS = 2 * _ROW_GROUP  # So that DuckDB stores a load on two cores. More would only take memory.
_BLOCKS_AHEAD = 4  # Reading and storing go at uneven paces.
# A column that none fits has its declared type.
_WHOLE = {pa.int8(): "tinyint", pa.int16(): "smallint", pa.int32(): "integer"}
# DuckDB takes ten times as long to make a decimal of an integer as of a narrower decimal.
_WHOLE_DOLLARS = pa.decimal32(9, 0)
_NARROW = _WHOLE | {_WHOLE_DOLLARS: "decimal(9, 0)"}


@dataclass
class RecordTable:
    name: str
    columns: Sequence[Column]
    coded: Collection[str] = ()  # Of a large table: text columns with few values. Those that it lacks are ignored.

    def __post_init__(self) -> None:
        self._numbers: dict[str, dict[str, int]] = {c.name: {} for c in self.columns if c.name in self.coded}
        self._stored_as = self.name + STORED * bool(self.coded)
        self._declared = {c.name: "integer" if c.name in self._numbers else sql_type(c.kind) for c in self.columns}
        may_narrow = [c for c in self.columns if self.coded and (c.kind.numeric or c.name in self._numbers)]
        self._narrow = {c.name: _WHOLE_DOLLARS if c.kind.type == "number" else pa.int8() for c in may_narrow}
        self._types: dict[str, str] = {}  # As the table has them, once it is made.
        self._waiting: list[pa.Table] = []

    def add(self, store: Store, rows: pa.Table) -> None:
        """Holds rows back until they fill a load: DuckDB would store a part-filled row group twice."""
        if len(rows):
            self._waiting.append(pa.table({name: self._to_store(name, rows[name]) for name in rows.column_names}))
            self._insert(store, sum(map(len, self._waiting)) // _LOAD_ROWS * _LOAD_ROWS)

    def finish(self, store: Store) -> None:
        self._fit(store)
        self._insert(store, sum(map(len, self._waiting)))
        if self.coded:
            texts = {name: pa.array([list(self._numbers.get(name, ()))], pa.list_(pa.string())) for name in self.coded}
            store.save(self.name + CODES, pa.table(texts))
            store.db.execute(
                f"create or replace view {quoted(self.name)} as select {', '.join(map(self._shown, self.columns))} "
                f"from {quoted(self._stored_as)} as stored, {quoted(self.name + CODES)} as codes"
            )

    def _shown(self, column: Column) -> str:
        name = quoted(column.name)
        if column.name in self._numbers:
            return f"codes.{name}[stored.{name}] as {name}"
        return f"stored.{name}::{sql_type(column.kind)} as {name}"

    def _to_store(self, name: str, values: pa.ChunkedArray) -> pa.ChunkedArray:
        if name in self._numbers:
            known, chunks = self._numbers[name], []
            for chunk in pc.dictionary_encode(values).chunks:
                numbers = [known.setdefault(text, len(known) + 1) for text in chunk.dictionary.to_pylist()]
                narrow = self._narrowed(name, pa.array(numbers, pa.int64()))
                chunks.append(pc.take(narrow, chunk.indices, boundscheck=False))
            return pa.chunked_array([chunk.cast(narrow.type) for chunk in chunks])
        if pa.types.is_dictionary(values.type):
            return values.cast(pa.dictionary(pa.int32(), pa.string())).cast(pa.string()).cast(pa.string_view())
        return self._narrowed(name, values)

    def _narrowed(self, name: str, values: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
        """Widens the column until it holds these exactly."""
        while kind := self._narrow.get(name):
            try:
                return _whole_dollars(values) if kind == _WHOLE_DOLLARS else values.cast(kind)
            except pa.ArrowInvalid:
                del self._narrow[name]
                if wider := [own for own in _WHOLE if own.bit_width > kind.bit_width]:
                    self._narrow[name] = wider[0]
        return values

    def _insert(self, store: Store, count: int) -> None:
        if count:
            self._fit(store)
            waiting = pa.concat_tables(map(self._as_now, self._waiting), promote_options="permissive")
            rows, self._waiting = waiting[:count], [waiting[count:]]
            groups = (rows[at : at + _ROW_GROUP].combine_chunks() for at in range(0, count, _ROW_GROUP))
            store.insert(self._stored_as, pa.concat_tables(groups))

    def _as_now(self, rows: pa.Table) -> pa.Table:
        """Amounts that were held back before their column was widened."""
        for at, own in enumerate(rows.schema):
            if own.type == _WHOLE_DOLLARS and own.name not in self._narrow:
                whole = pa.chunked_array([chunk.view(pa.int32()) for chunk in rows[at].chunks], pa.int32())
                rows = rows.set_column(at, own.name, whole)
        return rows

    def _fit(self, store: Store) -> None:
        """Makes the table, or widens the columns that later rows have outgrown."""
        table, types = quoted(self._stored_as), self._declared | {n: _NARROW[kind] for n, kind in self._narrow.items()}
        if not self._types:
            columns = ", ".join(f"{quoted(name)} {kind} using compression uncompressed" for name, kind in types.items())
            store.db.execute(f"create or replace table {table} ({columns})")
        for name in (name for name, kind in self._types.items() if kind != types[name]):
            store.db.execute(f"alter table {table} alter {quoted(name)} type {types[name]}")
        self._types = types


def _whole_dollars(values: pa.ChunkedArray) -> pa.ChunkedArray:
    whole = values.cast(pa.int32())
    if any(abs(end or 0) >= 10**_WHOLE_DOLLARS.precision for end in pc.min_max(whole).as_py().values()):
        raise pa.ArrowInvalid("too many digits")
    return pa.chunked_array([chunk.view(_WHOLE_DOLLARS) for chunk in whole.chunks], _WHOLE_DOLLARS)


def load(store: Store, tables: Sequence[RecordTable], blocks: Iterator[Mapping[str, pa.Table]]) -> Iterator[None]:
    """Stores each block's rows, by table, while the next blocks are read. It pauses after each."""
    for block in read_ahead(blocks, _BLOCKS_AHEAD):
        for table in tables:
            table.add(store, block[table.name])
        yield
    for table in tables:
        table.finish(store)
    yield
