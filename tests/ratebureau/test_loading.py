"""The store holds on to no rows that it has been given."""

import duckdb
import pyarrow as pa
import pytest

from assets import catalog
from ratebureau.storage.loading import loading
from ratebureau.storage.store import Store
from tests.support.filings import EXAMPLES


@pytest.fixture
def store():
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
    store.db.execute("create table amounts (amount bigint)")
    return store


def test_rows_are_let_go_once_they_are_inserted_and_not_at_the_commit(store):
    before = pa.total_allocated_bytes()
    with loading(store, "amounts"):
        for _ in range(5):
            store.insert("amounts", pa.table({"amount": range(100_000)}))  # 800 kB
        assert pa.total_allocated_bytes() - before < 800_000
    assert store.db.table("amounts").count("*").fetchall() == [(500_000,)]


def test_rows_that_could_not_be_saved_do_not_take_the_place_of_the_next(store):
    store.db.execute("create view taken as from amounts")
    with pytest.raises(duckdb.CatalogException):
        store.save("taken", pa.table({"amount": [1]}))
    store.insert("amounts", pa.table({"amount": [2]}))
    assert store.db.table("amounts").fetchall() == [(2,)]
