from decimal import Decimal
from random import Random

import duckdb
import pyarrow as pa
import pytest

from assets import catalog
from ratebureau import record_tables, stored_columns
from ratebureau.columns import SIGNED_DOLLARS, TEXT, WHOLE, Column
from ratebureau.record_tables import RecordTable, key_type, load, with_like_keys
from ratebureau.storage.store import Store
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


def _load(store, name, identifiers, size=50):
    rows = pa.table({"line": range(len(identifiers)), "code": ["a"] * len(identifiers)})
    rows = rows.append_column("name", pa.array(identifiers, pa.string_view()))
    table = RecordTable(name, [*COLUMNS[:2], Column("name", "", TEXT, optional=True)], ["code"], ["name"])
    list(load(store, [table], ({name: rows[at : at + size]} for at in range(0, len(rows), size))))


@pytest.mark.parametrize("most_prefixes", [0, 40, 20_000])
@pytest.mark.parametrize("seed", range(3))
def test_keys_are_equal_exactly_where_identifiers_are_in_any_table_of_any_run(seed, most_prefixes, monkeypatch):
    monkeypatch.setattr(record_tables, "_ROW_GROUP", 32)
    monkeypatch.setattr(record_tables, "_LOAD_ROWS", 64)
    monkeypatch.setattr(stored_columns, "MOST_PREFIXES", most_prefixes)
    random, db = Random(seed), duckdb.connect()
    serials = ["", "0", "00", "7", "07", "70", "999999999", "1000000007", "0000000007"]
    plain = [prefix + serial for prefix in ("", "WC") for serial in serials]
    odd = [text + serial for text in TEXTS[1:40] for serial in serials]
    sent = {"one": random.choices(plain, k=300), "other": [None] * 120 + random.choices(plain, k=200)}
    sent["other"] += random.choices([None, *odd], k=200)  # With 40 prefixes at most, these turn it to text midway.
    for name, identifiers in sent.items():
        store = Store(catalog.open_filing(EXAMPLES / "de-2010"), db)
        _load(store, name, identifiers)
        assert db.sql(f"select name from {name} order by line").pl()["name"].to_list() == identifiers
        spelled = db.sql(f"select identifier_of('name', name_key) from {name}_keyed order by line").fetchall()
        assert spelled == [(identifier,) for identifier in identifiers]
    kinds = [key_type(store, f"{name}_keyed", "name") for name in sent]
    assert kinds == {0: ["VARCHAR"] * 2, 40: ["BIGINT", "VARCHAR"], 20_000: ["BIGINT"] * 2}[most_prefixes]
    both = with_like_keys(store, "from one_keyed union all by name from other_keyed")
    pairs = set(db.sql(f"select name, name_key from ({both})").fetchall())
    assert len(pairs) == len({name for name, _ in pairs}) == len({key for _, key in pairs})
    assert db.sql("from one").columns == ["line", "code", "name"]


def test_a_column_with_no_value_is_shown_and_not_stored():
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
    _load(store, "sent", [None, None])
    assert store.db.sql("from sent order by line").fetchall() == [(0, "a", None), (1, "a", None)]
    assert store.db.sql("from sent").types == ["BIGINT", "VARCHAR", "VARCHAR"]
    assert store.db.sql("from sent_stored").columns == ["line", "code"]
