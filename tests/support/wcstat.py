"""Writes WCSTAT, and resolves it in memory.

The positions here are typed from the format's layout, and not taken from the product's layout file.
"""

from dataclasses import dataclass

import duckdb

from assets import catalog
from checks.schemas import check_records
from ratebureau.storage.store import Store
from tests.support.records import unit_filing

BUILT = ("raw_wcstat", "wcstat_links", "wcstat_reports", "wcstat_exposures", "wcstat_claims")
SET_ASIDE = "[quality]\nset_aside_share = 0.99"


def record(fields):
    line = [" "] * 250
    for start, text in fields.items():
        line[start - 1 : start - 1 + len(text)] = text
    return "".join(line)


def exposure(class_code, payroll, premium, update="R", modification=0, act="01"):
    amounts = {51: f"{modification:04}", 67: f"{payroll:010}", 77: f"{premium:09}"}
    return {41: "4", 43: class_code, **amounts, 121: update, 123: act}


def loss(number, code, indemnity, medical, update="R", count=1):
    amounts = {83: f"{indemnity:09}", 92: f"{medical:09}"}
    return {41: "5", 43: "0005", 51: f"{count:04}", 55: "210601", 61: number, 79: code, **amounts, 121: update}


def unit(policy, level, details, payroll=0, premium=0, losses=(0, 0, 0), header=None, state="07", day="210301"):
    link = {1: "10001", 6: policy, 31: state, 33: day, 39: level}
    total = {41: "6", 42: f"{payroll:011}", 84: "{:05}{:010}{:010}".format(*losses), 109: f"{len(details) + 2:05}"}
    total[73] = "" if premium is None else f"{premium:011}"
    return [record(link | part) for part in ({41: "1", **(header or {})}, *details, total)]


def submission(*units):
    lines = [line for own in units for line in own]
    headers = sum(line[40] == "1" for line in lines)
    return [*lines, record({1: "9" * 16, 41: "9", 42: f"{len(lines):08}", 50: f"{headers:07}"})]


def wcstat_filing(folder, files, settings=""):
    """Writes a filing. `files` is one file, or several by name, and each is its lines or its bytes."""
    unit_filing(folder, settings, unit_claims=None, unit_exposures=None)
    (folder / "inputs/wcstat").mkdir(exist_ok=True)
    for name, lines in (files if isinstance(files, dict) else {"10001.txt": files}).items():
        content = lines if isinstance(lines, bytes) else "".join(f"{line}\n" for line in lines).encode()
        (folder / "inputs/wcstat" / name).write_bytes(content)
    return folder


@dataclass
class Resolved:
    db: duckdb.DuckDBPyConnection

    def rows(self, columns, table):
        return self.db.sql(f"select {columns} from {table} order by all").fetchall()

    def premium(self):
        return self.rows("policy_number, class_code, manual_premium::int, standard_premium::int", "wcstat_exposures")

    def claims(self):
        """Each claim's newest amounts."""
        amount = "arg_max(incurred_indemnity + incurred_medical, report * 100 + correction)::int"
        return self.rows(f"policy_number, claim_number, {amount}", "wcstat_claims group by all")

    def findings(self, columns="severity, edit, row"):
        return self.rows(columns, "findings")


def resolved(folder, files, settings=""):
    """Builds and validates the WCSTAT tables alone, for Delaware, with an experience period that begins in 2021."""
    store = Store(catalog.open_filing(wcstat_filing(folder, files, settings)), duckdb.connect(config={"threads": 1}))
    store.db.execute(
        """
        create table wcstat_layout (record_type int, field text, start int, "end" int);
        create table wcstat_state as select 7 as state;
        create table deductible_credit_codes as select '9663' as code;
        create table unit_periods as select 2021 as first_year;
        create table carrier_successors as select '10009' as old_carrier, '10001' as carrier;
        create table classes as from (values ('0913', 'rated', 'per_capita'), ('0771', 'non_ratable', 'payroll'))
            as classes (class_code, kind, exposure_basis);
        """
    )
    for name in ("class_kinds", *BUILT):
        table = catalog.tables()[name]
        built = table.build(store, table)
        store.facts[name] = built.facts
        assert all(check.passed for check in built.checks if check.name == "all_rows_landed")
        assert not check_records(table, store)[1]
    return Resolved(store.db)
