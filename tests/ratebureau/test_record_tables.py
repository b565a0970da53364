from random import Random

import duckdb
import pyarrow as pa
import pytest

from assets import catalog
from ratebureau import record_tables
from ratebureau.columns import TEXT, WHOLE, Column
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
