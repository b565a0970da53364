"""Works out what stands of the landed WCSTAT units, after their corrections and replacements."""

import polars as pl

from assets.records.landing import PLACE
from assets.unit_statistical.extracts import CLAIM_COLUMNS, CODED, EXPOSURES, IDENTIFIERS
from assets.unit_statistical.wcstat_landing import schema_check
from checks.edits import settle_faults
from ratebureau.bundled import query
from ratebureau.columns import WHOLE, Column
from ratebureau.exhibits.tables import Built, Query
from ratebureau.findings import CheckResult
from ratebureau.read_ahead import read_ahead
from ratebureau.record_tables import RecordTable, show
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store
from ratebureau.wcstat.histories import doubted_parts
from ratebureau.wcstat.renaming import Named, newest_names
from ratebureau.wcstat.spreading import spread

UNIT_TOTALS = "unit_totals"
RENAMED, CHANGED = "wcstat_renamed_parts", "wcstat_changed_parts"
RESTATED = {"wcstat_restated_exposures": EXPOSURES.columns, "wcstat_restated_claims": CLAIM_COLUMNS}

_ROWS_AT_ONCE = 1_000_000
_TEMPORARY = "select table_name, table_type = 'VIEW' from information_schema.tables where table_catalog = 'temp'"


def follow_links(store: Store, table: Query) -> Built:
    names = newest_names(Named(*row) for row in store.db.sql(query(table.sql)).fetchall())
    columns = [Column("part", "Part", WHOLE), *(c for c in table.columns if c.name.startswith("new_"))]
    store.create(RENAMED, columns)
    rows = [(part, *name) for part, name in names.items()]
    store.insert(RENAMED, pl.DataFrame(rows, [column.name for column in columns], orient="row"))
    store.run("wcstat/links_followed")
    return Built()


def resolve(store: Store, table: Query) -> Built:
    others = set(store.db.sql(_TEMPORARY).fetchall())
    _find_doubted_parts(store, store.ask("wcstat/named_parts"))
    store.run("wcstat/units")
    _check(store, "copies", "whole_units")
    store.run("wcstat/loss_changes")
    _check(store, "previous_records", "unit_totals")
    _check(store, "blank_premium")
    _spread_premium(store)
    store.run("wcstat/restated")
    restated = [_store_restated(store, name) for name in RESTATED]
    facts = store.ask(table.sql).row(0, named=True)
    rows = facts["records"] - facts["replaced"]
    if facts.pop("has_faults"):
        store.run("wcstat/set_aside")
        rows -= settle_faults(store, table.name, facts["records"])
        store.run("wcstat/say_set_aside")
    # The working tables would hold their memory for the rest of the run.
    for name, is_view in set(store.db.sql(_TEMPORARY).fetchall()) - others:
        store.db.execute(f"drop {'view' if is_view else 'table'} temp.{quoted(name)}")
    return Built([schema_check(store, table, restated, rows)], facts, rows)


def _check(store: Store, *checks: str) -> None:
    """Each round of checks is made of the units that have passed those before it."""
    for check in checks:
        store.run(f"wcstat/{check}", refused_carriers=store.facts["raw_wcstat"]["refused_carriers"])
    if store.ask("wcstat/has_faults").item():
        store.run("wcstat/set_apart")


def _find_doubted_parts(store: Store, marked: pl.DataFrame) -> None:
    """DuckDB reads the next slice while this one is followed."""
    slices = store.ask("wcstat/policy_slices", rows=_ROWS_AT_ONCE).iter_rows(named=True)
    records = ((store.ask("wcstat/slice_parts", **own), store.ask("wcstat/slice_losses", **own)) for own in slices)
    for found in [doubted_parts(parts, losses, marked) for parts, losses in read_ahead(records, 1) if len(parts)]:
        store.insert("doubted_parts", found)


def _spread_premium(store: Store) -> None:
    slices = store.ask("wcstat/standing_classes").item() // _ROWS_AT_ONCE + 1
    for number in range(slices):
        classes = store.ask("wcstat/classes_to_spread", slices=slices, slice=number)
        share, is_largest = spread(*(classes[name].to_numpy() for name in ("policy", "class_code", "weight", "total")))
        store.insert("shares", classes.select("class", share=share, is_largest=is_largest))


def _store_restated(store: Store, name: str) -> RecordTable:
    """Like the landed records, with keys."""
    table = RecordTable(name, [*PLACE, *RESTATED[name]], CODED, IDENTIFIERS)
    working = quoted(name.removeprefix("wcstat_"))
    for first in range(0, store.db.sql(f"select count(*) from {working}").pl().item(), _ROWS_AT_ONCE):
        some = store.db.sql(f"from {working} where rowid >= ? and rowid < ?", params=[first, first + _ROWS_AT_ONCE])
        table.add(store, some.to_arrow_table())
    table.finish(store)
    return table


def as_it_stands(store: Store, table: Query) -> Built:
    """The exposures or the claims, with what was found of their totals."""
    show(store, table.name, query(table.sql))
    facts, side = store.facts["wcstat_reports"], table.name.removeprefix("wcstat_")
    totals, wrong = facts["totals"], facts[f"wrong_{side}"]
    check = CheckResult(UNIT_TOTALS, not wrong, f"{wrong:,} of {totals:,} unit totals differ")
    return Built([check], {"set_aside": facts[f"{side}_set_aside"]})
