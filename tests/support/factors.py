"""Claims given in a test, and the tables behind some figures, built with no reports."""

from dataclasses import dataclass

import duckdb

from assets import catalog
from pipelines.build.build import Builder
from pipelines.build.plan import Plan
from pipelines.build.reuse import Reuse
from ratebureau.storage.store import Store
from tests.support.filings import filing
from tests.support.records import CALL_HEADER, REFERENCE

CLAIM_HEADER = (
    "carrier,policy_number,policy_effective_date,report,correction,claim_number,accident_date,class_code,"
    "injury_code,incurred_indemnity,incurred_medical"
)
THRESHOLDS = "policy_year,threshold\n" + "\n".join(f"{year},50000" for year in range(2015, 2024))


@dataclass
class Tables:
    sheets: dict
    db: duckdb.DuckDBPyConnection

    def at(self, table, column, *keys):
        return self.sheets[table].value(column, self.sheets[table].index[keys])

    def said(self, severity):
        found = self.db.execute("select message || ' ' || advice from findings where severity = ?", [severity])
        return [text for (text,) in found.fetchall()]


def tables(folder, *targets, overrides=()):
    opened = catalog.open_filing(folder, overrides)
    plan, db = Plan.of(opened), duckdb.connect()
    builder = Builder(plan, Store(opened, db), Reuse(opened, folder / "nothing"))
    builder.store.report(found for found in plan.findings if found.severity == "error")
    wanted = set(targets)
    for table in reversed(plan.tables.values()):
        wanted.update(plan.reads(table) if table.name in wanted else ())
    for table in plan.tables.values():
        if table.name in wanted:
            builder.build(table)
    return Tables(builder.sheets, db)


def claims_text(records):
    """A record is a claim's name, policy year, report, correction, injury code, indemnity, medical, and maybe class."""
    lines = (
        f"10001,P,{year}-01-01,{report},{correction},{name},{year}-06-01,"
        f"{(*rest, '0005')[0]},{code},{indemnity},{medical}"
        for name, year, report, correction, code, indemnity, medical, *rest in records
    )
    return "\n".join([CLAIM_HEADER, *lines])


def claims_filing(folder, records, settings="", **more):
    """Its latest policy year is 2023."""
    own = {"classes": REFERENCE["classes"], "major_thresholds": THRESHOLDS, "unit_claims": claims_text(records)} | more
    text = f"[unit_statistical]\nlatest_policy_year = 2023\n{settings}"
    return filing(folder, text, "2026-12-01", **{name: table for name, table in own.items() if table})


def steady_call(indemnity=1.1, medical=1.2, claims=1.02):
    """Six years in which incurred losses and claims grow by the same ratios at every age."""
    lines = (
        f"10001,{year},{year + n},1000000,100,100,{1e5 * indemnity**n:.2f},{1e5 * medical**n:.2f},{1e7 * claims**n:.0f}"
        for year in range(2020, 2026)
        for n in range(2026 - year)
    )
    return "\n".join([CALL_HEADER, *lines])
