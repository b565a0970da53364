"""A run's outcome as Dagster events. An asset is materialized only once the output is published."""

from collections.abc import Collection, Iterator
from contextlib import closing, nullcontext
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
from duckdb import DuckDBPyConnection

from assets import catalog
from pipelines.graph.specs import check_specs, parents
from pipelines.runs.run import Outcome
from pipelines.runs.steps import Step
from ratebureau.database import read_only
from ratebureau.exhibits.display import show_cell
from ratebureau.exhibits.tables import Input, Report
from ratebureau.output.results import DATABASE, Results

_PREVIEW_ROWS = 10


def events(
    outcome: Outcome, assets: Collection[dg.AssetKey], checks: Collection[dg.AssetCheckKey]
) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
    results, out = outcome.results, outcome.out
    with closing(read_only(out / DATABASE)) if results and out else nullcontext() as db:
        for name in _in_graph_order(outcome.steps):
            step = outcome.steps[name]
            if results and db and dg.AssetKey(name) in assets:
                metadata = {"path": str(out), **_metadata(step, results, db)}
                yield dg.MaterializeResult(asset_key=name, metadata=metadata, data_version=dg.DataVersion(step.version))
            specs = {spec.name: spec for spec in check_specs(step.table) if spec.key in checks}
            for check in step.checks:
                if spec := specs.get(check.name):
                    yield dg.AssetCheckResult(
                        asset_key=name,
                        check_name=check.name,
                        passed=check.passed,
                        severity=dg.AssetCheckSeverity.ERROR if spec.blocking else dg.AssetCheckSeverity.WARN,
                        metadata={"result": check.summary},
                    )


def _in_graph_order(names: Collection[str]) -> list[str]:
    """A supplied table is built before those that it could have been derived from, and Dagster forbids that."""
    graph = {name: parents(table) for name, table in catalog.tables().items()}
    return [name for name in TopologicalSorter(graph).static_order() if name in names]


def _metadata(step: Step, results: Results, db: DuckDBPyConnection) -> dict[str, Any]:
    name = step.table.name
    if isinstance(step.table, Report):
        return {headline.label: _number(headline.value, headline.is_change) for headline in results.headlines}
    if sheet := results.sheets.get(name):
        names = list(sheet.headings)
        rows = [[show_cell(sheet, column, row) for column in names] for row in range(step.rows)[:_PREVIEW_ROWS]]
    else:
        first = db.table(name).limit(_PREVIEW_ROWS).pl()
        names, rows = first.columns, [["" if v is None else str(v) for v in row] for row in first.rows()]
    # A table and not Markdown, so that a name from a user's file stays text.
    preview = dg.MetadataValue.table(
        [dg.TableRecord(dict(zip(names, row, strict=True))) for row in rows],
        dg.TableSchema([dg.TableColumn(column) for column in names]),
    )
    origin = "supplied in inputs" if isinstance(step.table, Input) else "built in this run"
    return {
        "dagster/row_count": step.rows,
        "preview": preview,
        "origin": "kept from the last run, as nothing that it reads has changed" if step.reused else origin,
        **{h.label: _number(h.value, h.is_change) for h in results.headlines if h.table == name},
    }


def _number(value: float, is_change: bool) -> float:
    return round(value - 1, 10) if is_change else float(value)
