"""Says why a figure can't be worked out, and points to the input that is the cause."""

from collections.abc import Iterator
from dataclasses import replace

from ratebureau.exhibits.arithmetic import is_fault
from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.plans import evaluate
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.terms import Call, Cell, Missing, Term, cells, flattened
from ratebureau.exhibits.vocabulary import WORDS, RangeWord
from ratebureau.filing.loading import FILE
from ratebureau.findings import Finding
from ratebureau.printing import lower_first


def diagnose(cell: Cell, sheets: Sheets, advice: str) -> Finding:
    """Makes the finding for a figure that came to an error: a missing row, a blank, a zero divisor or the like."""
    sheet = sheets[cell.table]
    figure = f"{lower_first(name_cell(sheet, cell.column, cell.row))} in {cell.table}"
    culprit = _culprit(sheet.term(cell.column, cell.row), sheets)
    if isinstance(culprit, Missing):
        table, keys = culprit
        row = ", ".join(f"{key} {value}" for key, value in keys)
        source = sheets.get(table)
        return Finding(
            "error",
            "missing row",
            f"{table} has no row for {row}, which {cell.table} needs."
            if source
            else f"The {figure} has no value, and this filing has no {table} to take one from.",
            advice or "Add the row, or correct the name or year in the table that asks for it.",
            table=cell.table,
            file=source.places[0][0] if source and source.places else "",
        )
    if isinstance(culprit, Cell):
        message = f"{name_of(culprit, sheets)} is blank, and the {figure} needs it."
        finding = Finding("error", "missing value", message, advice or "Give it a value.", cell.table)
        return located(finding, culprit, sheets)
    if isinstance(culprit, Call) and culprit.word in ("/", "weighted_average"):
        below = cells(culprit.arguments[1])
        zeros = [found for found in below if not _value(found, sheets)] or below
        divisor = name_of(zeros[0], sheets) if zeros else "A divisor"
        finding = Finding(
            "error",
            "division by zero",
            f"{divisor} leaves a divisor of zero for the {figure}.",
            advice or "The method has no rule for that: correct the value, or leave its row out.",
            cell.table,
        )
        return located(finding, next(_zero_inputs(zeros, sheets), cell), sheets)
    finding = Finding(
        "error",
        "impossible figure",
        f"The {figure} can't be worked out{quoted_values(culprit, sheets)}.",
        advice or "Check those values.",
        cell.table,
    )
    return located(finding, next(_zero_inputs(cells(culprit), sheets), cell), sheets)


def quoted_values(term: Term, sheets: Sheets) -> str:
    """Quotes the figures in a term for a message, if there are no more than four."""
    figures = [cell for cell in cells(term) if _value(cell, sheets) is not None]
    shown = [f"{name_of(c, sheets)} is {show_cell(sheets[c.table], c.column, c.row)}" for c in figures[:4]]
    return f" ({lower_first('; '.join(map(lower_first, shown)))})" if 0 < len(figures) <= 4 else ""


def located(finding: Finding, cell: Cell, sheets: Sheets) -> Finding:
    """Adds the file, row, column and value, where the cell is an input."""
    sheet = sheets[cell.table]
    value = "" if (held := _value(cell, sheets)) is None else str(held).removesuffix(".0")
    if sheet.places:
        file, row = sheet.places[cell.row]
        return replace(finding, file=file, row=row, column=cell.column, value=value)
    return replace(finding, file=FILE) if sheet.origin == "assumed" else finding


def name_of(cell: Cell, sheets: Sheets) -> str:
    """Names a cell by its key in filing.toml if it has one, or else by its label and row."""
    sheet = sheets[cell.table]
    keys = sheet.setting_keys.get(cell.column)
    return keys[cell.row] if keys and keys[cell.row] else name_cell(sheet, cell.column, cell.row)


def _value(cell: Cell, sheets: Sheets) -> object:
    return sheets[cell.table].value(cell.column, cell.row)


def _zero_inputs(suspects: list[Cell], sheets: Sheets) -> Iterator[Cell]:
    for cell in suspects:
        if _value(cell, sheets) == 0:
            if sheets[cell.table].origin != "computed":
                yield cell
            yield from _zero_inputs(cells(sheets[cell.table].term(cell.column, cell.row)), sheets)


def _culprit(term: Term, sheets: Sheets) -> Term:
    """Finds the innermost part of a term that is a blank or an error."""
    if not isinstance(term, Call):
        return term
    arguments = flattened(term.arguments)
    values = [evaluate(argument, sheets) for argument in arguments]
    if term.word == "if" and not is_fault(values[0]):
        return _culprit(arguments[1 if values[0] else 2], sheets)
    skips_blanks = (term.word == "first" or isinstance(WORDS[term.word], RangeWord)) and any(
        v is not None for v in values
    )
    for argument, value in zip(arguments, values, strict=True):
        if is_fault(value) and not (value is None and skips_blanks):
            return _culprit(argument, sheets)
    return term
