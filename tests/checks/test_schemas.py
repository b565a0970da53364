from math import inf, nan

import duckdb
import pytest

from assets import catalog
from checks.schemas import check_records, check_report, check_sheet
from ratebureau.exhibits.sheet import Sheet
from ratebureau.store import Store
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


@pytest.mark.parametrize("change", ["injury_code = '12'", "incurred_medical = -1", "carrier = null", "report = 0"])
def test_one_bad_row_among_many_fails_a_raw_table(change):
    table, store = (
        catalog.tables()["raw_unit_claims"],
        Store(catalog.open_filing(EXAMPLES / "de-2010"), duckdb.connect()),
    )
    store.create(table.name, table.columns)
    row = "'f', range + 1, '10001', 'P', '2020-01-01', 1, 0, 'C', '2020-02-01', '0005', '05', 1, 1"
    store.db.execute(f"insert into raw_unit_claims select {row} from range(50000)")
    assert check_records(table, store)[0].passed
    store.db.execute(f"update raw_unit_claims set {change} where source_row = 31416")
    check, (finding,), _ = check_records(table, store)
    assert (check.passed, finding.column) == (False, change.split()[0])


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
