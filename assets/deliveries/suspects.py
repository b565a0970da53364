"""Finds the doubtful amounts of the calls, and sums the calls again with each one's likely value."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from datetime import date
from functools import cache
from typing import Any

import duckdb
import polars as pl

from assets import catalog
from assets.trials import behind, declared
from checks.deliveries.cells import CALL, Key, Sent
from checks.deliveries.slips import SIBLINGS, Calls, Slip
from checks.deliveries.witnesses import Entry
from checks.typed_values import Suspect
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Query
from ratebureau.exhibits.terms import Cell
from ratebureau.storage.store import Store

_PLACE = ["source_file", "source_row"]
_LIMITED = "limited_call"


def of_the_calls(store: Store, sheets: Sheets, targets: Sequence[str]) -> Iterator[Suspect]:
    """Yields the doubts about each call from which the `targets` are worked out."""

    @cache
    def rows(name: str) -> pl.DataFrame:
        frame: pl.DataFrame = store.db.table(name).pl()
        return frame.with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))

    summed = {table.name for table in behind(targets, map(declared, sheets.values())) if isinstance(table, Query)}
    queries = {name: _between(name, summed, store) for name in SIBLINGS if f"{name}_profile" in store.facts}
    entries = {name: _entries(name, rows(name)) for name, own in queries.items() if own}
    sent = {name: Sent.of(name, store.facts[f"{name}_profile"]) for name in entries}
    excess = _excess(rows(_LIMITED)) if CALL in entries else {}
    for slip in Calls(sent, entries, excess).slips():
        extract = slip.finding.table
        tables = {read: rows(read) for table in queries[extract] for read in catalog.reads(table.name)}
        tables[extract] = _corrected(tables[extract], slip)
        if likely := _summed_again(store, tables, queries[extract], sheets):
            yield Suspect(slip.finding, slip.name, likely)


def _between(extract: str, summed: set[str], store: Store) -> list[Query]:
    """Lists the queries that lead from an extract to these summaries, in the order in which they were built."""
    wanted = summed.union(*map(catalog.all_read, summed))
    tables = (catalog.derivations().get(name) for name in store.facts if name in wanted)
    return [table for table in tables if isinstance(table, Query) and _is_summed_from(table.name, extract)]


def _is_summed_from(name: str, extract: str) -> bool:
    """Follows a table's lineage, which leaves out the extracts that it is only compared with."""
    table = catalog.derivations().get(name)
    columns = table.lineage.values() if isinstance(table, Query) else ()
    sources = {source.partition(".")[0] for column in columns for source in column} - {name}
    return extract in sources or any(_is_summed_from(source, extract) for source in sources)


def _entries(name: str, rows: pl.DataFrame) -> list[Entry]:
    def entry(row: Mapping[str, Any]) -> Entry:
        year = row.get("policy_year") or row["calendar_year"]
        valued = row.get("valuation_year") or row.get("valuation_date")
        valuation, age = (valued.toordinal(), valued.year - year) if isinstance(valued, date) else (valued or 0, 0)
        key = Key(row.get("carrier") or row["servicing_carrier"], year, valuation)
        amounts = {column: float(row[column] or 0) for column in SIBLINGS[name]}
        age = valuation - year if "valuation_year" in row else age
        return Entry(key, age, amounts, row["source_file"], row["source_row"], row.get("claim_number", ""))

    return [entry(row) for row in rows.sort(_PLACE).iter_rows(named=True)]


def _excess(limited: pl.DataFrame) -> dict[tuple[Key, str], float]:
    """Finds what catastrophes and the loss limit take off each amount of the policy year call."""
    found = limited.select("carrier", "policy_year", "age", "measure", off=pl.col("reported") - pl.col("amount"))
    found = found.filter(pl.col("off") != 0)
    return {
        (Key(carrier, year, year + age // 12 - 1), measure): float(excess)
        for carrier, year, age, measure, excess in found.iter_rows()
    }


def _corrected(rows: pl.DataFrame, slip: Slip) -> pl.DataFrame:
    for column in {column for _, column in slip.likely}:
        values = [(entry.file, entry.row, round(value)) for (entry, own), value in slip.likely.items() if own == column]
        likely = pl.DataFrame(values, [*_PLACE, column], orient="row")
        rows = rows.update(likely.cast({name: rows.schema[name] for name in likely.columns}), on=_PLACE)
    return rows


def _summed_again(
    store: Store, tables: Mapping[str, pl.DataFrame], queries: Sequence[Query], sheets: Sheets
) -> list[tuple[Cell, float]]:
    """Runs the queries on these tables in a database of their own, and lists the summed figures that differ."""
    differing = []
    with closing(duckdb.connect()) as db:
        trial = Store(store.filing, db, store.facts)
        for name in tables.keys() - {table.name for table in queries}:
            trial.save(name, tables[name])
        for table in queries:
            table.build(trial, table)
            for row in db.table(table.name).pl().iter_rows(named=True) if table.name in sheets else ():
                sheet = sheets[table.name]
                at = sheet.index[tuple(row[key] for key in sheet.key_names)]
                changed = (column for column, own in sheet.values.items() if row[column] != own[at])
                differing += [(Cell(table.name, at, column), float(row[column])) for column in changed]
    return differing
