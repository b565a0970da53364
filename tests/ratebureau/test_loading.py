"""Memory doesn't grow with the number of rows that are landed."""

import duckdb
import pyarrow as pa

from assets import catalog
from ratebureau.storage.loading import loading
from ratebureau.storage.store import Store
from tests.support.filings import EXAMPLES


def test_rows_are_let_go_once_they_are_inserted_and_not_at_the_commit():
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
    store.db.execute("create table amounts (amount bigint)")
    before = pa.total_allocated_bytes()
    with loading(store, "amounts"):
        for _ in range(5):
            store.insert("amounts", pa.table({"amount": range(100_000)}))  # 800 kB
        assert pa.total_allocated_bytes() - before < 800_000
    assert store.db.table("amounts").count("*").fetchall() == [(500_000,)]
