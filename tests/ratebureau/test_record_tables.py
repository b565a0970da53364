from decimal import Decimal
from random import Random

import duckdb
import pyarrow as pa
import pytest

from assets import catalog
from ratebureau import record_tables
from ratebureau.columns import SIGNED_DOLLARS, TEXT, WHOLE, Column
from ratebureau.record_tables import RecordTable, load
from ratebureau.store import Store
from tests.support.filings import EXAMPLES

COLUMNS = [Column("line", "", WHOLE), Column("code", "", TEXT), Column("name", "", TEXT)]
TEXTS = [None, "", "0005", "5", "O'Neil\"; --", "é" * 40, *map(str, range(300))]


@pytest.mark.parametrize("seed", range(5))
def test_the_view_shows_every_row_as_it_came(seed, monkeypatch):
    monkeypatch.setattr(record_tables, "_ROW_GROUP", 64)
    monkeypatch.setattr(record_tables, "_LOAD_ROWS", 128)
    random, rows, blocks = Random(seed), [], []
    for _ in range(seed * 3):
        own = [(len(rows) + at, *random.choices(TEXTS, k=2)) for at in range(random.choice([0, 1, 127, 128, 700]))]
        lines, codes, names = ([row[at] for row in own] for at in range(3))
        block = {"line": pa.array(lines, pa.int64()), "code": pa.array(codes, pa.string())}
        block["code"] = block["code"].dictionary_encode() if random.random() < 0.5 else block["code"]
        blocks.append({"sent": pa.table(block | {"name": pa.array(names, pa.string())})})
        rows += own
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
    list(load(store, [RecordTable("sent", COLUMNS, ["code"])], iter(blocks)))
    assert store.db.sql("from sent order by line").fetchall() == rows
    assert store.db.sql("from sent").types == ["BIGINT", "VARCHAR", "VARCHAR"]


@pytest.mark.parametrize("seed", range(8))
def test_a_column_widens_when_later_amounts_outgrow_it(seed, monkeypatch):
    monkeypatch.setattr(record_tables, "_ROW_GROUP", 2)
    monkeypatch.setattr(record_tables, "_LOAD_ROWS", 4)
    random = Random(seed)
    edges = ["127", "128", "-129", "32768", "2147483647", "2147483648", "-2147483649", "0.5", "0.0001", "12345678.91"]
    edges += ["999999999", "1000000000", "-1000000000"]
    amounts = [amount for edge in random.sample(edges, 3) for amount in ["1", None, "-7", "0", edge]]
    rows = pa.table(
        {
            "line": range(len(amounts)),
            "code": ["a"] * len(amounts),
            "amount": [amount and float(amount) for amount in amounts],
        }
    )
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
    table = RecordTable("sent", [*COLUMNS[:2], Column("amount", "", SIGNED_DOLLARS)], ["code"])
    list(load(store, [table], ({"sent": rows[at : at + 3]} for at in range(0, len(rows), 3))))
    assert store.db.sql("select amount from sent order by line").fetchall() == [(a and Decimal(a),) for a in amounts]
    assert store.db.sql("select amount from sent").types == ["DECIMAL(18,4)"]
