"""Adds millions of rows to a table, in loads that are large enough for DuckDB to store on every core."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import duckdb
import polars as pl

from ratebureau.storage.store import Store

_LOAD_BYTES = 128_000_000


@contextmanager
def loading(store: Store, table: str) -> Iterator[Callable[[pl.DataFrame, str], None]]:
    """Gives a function that takes some rows and the name of their file. All are in the table when the block ends."""
    waiting: list[pl.DataFrame] = []
    size = 0.0

    def load() -> None:
        nonlocal size
        if waiting:
            store.insert(table, pl.concat(waiting, rechunk=True))
        waiting.clear()
        size = 0

    def add(rows: pl.DataFrame, file: str) -> None:
        nonlocal size
        if rows.height:
            waiting.append(rows.with_columns(source_file=pl.lit(file)))
            size += waiting[-1].estimated_size()
        if size >= _LOAD_BYTES:
            load()

    with _transaction(store):
        yield add
        load()


@contextmanager
def _transaction(store: Store) -> Iterator[None]:
    """Commits many inserts as one. DuckDB would hold a small commit's rows in memory, and write them twice."""
    store.db.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # It must not hide the first error.
            store.db.rollback()
        raise
    store.db.commit()
