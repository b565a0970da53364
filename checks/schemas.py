"""Makes each table's Pandera schema from its declaration, and validates every row against it."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import pandera.polars as pa
import polars as pl
from duckdb import DuckDBPyRelation
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrors

from checks.basis import basis_findings
from ratebureau.columns import RESERVED, TEXT, Column, Kind
from ratebureau.exhibits.compute import breaches
from ratebureau.exhibits.diagnosis import located
from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.frames import data_type, to_frame
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Query, Records, Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import CheckResult, Finding
from ratebureau.storage.database import quoted
from ratebureau.storage.store import Store

SCHEMA = "schema"
REASONABLE = "reasonable"
BATCH_ROWS = 500_000

_MOST_FAILURES = 20  # Of a table of records. They mean a fault in a query, so more would add nothing.
# By whether a column is declared as a number, and its type in DuckDB.
_CASTS = {(False, "enum"): "::varchar"} | {(True, exact): "::double" for exact in ("decimal", "bigint", "hugeint")}


class _Failure(NamedTuple):
    column: str
    row: int | None
    value: object
    check: str

    def __str__(self) -> str:
        return f"{self.value} fails the check {self.check}."


def schema_of(table: Table) -> pa.DataFrameSchema:
    """Makes a table's schema: each column's type, whether it may be blank, its range or choices, and the unique key."""
    return _schema(tuple(table.all_columns), _unique_key(table))


def check_sheet(table: Table, sheets: Mapping[str, Sheet]) -> tuple[list[CheckResult], list[Finding]]:
    """Validates a small table, and tests its rules. The schema and the identities block, and other rules only warn."""
    sheet = sheets[table.name]
    errors = [_figure_fault(sheets, table.name, failed) for failed in _failures(_sheet_schema(sheet), to_frame(sheet))]
    remarks: list[Finding] = []
    broken = [found for rule in table.rules for found in breaches(table, rule, sheets).values()]
    for found in (*broken, *basis_findings(table, sheets)):
        (errors if found.severity == "error" else remarks).append(found)
    results = [_result(table, errors, len(sheet.rows))]
    if has_warning_rules(table):
        warned = list(dict.fromkeys(found.edit for found in remarks if found.severity == "warning"))
        results.append(CheckResult(REASONABLE, not warned, "; ".join(warned) or "Nothing is surprising"))
    return results, list(dict.fromkeys([*errors, *remarks]))


def has_warning_rules(table: Table) -> bool:
    return bool(table.usual) or any(rule.severity == "warning" for rule in table.rules)


def check_records(table: Query, store: Store) -> tuple[CheckResult, list[Finding], int]:
    """Validates every row of a table in DuckDB, and returns the check, its findings and the number of rows.

    Pandera takes the rows a batch at a time. Two rows with one key may be in different batches, so DuckDB groups
    the whole table by the schema's key.
    """
    records, schema = store.db.table(quoted(table.name)), _schema(tuple(table.all_columns), ())
    rows, failures = 0, list[_Failure]()
    for batch in _batches(records, table.all_columns):
        rows += batch.height
        if len(failures) < _MOST_FAILURES:
            failures += _failures(schema, batch)[:_MOST_FAILURES]
    errors = [Finding("error", "impossible value", str(f), "", table.name, column=f.column) for f in failures]
    if (key := _unique_key(table)) and {*key} <= {*records.columns}:
        errors += _repeated_keys(table.name, records, key)
    errors = list(dict.fromkeys(errors))
    return _result(table, errors, rows), errors, rows


def check_report(table: Table, expected: Mapping[str, int], found: Mapping[str, int]) -> CheckResult:
    """Checks that a file, read back, holds as many of each part as were meant to be in it."""
    frame = pl.DataFrame([{"part": p, "expected": n, "found": found.get(p, 0)} for p, n in expected.items()])
    schema = pa.DataFrameSchema(
        {
            "part": pa.Column(pl.String, unique=True),
            "expected": pa.Column(pl.Int64),
            "found": pa.Column(pl.Int64),
        },
        checks=pa.Check(lambda data: data.lazyframe.select(pl.col("found") == pl.col("expected"))),
    )
    summary = ", ".join(f"{part}: {found.get(part, 0):,} of {count:,}" for part, count in expected.items())
    return CheckResult(SCHEMA, not _failures(schema, frame), summary)


def _unique_key(table: Table) -> tuple[str, ...]:
    return tuple(key.name for key in table.keys) or (tuple(table.unique) if isinstance(table, Records) else ())


@cache
def _schema(columns: tuple[Column, ...], key: tuple[str, ...], total_keys: tuple[str, ...] = ()) -> pa.DataFrameSchema:
    """Makes the schema of these columns. A row that is a total by one of `total_keys` may have blanks."""
    return pa.DataFrameSchema({c.name: _column(c, total_keys) for c in columns}, unique=list(key) or None)


def _column(column: Column, total_keys: Sequence[str]) -> pa.Column:
    kind = column.kind
    checks = [_range_check(kind)] if kind.limits or kind.type == "number" else []
    if kind.choices:
        checks.append(pa.Check.isin(list(kind.choices)))
    may_be_blank = column.optional and column.default is None
    if total_keys and not may_be_blank:
        is_sound = pl.col(column.name).is_not_null() | pl.any_horizontal(pl.col(total_keys).is_in(RESERVED))
        checks.append(pa.Check(lambda data: data.lazyframe.select(is_sound), name="blank only in a total"))
        may_be_blank = True
    return pa.Column(data_type(kind), checks, nullable=may_be_blank, description=column.label)


def _range_check(kind: Kind) -> pa.Check:
    """Makes one check of a kind's whole range. An end with no limit stops short of infinity, so NaN fails too."""
    lows = [(limit.bound, limit.test is operator.gt) for limit in kind.limits if limit.test is not operator.le]
    low, is_open = max(lows, default=(-math.inf, True))
    high = math.inf if kind.maximum is None else kind.maximum
    return pa.Check.in_range(low, high, include_min=not is_open, include_max=high < math.inf)


