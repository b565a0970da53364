"""Describes each declared table as an asset, with all that the UI says of it before any run."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import dagster as dg

from assets import catalog
from pipelines.graph.groups import group_of
from pipelines.graph.schemas import table_schema
from pipelines.graph.sources import FILINGS, source_of
from ratebureau.bundled import SQL, query
from ratebureau.exhibits.formulas import cases, line_references
from ratebureau.exhibits.tables import Exhibit, Query, Report, Table, options

FIGURES = "figures"
STUDY = "study"  # The tag that names the folder under assets/ where a table is declared.
# The UI has every event anyway.
QUIET = {"loggers": {"console": {"config": {"log_level": "WARNING"}}}}


def asset_spec(table: Table) -> dg.AssetSpec:
    """Describes a table as an asset: its parents, group, schema, and SQL or formulas."""
    source = source_of(table.name)
    tool = "file" if isinstance(table, Report) else "sql" if isinstance(table, Query) else "polars"
    return dg.AssetSpec(
        table.name,
        deps=[*filter(None, [source]), *parents(table)],
        description=f"{table.title}. {table.description}",
        group_name=group_of(table.name),
        tags={STUDY: table.group},
        kinds={tool} if isinstance(table, Report) else {tool, "duckdb"},
        metadata=_metadata(table, source),
        partitions_def=FILINGS,
        skippable=True,
    )


def bare_spec(name: str) -> dg.AssetSpec:
    """Names an asset for a job that the UI never draws, as Dagster spends time on every line of a description."""
    return dg.AssetSpec(name, partitions_def=FILINGS, skippable=True)


def parents(table: Table) -> list[str]:
    """Lists the tables that an asset is drawn as reading."""
    if not isinstance(table, Report):
        return catalog.reads(table.name)
    return (
        _last_tables()
        if table.name == FIGURES
        else [FIGURES, *(name for need in table.needs for name in options(need))]
    )


@cache
def _last_tables() -> list[str]:
    """Lists each group's results, which are the exhibits that nothing else in the group reads."""
    tables = [table for table in catalog.tables().values() if isinstance(table, Exhibit)]
    read = {(table.group, name) for table in tables for name in catalog.reads(table.name)}
    return [table.name for table in tables if (table.group, table.name) not in read]


def _metadata(table: Table, source: dg.AssetKey | None) -> dict[str, Any]:
    """Gathers what an asset's page shows of its declaration."""
    if isinstance(table, Report):
        return {"file": table.file}
    lineage = {
        column: [dg.TableColumnDep(dg.AssetKey(name), read) for name, read in reads]
        for column, reads in _column_lineage(table).items()
    }
    if source:
        for column in catalog.inputs().get(table.name, table).all_columns:
            lineage.setdefault(column.name, []).append(dg.TableColumnDep(source, column.name))
    metadata = {
        "exhibit": table.exhibit,
        "dagster/column_schema": table_schema(table, lineage),
        "dagster/column_lineage": dg.TableColumnLineage({c: [*dict.fromkeys(r)] for c, r in lineage.items() if r}),
    }
    if isinstance(table, Exhibit):
        metadata["formulas"] = dg.MetadataValue.md(f"```python\n{_formulas(table)}\n```")
    elif isinstance(table, Query) and table.sql:
        files = [name for name in (table.sql, f"edits/{table.name}") if (SQL / f"{name}.sql").exists()]
        texts = (f"sql/{name}.sql\n```sql\n{query(name)}```" for name in files)
        metadata["sql"] = dg.MetadataValue.md("\n\n".join(texts))
    return {name: value for name, value in metadata.items() if value}


def _column_lineage(table: Table) -> Mapping[str, Sequence[tuple[str, str]]]:
    """Finds the columns of other tables that each column is made from, through the lines before it."""
    if isinstance(table, Query):
        split = {name: [read.partition(".") for read in reads] for name, reads in table.lineage.items()}
        return {name: [(other, column) for other, _, column in reads] for name, reads in split.items()}
    lineage: dict[str, list[tuple[str, str]]] = {}
    if not isinstance(table, Exhibit):
        return lineage
    for key in table.keys:
        sources = (catalog.tables()[name] for name in (table.rows.tables if table.rows else ()))
        lineage[key.name] = [(t.name, c.name) for t in sources for c in t.all_columns if c.name == key.name]
    for line in table.lines:
        reads: list[tuple[str, str]] = []
        for read in line_references(table, line):
            reads += lineage.get(read.column, []) if read.table == table.name else [read]
        lineage[line.name] = list(dict.fromkeys(reads))
    return lineage


def _formulas(exhibit: Exhibit) -> str:
    """Writes an exhibit's formulas, each under its line's number and label."""
    lines = []
    for line in exhibit.lines:
        lines.append(f"# {' '.join(filter(None, (line.number, line.label)))}")
        for condition, formula in cases(line).items():
            case = "" if isinstance(line.formula, str) else f"  # {condition}"
            lines.append(f"{line.name} = {' '.join(formula.split())}{case}")
    return "\n".join(lines)
