"""Each declared table as an asset, with its checks and all that the UI says of it before any run."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import dagster as dg

from assets import catalog
from checks.schemas import REASONABLE, SCHEMA, has_warning_rules
from checks.tie_out import TIE_OUT
from pipelines.graph.sources import FILINGS, source_of
from ratebureau.bundled import SQL, query
from ratebureau.columns import Column
from ratebureau.exhibits.formulas import cases, line_references
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Query, Report, Table

FIGURES = "figures"
# The UI has every event anyway.
QUIET = {"loggers": {"console": {"config": {"log_level": "WARNING"}}}}
# These two are of the whole filing, and `figures` carries them.
CAN_RUN, DATA_ARRIVED = "can_run", "data_arrived"
_CHECKS = {
    SCHEMA: "Pandera: types, unique keys, finite values, ranges and the table's own identities.",
    REASONABLE: "No figure is surprising.",
    TIE_OUT: "Every figure in published.csv is matched to its printed digit.",
    CAN_RUN: "filing.toml can be read and the output written. A fault in a table shows on that table.",
    DATA_ARRIVED: "The filing is waiting for nothing. If it is, this says for what and from whom.",
    "all_rows_landed": "Rows read = rows landed + rows set aside.",
    "edits": "No record has an error or a warning.",
    "expectations": "Great Expectations: the profile is within the thresholds under [quality].",
    "changes": "Nothing material has changed since the last good run, or the prior filing.",
    "reconciles": "The totals equal those of the step before.",
    "unit_totals": "Each unit's control totals equal its records.",
}


def asset_spec(table: Table) -> dg.AssetSpec:
    source = source_of(table.name)
    tool = "file" if isinstance(table, Report) else "sql" if isinstance(table, Query) else "polars"
    return dg.AssetSpec(
        table.name,
        deps=[*filter(None, [source]), *parents(table)],
        description=f"{table.title}. {table.description}",
        group_name=_group(table),
        kinds={tool} if isinstance(table, Report) else {tool, "duckdb"},
        metadata=_metadata(table, source),
        partitions_def=FILINGS,
        skippable=True,
    )


def bare_spec(name: str) -> dg.AssetSpec:
    """For a job that the UI never draws, as Dagster spends time on every line of a description."""
    return dg.AssetSpec(name, partitions_def=FILINGS, skippable=True)


def check_specs(table: Table) -> Iterator[dg.AssetCheckSpec]:
    blocks = {SCHEMA: True, **(table.checks if isinstance(table, Query) else {})}
    if has_warning_rules(table) or has_warning_rules(catalog.inputs().get(table.name, table)):
        blocks[REASONABLE] = False
    if table.name == FIGURES:
        blocks |= {TIE_OUT: False, CAN_RUN: True, DATA_ARRIVED: False}
    for name, blocking in blocks.items():
        yield dg.AssetCheckSpec(
            name, asset=table.name, description=_CHECKS.get(name), blocking=blocking, partitions_def=FILINGS
        )


def parents(table: Table) -> list[str]:
    if not isinstance(table, Report):
        return catalog.reads(table.name)
    return _last_tables() if table.name == FIGURES else [FIGURES, *table.needs]


@cache
def _last_tables() -> list[str]:
    """Each group's results: the tables that nothing else in the group reads."""
    tables = [table for table in catalog.tables().values() if isinstance(table, Exhibit)]
    read = {(table.group, name) for table in tables for name in catalog.reads(table.name)}
    return [table.name for table in tables if (table.group, table.name) not in read]


def _group(table: Table) -> str:
    """The catalog's group, but for those that would make the groups' graph loop."""
    if isinstance(table, Report):
        return "reports"
    if table.name in _read_before_their_study():
        return "reference"
    return "development" if table.group == "financial_calls" and isinstance(table, Exhibit) else table.group


@cache
def _read_before_their_study() -> set[str]:
    """A study's own inputs that shape its summaries."""
    earlier = [table for table in catalog.tables().values() if table.group not in catalog.STUDIES]
    read = (catalog.tables()[name] for table in earlier for name in catalog.reads(table.name))
    return {t.name for t in read if t.group in catalog.STUDIES and isinstance(t, Assumptions | Input)}


def _metadata(table: Table, source: dg.AssetKey | None) -> dict[str, Any]:
    if isinstance(table, Report):
        return {"file": table.file}
    columns = table.all_columns
    lineage = {
        column: [dg.TableColumnDep(dg.AssetKey(name), read) for name, read in reads]
        for column, reads in _column_lineage(table).items()
    }
    if source:
        for column in catalog.inputs().get(table.name, table).all_columns:
            lineage.setdefault(column.name, []).append(dg.TableColumnDep(source, column.name))
    metadata = {
        "exhibit": table.exhibit,
        "dagster/column_schema": dg.TableSchema([_column(c, lineage.get(c.name, ())) for c in columns]),
        "dagster/column_lineage": dg.TableColumnLineage({c: [*dict.fromkeys(r)] for c, r in lineage.items() if r}),
    }
    if isinstance(table, Exhibit):
        metadata["formulas"] = dg.MetadataValue.md(f"```python\n{_formulas(table)}\n```")
    elif isinstance(table, Query) and table.sql:
        files = [name for name in (table.sql, f"edits/{table.name}") if (SQL / f"{name}.sql").exists()]
        texts = (f"sql/{name}.sql\n```sql\n{query(name)}```" for name in files)
        metadata["sql"] = dg.MetadataValue.md("\n\n".join(texts))
    return {name: value for name, value in metadata.items() if value}


def _column(column: Column, reads: Sequence[dg.TableColumnDep]) -> dg.TableColumn:
    """Its lineage is in its description, as the open-source UI draws none."""
    named = dict.fromkeys(f"`{read.asset_key.to_user_string()}.{read.column_name}`" for read in reads)
    description = f"{column.label}. From {', '.join(named)}" if named else column.label
    constraints = dg.TableColumnConstraints(nullable=column.optional)
    return dg.TableColumn(column.name, column.kind.type, description, constraints)


def _column_lineage(table: Table) -> Mapping[str, Sequence[tuple[str, str]]]:
    """The columns of other tables that each column is made from, through the lines before it."""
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
    lines = []
    for line in exhibit.lines:
        lines.append(f"# {' '.join(filter(None, (line.number, line.label)))}")
        for condition, formula in cases(line).items():
            case = "" if isinstance(line.formula, str) else f"  # {condition}"
            lines.append(f"{line.name} = {' '.join(formula.split())}{case}")
    return "\n".join(lines)
