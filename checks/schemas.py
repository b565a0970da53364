"""Makes every table's blocking Pandera check from its declaration."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import Any

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from ratebureau.columns import RESERVED, Column, Kind
from ratebureau.exhibits.compute import breaches
from ratebureau.exhibits.diagnosis import located
from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.frames import data_type, in_range, to_frame
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Query, Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import CheckResult, Finding
from ratebureau.output.database import quoted
from ratebureau.workbench import Workbench

SCHEMA = "schema"
REASONABLE = "reasonable"
_IDENTITY = "identity "


def check_sheet(table: Table, sheets: Mapping[str, Sheet]) -> tuple[list[CheckResult], list[Finding]]:
    """Types, keys, ranges and identities block. The table's other rules only warn."""
    sheet = sheets[table.name]
    frame = to_frame(sheet)
    has_totals = any(map(sheet.is_total, range(frame.height)))
    columns = {key.name: _key(key, frame[key.name]) for key in sheet.keys}
    # Computing has refused every blank that is not in a summary row or an optional line.
    columns |= {c.name: _column(c, has_totals and sheet.origin == "computed") for c in sheet.columns}
    broken = [(rule, breaches(table, rule, sheets)) for rule in table.rules]
    for number, (rule, rows) in enumerate(broken):
        if rule.severity == "error":
            name = f"{_IDENTITY}{number}"
            frame = frame.with_columns(pl.Series(name, [r not in rows for r in range(frame.height)], pl.Boolean))
            columns[name] = pa.Column(pl.Boolean, pa.Check.equal_to(True))
    errors = []
    for failure in _failures(pa.DataFrameSchema(columns, unique=sheet.key_names or None, strict=True), frame):
        column, row = failure["column"] or "", failure["index"]
        if column.startswith(_IDENTITY):
            errors.append(broken[int(column.removeprefix(_IDENTITY))][1][row])
        else:
            errors.append(_figure_fault(sheets, Cell(table.name, row, column), failure))
    remarks = [found for rule, rows in broken if rule.severity != "error" for found in rows.values()]
    results = [_result(errors, f"{frame.height:,} rows")]
    if has_warning_rules(table):
        warned = list(dict.fromkeys(found.edit for found in remarks if found.severity == "warning"))
        results.append(CheckResult(REASONABLE, not warned, "; ".join(warned) or "Nothing is surprising"))
    return results, list(dict.fromkeys([*errors, *remarks]))


def has_warning_rules(table: Table) -> bool:
    return any(rule.severity == "warning" for rule in table.rules)


def check_records(table: Query, bench: Workbench) -> tuple[CheckResult, list[Finding], int]:
    """DuckDB finds each column's extremes and blanks over all rows, and Pandera validates those."""
    columns = [*table.keys, *table.columns]
    relation = bench.db.table(table.name)
    found = relation.aggregate(", ".join(["count(*) as row_count", *map(_extremes, columns)])).pl()
    rows = int(found["row_count"].item())
    extremes = [found[column.name].item() for column in columns]
    height = max(map(len, extremes)) if rows else 0
    frame = pl.DataFrame(
        pl.Series(column.name, list(islice(cycle(values), height)), values.dtype)
        for column, values in zip(columns, extremes, strict=True)
    )
    schema = pa.DataFrameSchema({column.name: _column(column) for column in columns}, strict=True)
    errors = [
        Finding("error", "impossible value", _in_words(failure), "", table.name, column=failure["column"] or "")
        for failure in _failures(schema, frame)
    ]
    return _result(errors, f"{rows:,} rows"), errors, rows


def check_report(table: Table, expected: Mapping[str, int], found: Mapping[str, int]) -> CheckResult:
    """The file, read back, holds all that was meant to be in it."""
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


def _extremes(column: Column) -> str:
    name = quoted(column.name)
    if column.kind.choices:
        known = ", ".join(f"'{choice}'" for choice in column.kind.choices)
        values = f"[coalesce(any_value({name}) filter ({name} not in ({known})), any_value({name}))]"
    elif column.kind.numeric or column.kind.type == "date":
        values = f"[min({name}), max({name})]" + "::double[]" * (column.kind.type == "number")
    else:
        values = f"[any_value({name})]"
    return f"list_concat({values}, if(count({name}) < count(*), [null], [])) as {name}"


def _key(key: Column, values: pl.Series) -> pa.Column:
    if values.dtype == pl.String and any(word in values for word in RESERVED):
        return pa.Column(pl.String)
    return _column(key)


def _column(column: Column, may_be_blank: bool = False) -> pa.Column:
    checks = [pa.Check(lambda data: data.lazyframe.select(_possible(data.key, column.kind)), name="possible")]
    return pa.Column(
        data_type(column.kind),
        checks if column.kind.numeric or column.kind.choices else [],
        nullable=may_be_blank or (column.optional and column.default is None),
    )


def _possible(name: str, kind: Kind) -> pl.Expr:
    value = pl.col(name)
    return value.is_null() | (value.is_in(list(kind.choices)) if kind.choices else in_range(value, kind))


def _failures(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> list[dict[str, Any]]:
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as error:
        return list(error.failure_cases.to_dicts())
    return []


def _figure_fault(sheets: Mapping[str, Sheet], cell: Cell, failure: Mapping[str, Any]) -> Finding:
    sheet = sheets[cell.table]
    heading = sheet.headings.get(cell.column)
    if heading is None or cell.row is None or not heading.kind.numeric:
        return Finding("error", "impossible value", _in_words(failure), table=cell.table)
    value = sheet.value(cell.column, cell.row)
    fault = "can't be blank" if value is None else heading.kind.out_of_range(value) or "must be finite"
    shown = show_cell(sheet, cell.column, cell.row) or "nothing"
    message = f"{name_cell(sheet, cell.column, cell.row)} comes to {shown}, and it {fault}."
    advice = f"Check what it is made from: {heading.formula}." if heading.formula else "Check the records behind it."
    return located(Finding("error", "impossible figure", message, advice, cell.table), cell, sheets)


def _in_words(failure: Mapping[str, Any]) -> str:
    return f"{failure['failure_case']} fails the check {failure['check']}."


def _result(errors: Sequence[Finding], size: str) -> CheckResult:
    faults = "; ".join(dict.fromkeys(error.edit for error in errors))
    return CheckResult(SCHEMA, not errors, faults or f"Types, keys, ranges and identities hold for {size}")