def _sheet_schema(sheet: Sheet) -> pa.DataFrameSchema:
    """Makes a sheet's schema. A key that names a total or an average row is text, and an exhibit's may have blanks."""
    naming = tuple(name for name in sheet.key_names if not set(sheet.column(name)).isdisjoint(RESERVED))
    columns = tuple(
        Column(c.name, c.label, TEXT if c.name in naming else c.kind, c.optional, c.default)
        for c in sheet.headings.values()
    )
    return _schema(columns, tuple(sheet.key_names), naming if sheet.origin == "computed" else ())


def _batches(records: DuckDBPyRelation, columns: Sequence[Column]) -> Iterator[pl.DataFrame]:
    """Yields a table's rows, or one empty batch. Amounts come as floats and enums as text, as the schema has them."""
    stored = {name: sql_type.id for name, sql_type in zip(records.columns, records.types, strict=True)}
    casts = {c.name: _CASTS.get((c.kind.type == "number", stored[c.name]), "") for c in columns if c.name in stored}
    selected = records.select(", ".join(f"{quoted(name)}{cast} as {quoted(name)}" for name, cast in casts.items()))
    with selected.to_arrow_reader(BATCH_ROWS) as reader:
        yield pl.DataFrame(next(reader, None) or reader.schema.empty_table())
        yield from map(pl.DataFrame, reader)


def _repeated_keys(table: str, records: DuckDBPyRelation, key: Sequence[str]) -> list[Finding]:
    """Counts the rows that share a key. Equal keys have equal hashes, which are quicker to group, so those go first."""
    columns = ", ".join(map(quoted, key))
    alike = f"select hash({columns}) from {quoted(table)} group by all having count(*) > 1"
    counts = records.filter(f"hash({columns}) in ({alike})").aggregate("count(*) as rows", columns)
    ((rows,),) = counts.filter("rows > 1").sum("rows").fetchall()
    message = f"{rows or 0:,} rows share their key with another row."
    return [Finding("error", "repeated key", message, "", table, column=", ".join(key))] if rows else []


def _failures(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> list[_Failure]:
    try:
        # Pandera's environment variables could otherwise turn a check off, and it would still be said to pass.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(frame, lazy=True)
    except SchemaErrors as error:
        cases = error.failure_cases.select("column", "index", "failure_case", "check").rows()
        return [_Failure(column or "", row, value, str(check)) for column, row, value, check in cases]
    return []


def _figure_fault(sheets: Mapping[str, Sheet], table: str, failure: _Failure) -> Finding:
    """Words a failure of a small table, naming the figure and what it is made from."""
    sheet = sheets[table]
    heading = sheet.headings.get(failure.column)
    if heading is None or failure.row is None or not heading.kind.numeric:
        return Finding("error", "impossible value", str(failure), table=table)
    cell, value = Cell(table, failure.row, heading.name), sheet.value(heading.name, failure.row)
    fault = "can't be blank" if value is None else heading.kind.out_of_range(value) or "must be finite"
    shown = show_cell(sheet, cell.column, cell.row) or "nothing"
    message = f"{name_cell(sheet, cell.column, cell.row)} comes to {shown}, and it {fault}."
    formula = sheet.formula(heading.name).rstrip(".")
    advice = f"Check what it is made from: {formula}." if formula else "Check the records behind it."
    return located(Finding("error", "impossible figure", message, advice, table), cell, sheets)


def _result(table: Table, errors: Sequence[Finding], rows: int) -> CheckResult:
    """Names the kinds of fault that were found or, with none, what was checked."""
    if errors:
        return CheckResult(SCHEMA, False, "; ".join(dict.fromkeys(error.edit for error in errors)))
    columns, key = table.all_columns, _unique_key(table)
    checked = {
        "types": True,
        "required values": any(not column.optional for column in columns),
        "ranges": any(column.kind.limits for column in columns),
        "choices": any(column.kind.choices for column in columns),
        f"the unique key ({', '.join(key)})": bool(key),
        "identities": any(rule.severity == "error" for rule in table.rules),
    }
    what = ", ".join(name for name, applies in checked.items() if applies)
    return CheckResult(SCHEMA, True, f"Checked in {rows:,} row{'s' * (rows != 1)}: {what}")
