from datetime import date
from math import inf, nan

import duckdb
import pyarrow as pa
import pytest

from assets import catalog
from assets.unit_statistical.extracts import CODED, IDENTIFIERS
from checks.schemas import check_records, check_report, check_sheet
from ratebureau.exhibits.sheet import Sheet
from ratebureau.record_tables import RecordTable, load
from ratebureau.storage.store import Store
from tests.support.filings import EXAMPLES

POOL = catalog.inputs()["pool_experience"]
SOUND = {"policy_year": 2001, "gross_written_premium": 100.0, "uncollectible_premium": 1.0}


def passes(*rows):
    checks, findings = check_sheet(POOL, {POOL.name: Sheet.of(POOL, "summed", POOL.columns, rows)})
    assert checks[0].passed != any(found.severity == "error" for found in findings)
    return checks[0].passed


@pytest.mark.parametrize("fault", [-1.0, inf, nan, None, 101.0])
def test_a_sheets_check_blocks_the_impossible(fault):
    assert passes(SOUND)
    assert not passes(SOUND, SOUND | {"policy_year": 2002, "uncollectible_premium": fault})


def test_a_sheets_keys_are_unique():
    assert not passes(SOUND, SOUND)


@pytest.mark.parametrize(
    ("column", "bad"),
    [("injury_code", "12"), ("incurred_medical", -1), ("carrier", None), ("claim_number", None), ("report", 0)],
)
def test_one_bad_row_among_many_fails_a_raw_table(column, bad):
    table, day = catalog.tables()["raw_unit_claims"], date(2020, 1, 1)
    row = ["f", 1, "10001", "P", day, 1, 0, "C", day, "0005", "05", 1, 1]
    rows = {own.name: [value] * 5000 for own, value in zip(table.columns, row, strict=True)}

    def checked():
        store = Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect())
        stored = RecordTable(table.name, table.columns, CODED, IDENTIFIERS)
        list(load(store, [stored], iter([{table.name: pa.table(rows)}])))
        return check_records(table, store)

    assert checked()[0].passed
    rows[column][3141] = bad
    check, (finding,), _ = checked()
    assert (check.passed, finding.column) == (False, column)


@pytest.mark.parametrize("fault", ["'nan'", "'inf'", "null", "-1"])
def test_one_bad_figure_fails_a_table_of_floats(fault):
    table, db = catalog.tables()["experience_mods"], duckdb.connect()
    store = Store(catalog.open_filing(EXAMPLES / "de-2010"), db)
    figures = ", ".join(f"0.5::double as {column.name}" for column in table.columns)
    db.execute(f"create table experience_mods as select range::varchar as risk, {figures} from range(5000)")
    assert check_records(table, store)[0].passed
    db.execute(f"update experience_mods set expected_losses = {fault} where risk = '3141'")
    assert [finding.column for finding in check_records(table, store)[1]] == ["expected_losses"]


def test_a_report_that_lacks_a_part_fails():
    assert not check_report(catalog.reports()[0], {"figures": 10}, {"figures": 9}).passed
