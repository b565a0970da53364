"""Turns a run's outcome into Dagster's events. An asset is materialized only once the output is published."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import dagster as dg
import polars as pl
from duckdb import DuckDBPyConnection

from pipelines.build.build import Step
from pipelines.build.run import Outcome
from pipelines.graph.sources import (
    ABSENT,
    DATA_VERSION,
    latest_observation,
    observations,
    source_of,
    source_versions,
)
from pipelines.graph.specs import parents
from pipelines.workspace.awaited import Awaited
from ratebureau.exhibits.display import show_cell
from ratebureau.exhibits.tables import Input, Report
from ratebureau.output.results import DATABASE, Headline, Results
from ratebureau.storage.database import read_only

_PREVIEW_ROWS = 10
# Dagster keeps every preview for good, so an identifier in one would outlast its withdrawal by the carrier.
_IDENTIFIERS = "^.*(policy_number|claim_number|risk_id)$"


def asset_events(
    instance: dg.DagsterInstance, partition: str, outcome: Outcome, awaited: Sequence[Awaited]
) -> Iterator[dg.AssetObservation | dg.AssetMaterialization]:
    """Yields an observation for each source that has changed, and a materialization for every published table."""
    if not outcome.files:
        return
    versions = source_versions(outcome.request.folder, outcome.files)
    yield from observations(instance, partition, versions, awaited)
    if outcome.results and outcome.out:
        sources = {source for name in outcome.steps if (source := source_of(name))}
        as_of = latest_observation(instance, partition, sources)
        with closing(read_only(outcome.out / DATABASE)) as db:
            described = [_metadata(step, outcome.results, outcome.out, db) for step in outcome.steps.values()]
        for (name, step), metadata in zip(outcome.steps.items(), described, strict=True):
            tags = _provenance(step, outcome.steps, versions, as_of)
            yield dg.AssetMaterialization(name, partition=partition, metadata=metadata, tags=tags)


def _provenance(
    step: Step, steps: Mapping[str, Step], versions: Mapping[dg.AssetKey, str], as_of: int
) -> dict[str, str]:
    """Makes the system tags by which Dagster tells that a table is stale.

    Dagster's own would say how the sources were before the run looked at them. A filing's tables change only
    together, so only a source has a place in the log after which a change counts.
    """
    reads = {name: (steps[name].version if name in steps else ABSENT, "NULL") for name in parents(step.table)}
    if source := source_of(step.table.name):
        reads[source.to_user_string()] = versions.get(source, ABSENT), str(as_of)
    tags = {DATA_VERSION: step.version, "dagster/code_version": "ratebureau"}
    for name, (version, place) in reads.items():
        tags |= {f"dagster/input_data_version/{name}": version, f"dagster/input_event_pointer/{name}": place}
    return tags


def _metadata(step: Step, results: Results, out: Path, db: DuckDBPyConnection) -> dict[str, Any]:
    """Gathers what an asset's page shows of a published table: its rows, preview, origin and headline figures."""
    name = step.table.name
    if isinstance(step.table, Report):
        return {"path": str(out), **_plotted(results, results.headlines)}
    if sheet := results.sheets.get(name):
        names = list(sheet.headings)
        rows = [[show_cell(sheet, column, row) for column in names] for row in range(step.rows)[:_PREVIEW_ROWS]]
    else:
        first = db.table(name).limit(_PREVIEW_ROWS).pl().select(pl.exclude(_IDENTIFIERS))
        names, rows = first.columns, [["" if v is None else str(v) for v in row] for row in first.rows()]
    # A table and not Markdown, so that a name from a user's file stays text.
    preview = dg.MetadataValue.table(
        [dg.TableRecord(dict(zip(names, row, strict=True))) for row in rows],
        dg.TableSchema([dg.TableColumn(column) for column in names]),
    )
    origin = "supplied in inputs" if isinstance(step.table, Input) else "built in this run"
    return {
        "path": str(out),
        "dagster/row_count": step.rows,
        # An employer's own experience is not for all who can reach the UI.
        **({} if "risk" in names else {"preview": preview}),
        "origin": "kept from the last run, as nothing that it reads has changed" if step.reused else origin,
        **_plotted(results, [headline for headline in results.headlines if headline.table == name]),
    }


def _plotted(results: Results, headlines: Sequence[Headline]) -> dict[str, float]:
    """Labels headline figures with their state, as Dagster joins all the points of one label in a plot."""
    state = results.manifest["state"]
    return {f"{state}: {h.label}": round(h.value - 1, 10) if h.is_change else float(h.value) for h in headlines}
