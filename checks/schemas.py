"""Makes every table's blocking Pandera check from its declaration."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import Any

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from checks.basis import basis_findings
from ratebureau.columns import RESERVED, TEXT, Column
from ratebureau.database import quoted
from ratebureau.exhibits.compute import breaches
from ratebureau.exhibits.diagnosis import located
from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.frames import data_type, in_range, to_frame
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Query, Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import CheckResult, Finding
from ratebureau.store import Store

SCHEMA = "schema"
REASONABLE = "reasonable"
_POSSIBLE = "possible"


def check_sheet(table: Table, sheets: Mapping[str, Sheet]) -> tuple[list[CheckResult], list[Finding]]:
    """Types, keys, ranges and identities block. The table's other rules only warn."""
    sheet = sheets[table.name]
    frame = to_frame(sheet)
    has_totals = any(map(sheet.is_total, range(frame.height)))
    # A year's or a band's key is text in a table that has a total row.
    keys = [Column(k.name, k.label, TEXT) if _has_summary(frame[k.name]) else k for k in sheet.keys]
    # Computing has refused every blank that is not in a summary row or an optional line.
    may_be_blank = has_totals and sheet.origin == "computed"
    tests = {key.name: _possible(key) for key in keys} | {c.name: _possible(c, may_be_blank) for c in sheet.columns}
    broken = [(rule, breaches(table, rule, sheets)) for rule in table.rules]
    identities = {f"identity {n}": rows for n, (rule, rows) in enumerate(broken) if rule.severity == "error"}
    tests |= {name: ~pl.int_range(pl.len()).is_in(list(rows)) for name, rows in identities.items()}
    errors = [
        identities[failure["column"]][failure["index"]]
        if failure["column"] in identities
        else _figure_fault(sheets, Cell(table.name, failure["index"], failure["column"] or ""), failure)
        for failure in _validate(frame, [*keys, *sheet.columns], tests, sheet.key_names)
    ]
    remarks = [found for rule, rows in broken if rule.severity != "error" for found in rows.values()]
    for found in basis_findings(table, sheets):
        (errors if found.severity == "error" else remarks).append(found)
    results = [_result(errors, f"{frame.height:,} rows")]
    if has_warning_rules(table):
        warned = list(dict.fromkeys(found.edit for found in remarks if found.severity == "warning"))
        results.append(CheckResult(REASONABLE, not warned, "; ".join(warned) or "Nothing is surprising"))
    return results, list(dict.fromkeys([*errors, *remarks]))


def has_warning_rules(table: Table) -> bool:
    return bool(table.usual) or any(rule.severity == "warning" for rule in table.rules)


def check_records(table: Query, store: Store) -> tuple[CheckResult, list[Finding], int]:
    """DuckDB finds each column's extremes and blanks over all rows, and Pandera validates those."""
    columns = [*table.keys, *table.columns]
    relation = store.db.table(table.name)
    found = relation.aggregate(", ".join(["count(*) as row_count", *map(_extremes, columns)])).pl()
    rows = int(found["row_count"].item())
    extremes = [found[column.name].item() for column in columns]
    height = max(map(len, extremes)) if rows else 0
    frame = pl.DataFrame(
        pl.Series(column.name, list(islice(cycle(values), height)), values.dtype)
        for column, values in zip(columns, extremes, strict=True)
    )
    errors = [
        Finding("error", "impossible value", _in_words(failure), "", table.name, column=failure["column"] or "")
        for failure in _validate(frame, columns, {column.name: _possible(column) for column in columns})
    ]
    errors = list(dict.fromkeys(errors))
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


def _has_summary(values: pl.Series) -> bool:
    return values.dtype == pl.String and any(value in RESERVED for value in values.to_list())


def _possible(column: Column, may_be_blank: bool = False) -> pl.Expr:
    value, kind = pl.col(column.name), column.kind
    is_sound = value.is_in(list(kind.choices)) if kind.choices else in_range(value, kind) if kind.numeric else True
    return (
        pl.when(value.is_null()).then(may_be_blank or (column.optional and column.default is None)).otherwise(is_sound)
    )


def _validate(
    frame: pl.DataFrame, columns: Sequence[Column], tests: Mapping[str, pl.Expr], unique: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """Pandera runs a query for each check, so the tests go to it as one. A failure is then traced to its cells."""
    schema = pa.DataFrameSchema(
        {column.name: pa.Column(data_type(column.kind), nullable=True) for column in columns},
        checks=pa.Check(lambda data: data.lazyframe.select(pl.all_horizontal(tests.values())), name=_POSSIBLE),
        unique=list(unique) or None,
        strict=True,
    )
    failures = _failures(schema, frame)
    if not failures or any(not str(failure["check"]).startswith(_POSSIBLE) for failure in failures):
        return failures
    return [
        {
            "column": test.name,
            "index": row,
            "failure_case": frame.row(row, named=True).get(test.name),
            "check": _POSSIBLE,
        }
        for test in frame.select(**tests)
        for row in test.not_().arg_true()
    ]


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
