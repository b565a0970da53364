"""Loads records into DuckDB, a few row groups at a time.

DuckDB takes seven times as long to store a text as a number. So a large table keeps its files and codes as numbers, in
`<name>_stored`, with their texts in `<name>_codes`. The view `<name>` shows the records as they came.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ratebureau.columns import WHOLE, Column
from ratebureau.database import quoted
from ratebureau.read_ahead import read_ahead
from ratebureau.store import Store

STORED, CODES = "_stored", "_codes"
_ROW_GROUP = 122_880
_LOAD_ROWS = 2 * _ROW_GROUP  # So that DuckDB compresses a load on two cores. More would only take memory.
_BLOCKS_AHEAD = 4  # Reading and storing go at uneven paces.


@dataclass
class RecordTable:
    name: str
    columns: Sequence[Column]
    coded: Collection[str] = ()  # Text columns with few values. Those that the table lacks are ignored.

    def __post_init__(self) -> None:
        self._numbers: dict[str, dict[str, int]] = {c.name: {} for c in self.columns if c.name in self.coded}
        self._stored_as = self.name + STORED * bool(self._numbers)
        self._waiting: list[pa.Table] = []

    def create(self, store: Store) -> None:
        store.create(self._stored_as, [replace(c, kind=WHOLE) if c.name in self._numbers else c for c in self.columns])

    def add(self, store: Store, rows: pa.Table) -> None:
        """Holds rows back until they fill a load: DuckDB would compress a part-filled row group twice."""
        if len(rows):
            for name in self._numbers:
                rows = rows.set_column(rows.column_names.index(name), name, self._numbered(name, rows[name]))
            self._waiting.append(rows)
            self._insert(store, sum(map(len, self._waiting)) // _LOAD_ROWS * _LOAD_ROWS)

    def finish(self, store: Store) -> None:
        self._insert(store, sum(map(len, self._waiting)))
        if self._numbers:
            codes = self.name + CODES
            texts = {name: pa.array([list(own)], pa.list_(pa.string())) for name, own in self._numbers.items()}
            store.db.from_arrow(pa.table(texts)).create(codes)
            decoded = ", ".join(f"codes.{name}[stored.{name}] as {name}" for name in map(quoted, self._numbers))
            store.db.execute(
                f"create or replace view {quoted(self.name)} as select stored.* replace ({decoded}) "
                f"from {quoted(self._stored_as)} as stored, {quoted(codes)} as codes"
            )

    def _insert(self, store: Store, count: int) -> None:
        if count:
            waiting = pa.concat_tables(self._waiting)
            rows, self._waiting = waiting[:count], [waiting[count:]]
            groups = (rows[at : at + _ROW_GROUP].combine_chunks() for at in range(0, count, _ROW_GROUP))
            store.insert(self._stored_as, pa.concat_tables(groups))

    def _numbered(self, name: str, texts: pa.ChunkedArray) -> pa.ChunkedArray:
        known, chunks = self._numbers[name], []
        for chunk in pc.dictionary_encode(texts).chunks:
            numbers = [known.setdefault(text, len(known) + 1) for text in chunk.dictionary.to_pylist()]
            chunks.append(pc.take(np.array(numbers, np.int64), chunk.indices, boundscheck=False))
        return pa.chunked_array(chunks, pa.int64())


def load(store: Store, tables: Sequence[RecordTable], blocks: Iterator[Mapping[str, pa.Table]]) -> Iterator[None]:
    """Stores each block's rows, by table, while the next blocks are read. It pauses after each."""
    for table in tables:
        table.create(store)
    for block in read_ahead(blocks, _BLOCKS_AHEAD):
        for table in tables:
            table.add(store, block[table.name])
        yield
    for table in tables:
        table.finish(store)
    yield
