"""Declares a summary table as a query over records, with a check that nothing was lost on the way."""

from collections.abc import Mapping, Sequence
from typing import Any

from ratebureau.columns import Column
from ratebureau.exhibits.tables import Built, Input, Query, Summary
from ratebureau.findings import CheckResult, Finding
from ratebureau.storage.store import Store

RECONCILES = "reconciles"
RECONCILED = {RECONCILES: True}


def summed(supplied: Input, sql: str, lineage: Mapping[str, Sequence[str]], **reads: Any) -> Summary:
    """Declares the same table as `supplied`, summed from records."""
    same = {part: getattr(supplied, part) for part in ("title", "description", "keys", "columns", "rules", "across")}
    return Summary(**same, **reads, sql=sql, lineage=lineage, build=reconciled, checks=RECONCILED)


def same_columns(table: str, columns: Sequence[Column]) -> dict[str, list[str]]:
    """Gives the lineage of columns that keep their names."""
    return {column.name: [f"{table}.{column.name}"] for column in columns}


def reconciled(store: Store, table: Query, **values: Any) -> Built:
    """Runs a table's query, and checks that its totals are those of the step before.

    The query's last statement gives each amount's name, its total in the table, and its total before.
    """
    totals = store.ask(table.sql, **values).fill_null(0).rows()
    agrees = all(abs(here - before) < 0.005 for _, here, before in totals)
    summary = "; ".join(f"{amount}: {here:,.0f} here, {before:,.0f} in the records" for amount, here, before in totals)
    if not agrees and not store.ask("bookkeeping/error_count", table=table.name).item():
        advice = "Some records fall in no row of the table, or in two."
        store.report([Finding("error", "totals don't reconcile", f"{summary}.", advice, table.name)])
    return Built([CheckResult(RECONCILES, agrees, summary)])
