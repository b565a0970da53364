"""Turns an exhibit's declaration into its sheet, and tests a sheet against its rules."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from math import nan
from typing import Any

from ratebureau.exhibits.binding import Binder
from ratebureau.exhibits.diagnosis import diagnose, located, quoted_values
from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.evaluation import evaluate, is_fault
from ratebureau.exhibits.formulas import OTHERWISE, cases, references
from ratebureau.exhibits.sheet import Heading, Sheet, in_order
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Rule, Table
from ratebureau.exhibits.terms import CELL, Cell, Term, cells, from_serial, operation
from ratebureau.exhibits.wording import Describe, in_words
from ratebureau.findings import FilingError, Finding

Sheets = Mapping[str, Sheet]
_SUMMARY_ROW = "summary row"


def compute(exhibit: Exhibit, upstream: Sheets, describe: Describe) -> Sheet:
    found = exhibit.rows.find(upstream) if exhibit.rows else [{}]
    rows = {tuple(row[key.name] for key in exhibit.keys): row for row in found}
    sheet = Sheet.of(exhibit, "computed", list(map(_heading, exhibit.lines)), in_order(exhibit.keys, rows.values()))
    sheets = {**upstream, exhibit.name: sheet}
    binders = [Binder(exhibit, sheets, row) for row in range(len(rows))]
    worded = []
    for line in exhibit.lines:
        met = [_case(line, binder) for binder in binders]
        formulas = {**cases(line), _SUMMARY_ROW: line.total}
        sheet.terms[line.name] = [_bind(line, formulas.get(case), b) for case, b in zip(met, binders, strict=True)]
        in_use = replace(line, formula={case: text for case, text in cases(line).items() if case in met})
        worded.append(_heading(line, in_words(exhibit, in_use, describe, upstream)))
    sheet = sheets[exhibit.name] = replace(sheet, columns=worded, printed=exhibit.printed)

    lines = {line.name: line for line in exhibit.lines}
    faults: dict[Cell, Finding | None] = {}
    for ready in _in_working_order(sheet):
        terms = [sheet.terms[cell.column][cell.row] for cell in ready]
        for cell, term, value in zip(ready, terms, evaluate(terms, sheets), strict=True):
            line = lines[cell.column]
            if is_fault(value) and not (value is None and line.optional):
                follows_another = any(source in faults for source in cells(term))
                faults[cell] = None if follows_another else diagnose(cell, sheets, line.advice)
                value = nan
            sheet.values[cell.column][cell.row] = value if is_fault(value) else _typed(line, value)
    if faults:
        raise FilingError(*dict.fromkeys(filter(None, faults.values())))
    return sheet


def _heading(line: Line, formula: str = "") -> Heading:
    return Heading(
        name=line.name,
        label=line.label,
        kind=line.kind,
        optional=line.optional,
        number=line.number,
        formula=formula,
        printed=line.printed,
    )


def _case(line: Line, binder: Binder) -> str:
    """The condition of the line's formula that a row meets, if any."""
    if binder.sheets[binder.table.name].is_total(binder.row) and line.total != SAME:
        return _SUMMARY_ROW
    return next((test for test in cases(line) if test == OTHERWISE or binder.holds(test)), "")


def _bind(line: Line, formula: str | None, binder: Binder) -> Term:
    term = binder.bind(formula) if formula else None
    if term is None and formula and not line.optional:
        return ("min", None)  # A range with no rows: an error, not a blank.
    return _rounded(term, line.kind.decimals) if line.rounded and line.kind.numeric else term


def _rounded(term: Term, places: int) -> Term:
    """Rounds each branch that does arithmetic, so that a blank stays a blank and a copy a copy."""
    match operation(term):
        case "if":
            return ("if", term[1], *(_rounded(branch, places) for branch in term[2:]))
        case "first":
            return (*term[:-1], _rounded(term[-1], places))
        case kind if kind in (None, CELL, "round", "count", "missing"):
            return term
    return ("round", term, places)


def _in_working_order(sheet: Sheet) -> Iterator[list[Cell]]:
    """Batches of cells that read only cells of earlier batches."""
    own = {
        Cell(sheet.name, row, column): term
        for column, terms in sheet.terms.items()
        for row, term in enumerate(terms)
        if term is not None
    }
    order = TopologicalSorter({cell: [c for c in cells(term) if c in own] for cell, term in own.items()})
    order.prepare()
    while ready := list(order.get_ready()):
        yield ready
        order.done(*ready)


def _typed(line: Line, value: Any) -> Any:
    if line.kind.type == "date":
        return from_serial(value).isoformat()
    if line.kind.numeric:
        return int(value) if line.kind.type == "integer" and value == int(value) else float(value)
    return value


def breaches(table: Table, rule: Rule, sheets: Sheets) -> dict[int, Finding]:
    """The rows that break a rule, each with its finding."""
    sheet = sheets[table.name]
    rows = [row for row in range(len(sheet.rows)) if sheet.is_total(row) == (rule.on == "totals")]
    tests = [Binder(table, sheets, row).bind(rule.condition) for row in rows]
    broken = {}
    for row, test, met in zip(rows, tests, evaluate(tests, sheets), strict=True):
        if is_fault(met) or not met:
            where = f"{show_row(sheet, row)}: " if sheet.keys and not sheet.places else ""
            message = f"{where}{rule.message}{quoted_values(test, sheets)}."
            finding = Finding(rule.severity, rule.message, message, rule.advice, table.name)
            own = [Cell(t, row, column) for t, column in references(table, rule.condition) if t == table.name]
            inputs = (cell for cell in [*cells(test), *own] if sheets[cell.table].origin != "computed")
            broken[row] = located(finding, cell, sheets) if (cell := next(inputs, None)) else finding
    return broken
