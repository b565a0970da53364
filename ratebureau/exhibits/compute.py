"""Turns an exhibit's declaration into its sheet, and tests a sheet against its rules."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from math import nan

import polars as pl

from ratebureau.exhibits.arithmetic import is_fault, is_sound
from ratebureau.exhibits.binding import Binder
from ratebureau.exhibits.diagnosis import diagnose, located, quoted_values
from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.footnotes import footnote
from ratebureau.exhibits.formulas import references
from ratebureau.exhibits.layouts import Layout
from ratebureau.exhibits.plans import Plan
from ratebureau.exhibits.shapes import Bindings, Shapes
from ratebureau.exhibits.sheet import Heading, Sheet, Sheets, in_order, keys_of
from ratebureau.exhibits.tables import FOUND, Exhibit, Line, Rule, Table
from ratebureau.exhibits.terms import Call, Cell, Term, Value, cells, from_serial
from ratebureau.findings import FilingError, Finding

_LAYOUTS: Bindings[Layout] = Bindings()
_TESTS: Bindings[tuple[Sequence[int], Plan]] = Bindings()


def compute(exhibit: Exhibit, upstream: Sheets, found: Iterable[Mapping[str, Value]] | None = None) -> Sheet:
    """Works out an exhibit, or raises FilingError if a figure can't be. `found` stands in for its own rows."""
    if found is None:
        found = exhibit.rows.find(upstream) if exhibit.rows else [{}]
    found = list(found)
    rows = dict(zip(keys_of(exhibit.keys, found), found, strict=True))
    sheet = exhibit.sheet("computed", list(map(_heading, exhibit.lines)), in_order(exhibit.keys, rows.values()))
    sheet.values |= {line.name: [None] * len(rows) for line in exhibit.lines if line.formula != FOUND}
    sheets = {**upstream, exhibit.name: sheet}
    layout = _LAYOUTS.of(exhibit, None, sheets, partial(Layout.of, exhibit))
    sheet.printed, sheet.terms = exhibit.printed, layout.terms
    sheet.wording = partial(footnote, exhibit, layout, sheets)
    faults: dict[Cell, Finding | None] = {}
    for piece in layout.working_order:
        line, values = piece.line, sheet.values[piece.line.name]
        figures = piece.plan.figures(sheets)
        are_plain = line.kind.type == "number" and figures.dtype == pl.Float64 and is_sound(figures)
        for row, value in zip(piece.rows, figures.to_list(), strict=True):
            if are_plain:
                values[row] = value
            elif not is_fault(value):
                values[row] = _typed(line, value)
            elif value is not None or not line.optional:
                cell, values[row] = Cell(exhibit.name, row, line.name), nan
                follows_another = any(source in faults for source in cells(sheet.term(line.name, row)))
                faults[cell] = None if follows_another else diagnose(cell, sheets, line.advice)
    if faults:
        raise FilingError(*dict.fromkeys(filter(None, faults.values())))
    return sheet


def _heading(line: Line) -> Heading:
    return Heading(line.name, line.label, line.kind, line.optional, None, line.number, "", line.printed)


def _typed(line: Line, value: float | str) -> Value:
    if isinstance(value, str):
        return value
    if line.kind.type == "date":
        return from_serial(value).isoformat()
    if line.kind.type == "flag":
        return bool(value)
    return int(value) if line.kind.type == "integer" and value == int(value) else value


def breaches(table: Table, rule: Rule, sheets: Sheets) -> dict[int, Finding]:
    """Finds the rows that break a rule, and makes a finding for each."""
    sheet = sheets[table.name]
    rows, plan = _TESTS.of(table, rule, sheets, partial(_bind_rule, table, rule))
    unmet = [at for at, met in enumerate(plan.figures(sheets).to_list() if rows else ()) if is_fault(met) or not met]
    tests, broken = plan.terms() if unmet else (), {}
    for at in unmet[:1] if rule.once else unmet:
        row = rows[at]
        test = _quoted(table, rule, sheets, row) if rule.quotes else tests[at]
        where = f"{show_row(sheet, row)}: " if sheet.keys and not sheet.places else ""
        message = f"{where}{rule.message}{quoted_values(test, sheets)}."
        finding = Finding(rule.severity, rule.message, message, rule.advice, table.name)
        own = [Cell(t, row, column) for t, column in references(table, rule.condition) if t == table.name]
        inputs = (cell for cell in [*cells(test), *own] if sheets[cell.table].origin != "computed")
        broken[row] = located(finding, cell, sheets) if (cell := next(inputs, None)) else finding
    return broken


def _bind_rule(table: Table, rule: Rule, shapes: Shapes) -> tuple[Sequence[int], Plan]:
    sheet = shapes.sheets[table.name]
    rows = [row for row in range(len(sheet.rows)) if sheet.is_total(row) == (rule.on == "totals")]
    return rows, Binder(table, shapes, rows).bind(rule.condition)


def _quoted(table: Table, rule: Rule, sheets: Sheets, row: int) -> Term:
    """Gathers the cells that a rule quotes for one row into a single term."""
    binder = Binder(table, Shapes(table.name, sheets), [row])
    return Call("count", tuple(binder.bind(reference).terms()[0] for reference in rule.quotes))
