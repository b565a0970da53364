"""Makes every table's blocking Pandera check from its declaration."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from math import isfinite, nan
from typing import NamedTuple

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from checks.basis import basis_findings
from ratebureau.columns import FLAG, RESERVED, TEXT, Column
from ratebureau.exhibits.compute import breaches
from ratebureau.exhibits.diagnosis import located
from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.frames import data_type, to_frame
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Query, Table
from ratebureau.exhibits.terms import Cell
from ratebureau.findings import CheckResult, Finding
from ratebureau.record_tables import KEY, KEYED
from ratebureau.storage.database import as_frame, quoted
from ratebureau.storage.store import Store

SCHEMA = "schema"
REASONABLE = "reasonable"
_POSSIBLE, _IDENTITIES = "possible", "identities hold"
_MOST_DOUBTS = 20
_HOLDS = Column(_IDENTITIES, "", FLAG)


class _Failure(NamedTuple):
    column: str
    row: int | None
    value: object
    check: str

    def __str__(self) -> str:
        return f"{self.value} fails the check {self.check}."


def check_sheet(table: Table, sheets: Mapping[str, Sheet]) -> tuple[list[CheckResult], list[Finding]]:
    """Types, keys, ranges and identities block. The table's other rules only warn."""
    sheet = sheets[table.name]
    frame = to_frame(sheet)
    # A year's or a band's key is text in a table that has a total row.
    keys = [Column(k.name, k.label, TEXT) if _has_summary(sheet, k.name) else k for k in sheet.keys]
    # Computing has refused every blank that is not in a summary row or an optional line.
    may_be_blank = sheet.origin == "computed" and len(sheet.body) < frame.height
    columns = (*keys, *(Column(c.name, c.label, c.kind, c.optional or may_be_blank, c.default) for c in sheet.columns))
    broken = [(rule, breaches(table, rule, sheets)) for rule in table.rules]
    identities = [rows for rule, rows in broken if rule.severity == "error"]
    holds = pl.Series(
        _IDENTITIES, [not any(row in rows for rows in identities) for row in range(frame.height)], pl.Boolean
    )
    errors: list[Finding] = []
    for failure in _validate(pl.DataFrame([*frame, holds]), (*columns, _HOLDS), tuple(sheet.key_names)):
        if failure.column == _IDENTITIES:
            errors += [rows[failure.row] for rows in identities if failure.row in rows]
        else:
            errors.append(_figure_fault(sheets, table.name, failure))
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


def check_records(table: Query, store: Store, counted: int | None = None) -> tuple[CheckResult, list[Finding], int]:
    """DuckDB searches all rows for a blank or a value out of range. Pandera validates what it finds, or else one row.

    DuckDB knows a stored column's extremes, so the search seldom has to read it.
    """
    columns, name = [*table.keys, *table.columns], quoted(table.name + KEYED * bool(table.keyed))
    doubts = " or ".join(doubt for c in columns for doubt in _doubts(c, c.name in table.keyed, store)) or "false"
    count = f"(select count(*) from {name})" if counted is None else counted
    ((rows, doubtful),) = store.db.execute(f"select {count}, count(*) from {name} where {doubts}").fetchall()
    sample = store.db.sql(f"from {name} where {doubts} limit {_MOST_DOUBTS}" if doubtful else f"from {name} limit 1")
    frame = as_frame(sample).select(
        pl.col(column.name).cast(pl.Float64) if column.kind.type == "number" else column.name for column in columns
    )
    errors = [
        Finding("error", "impossible value", str(failure), "", table.name, column=failure.column)
        for failure in _validate(frame, tuple(columns))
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


def _doubts(column: Column, has_key: bool, store: Store) -> Iterator[str]:
    name, kind = quoted(column.name + KEY * has_key), column.kind
    if not column.optional or column.default is not None:
        yield f"{name} is null"
    if kind.choices and has_key:
        texts = enumerate(store.texts.of(store.db, column.name), 1)
        yield from (f"{name} = {number}" for number, text in texts if text not in kind.choices)
    elif kind.choices:
        yield f"not list_contains({list(kind.choices)}, {name})"
    if kind.numeric:
        bounds = {"<": kind.minimum, "<=": kind.above, ">": kind.maximum}
        yield from (f"{name} {sign} {bound}" for sign, bound in bounds.items() if bound is not None)
    if kind.type == "number":
        yield f"typeof({name}) = 'DOUBLE' and not isfinite({name})"


def _has_summary(sheet: Sheet, key: str) -> bool:
    return not set(sheet.column(key)).isdisjoint(RESERVED)


def _validate(frame: pl.DataFrame, columns: tuple[Column, ...], unique: tuple[str, ...] = ()) -> list[_Failure]:
    """Pandera runs a query for each check, so the values go to it as one. A failure is then traced to its cells."""
    failures = _failures(_schema(columns, unique), frame)
    if any(not failure.check.startswith(_POSSIBLE) for failure in failures):
        return failures
    return [
        _Failure(column.name, row, value, _POSSIBLE)
        for column in (columns if failures else ())
        for row, value in enumerate(frame[column.name])
        if not _is_possible(value, column)
    ]


@lru_cache(1024)
def _schema(columns: tuple[Column, ...], unique: tuple[str, ...]) -> pa.DataFrameSchema:
    return pa.DataFrameSchema(
        {column.name: pa.Column(data_type(column.kind), nullable=True) for column in columns},
        checks=pa.Check(partial(_all_possible, columns), name=_POSSIBLE),
        unique=list(unique) or None,
        strict=True,
    )


def _all_possible(columns: Sequence[Column], data: pa.PolarsData) -> bool:
    frame = data.lazyframe.collect()
    return all(_is_possible(value, column) for column in columns for value in _telling(frame[column.name], column))


def _telling(values: pl.Series, column: Column) -> Iterable[object]:
    """The few values that stand for a whole column."""
    if not column.kind.numeric or values.null_count() == len(values):
        return set(values.to_list())
    is_finite = isfinite(values.sum())  # The extremes pass over NaN.
    return [values.min(), values.max(), *[None] * values.has_nulls(), *[nan] * (not is_finite)]


def _is_possible(value: object, column: Column) -> bool:
    kind = column.kind
    if value is None:
        return column.optional and column.default is None
    if kind.numeric and isinstance(value, int | float):
        return isfinite(value) and not kind.out_of_range(value)
    return value is True if column is _HOLDS else not kind.choices or value in kind.choices


def _failures(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> list[_Failure]:
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as error:
        cases = error.failure_cases.select("column", "index", "failure_case", "check").rows()
        return [_Failure(column or "", row, value, str(check)) for column, row, value, check in cases]
    return []


def _figure_fault(sheets: Mapping[str, Sheet], table: str, failure: _Failure) -> Finding:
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


def _result(errors: Sequence[Finding], size: str) -> CheckResult:
    faults = "; ".join(dict.fromkeys(error.edit for error in errors))
    return CheckResult(SCHEMA, not errors, faults or f"Types, keys, ranges and identities hold for {size}")
