"""A planted fault of each kind, in the last row of each sort of table, fails that table's check."""

from dataclasses import replace
from math import inf, nan

import duckdb
import pytest
from pandera.config import config_context

import ratebureau
from assets import catalog
from checks import schemas
from checks.schemas import check_records, check_report, check_sheet, schema_of
from ratebureau.exhibits.tables import Records
from ratebureau.output.results import Results
from ratebureau.storage.store import Store
from tests.support.filings import EXAMPLES

POOL = catalog.inputs()["pool_experience"]
SOUND = {"policy_year": 2001, "gross_written_premium": 100.0, "uncollectible_premium": 1.0}
RECORDS = [name for name, table in catalog.tables().items() if isinstance(table, Records)]


def checked_sheet(table, sheets):
    checks, findings = check_sheet(table, sheets)
    assert checks[0].passed != any(found.severity == "error" for found in findings)
    return checks[0]


def pool(*rows):
    return checked_sheet(POOL, {POOL.name: POOL.sheet("summed", POOL.columns, rows)})


def faults_of(table):
    """Lists (column, value) for one fault of each kind that the declaration rules out."""
    kinds = {}
    for column in table.all_columns:
        kind = column.kind
        if not column.optional:
            kinds["blank"] = column.name, None
        if kind.minimum is not None:
            kinds["below"] = column.name, kind.minimum - 1
        if kind.above is not None:
            kinds["not above"] = column.name, kind.above
        if kind.maximum is not None:
            kinds["above"] = column.name, kind.maximum + 1
        if kind.choices:
            kinds["no choice"] = column.name, "other"
        if kind.type == "number":
            kinds["nan"], kinds["inf"] = (column.name, nan), (column.name, inf)
    return list(kinds.values())


@pytest.mark.parametrize("fault", [-1.0, inf, nan, None, 101.0])
def test_a_sheets_check_blocks_the_impossible(fault):
    assert pool(SOUND).passed
    assert not pool(SOUND, SOUND | {"policy_year": 2002, "uncollectible_premium": fault}).passed


@pytest.mark.parametrize("setting", [{"validation_enabled": False}, {"validation_depth": "SCHEMA_ONLY"}])
def test_panderas_own_settings_cannot_turn_a_check_off(setting):
    with config_context(**setting):
        assert not pool(SOUND | {"uncollectible_premium": -1.0}).passed


def test_a_sheets_keys_are_unique():
    assert not pool(SOUND, SOUND).passed


def test_a_check_says_only_what_it_checked():
    assert pool(SOUND).summary == (
        "Checked in 1 row: types, required values, ranges, the unique key (policy_year), identities"
    )
    bare = replace(POOL, rules=(), keys=())
    sheet = bare.sheet("summed", bare.columns, [SOUND])
    assert checked_sheet(bare, {POOL.name: sheet}).summary == "Checked in 1 row: types, required values, ranges"


def test_a_schema_states_its_declaration():
    schema = schema_of(catalog.tables()["raw_unit_claims"])
    assert schema.unique == ["source_file", "source_row"]
    assert [check.error for check in schema.columns["report"].checks] == ["in_range(1, 99)"]
    assert not schema.columns["accident_date"].nullable
    assert schema_of(catalog.tables()["unit_claims"]).columns["accident_date"].nullable


@pytest.mark.parametrize("name", RECORDS)
def test_every_table_of_records_has_a_key(name):
    assert schema_of(catalog.tables()[name]).unique


@pytest.mark.parametrize("origin", ["supplied", "assumed", "summed", "computed"])
def test_a_fault_in_a_sheets_last_row_fails(finished, origin):
    """The first three sheets of each origin are tried, and for exhibits three that have a total row."""
    sheets = Results.load(finished("synthetic") / "output").sheets
    fit = [s for s in sheets.values() if s.origin == origin and s.body and (origin != "computed" or s.totals)]
    assert len(fit) >= 3
    for sheet in fit[:3]:
        table = replace(
            (catalog.inputs() if origin == "supplied" else catalog.tables())[sheet.name], rules=(), usual={}
        )
        assert checked_sheet(table, sheets).passed
        faults = [(column, value) for column, value in faults_of(table) if column in sheet.values]
        assert faults
        for column, value in faults:
            values = list(sheet.values[column])
            values[sheet.body[-1]] = value
            faulty = replace(sheet, values=sheet.values | {column: values})
            assert not checked_sheet(table, sheets | {sheet.name: faulty}).passed, (sheet.name, column, value)
        if sheet.keys and len(sheet.rows) > 1:
            repeated = replace(sheet, rows=[*sheet.rows[:-1], sheet.rows[0]])
            assert not checked_sheet(table, sheets | {sheet.name: repeated}).passed


@pytest.fixture
def store():
    return Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())


@pytest.mark.parametrize(
    "name",
    ["raw_unit_claims", "raw_wcstat", "unit_exposures", "unit_claims_profile", "valued_claims", "experience_mods"],
)
def test_a_fault_in_the_last_row_of_the_last_batch_fails(finished, store, monkeypatch, name):
    monkeypatch.setattr(schemas, "BATCH_ROWS", 16)
    table, sound = catalog.tables()[name], ratebureau.read_table(finished("synthetic"), name).head(20)
    floats = [column.name for column in table.all_columns if column.kind.type == "number"]
    sound = sound.cast(dict.fromkeys(floats, float))

    def checked(change="", *values):
        store.save(name, sound)
        store.db.execute(change or "select 1", values).fetchall()
        check, findings, rows = check_records(table, store)
        assert check.passed == (not findings)
        return [found.column for found in findings], rows

    assert checked() == ([], 20)
    for column, value in faults_of(table):
        assert column in checked(f'update {name} set "{column}" = ? where rowid = 19', value)[0], (column, value)
    key = schema_of(table).unique
    assert checked(f"insert into {name} from {name} where rowid = 0") == ([", ".join(key)], 21)
    amount = floats[0] if floats else "payroll"
    assert amount in checked(f"alter table {name} alter {amount} type varchar")[0]
    assert checked(f"alter table {name} drop {amount}")[0]


def test_an_empty_table_still_has_its_types_checked(store):
    table = catalog.tables()["raw_unit_claims"]
    store.create(table.name, table.columns)
    assert check_records(table, store)[0].passed
    store.db.execute("alter table raw_unit_claims alter accident_date type varchar")
    assert not check_records(table, store)[0].passed


def test_a_report_that_lacks_a_part_fails():
    assert not check_report(catalog.reports()[0], {"figures": 10}, {"figures": 9}).passed
