"""Writes out how one figure was worked out: its formula in words, and with the values filled in."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.footnotes import part_for
from ratebureau.exhibits.sheet import Sheet, Sheets, once_per_sheet
from ratebureau.exhibits.terms import Call, Cell, Missing, Range, Term, Value, flattened, to_serial
from ratebureau.exhibits.vocabulary import ATOM, SIGNS, SUM, WORDS, RangeWord, Word
from ratebureau.exhibits.wording import unit
from ratebureau.exhibits.writing import Phrase, TermWriter, filled_in
from ratebureau.printing import lower_first

_CHAINS = {"sum": "+", "running_sum": "+", "product": "*", "running_product": "*", "and": "and", "or": "or"}
_OF_THE_ROWS = {
    "sum": "the sum of the rows",
    "product": "the product of the rows",
    "average": "the average of the rows",
    "weighted_average": "the weighted average of the rows",
}
_UNKNOWN = object()
_TESTS: dict[str, Callable[..., Any]] = {
    "and": lambda *tests: all(tests),
    "or": lambda *tests: any(tests),
    "abs": abs,
    "count": lambda *values: len(values) - values.count(None),
    "sum": lambda *values: sum(filter(None, values)),
    "min": lambda *values: min(value for value in values if value is not None),
    "max": lambda *values: max(value for value in values if value is not None),
}


@dataclass
class FormulaWithValues(TermWriter):
    """Writes a formula with its values, less any choice that a blank rules out. `read` collects the cells it shows."""

    sheets: Mapping[str, Sheet]
    show: Callable[[Cell], str]
    read: dict[Cell, None] = field(default_factory=dict)

    def sign(self, word: str) -> str:
        return SIGNS[word].printed

    def missing(self) -> str:
        return "blank"

    def range(self, range: Range) -> str:
        return f"({'; '.join(self.text(item, 1) for item in range.items)})"

    def constant(self, value: Value) -> str:
        return "blank" if value is None else value if isinstance(value, str) else f"{value:,}"

    def cell(self, cell: Cell) -> str:
        if cell.column in self.sheets[cell.table].key_names:
            return shown(self.sheets, cell)
        self.read[cell] = None
        return self.show(cell)

    def call(self, word: str, arguments: tuple[Term, ...]) -> Phrase:
        entry = WORDS[word]
        match word, arguments:
            case "round", [rounded, int(places)]:
                return entry.printed.format(self.text(rounded, 1), unit(places)), 0
            case "round", [rounded, Cell() as places]:
                return entry.printed.format(self.text(rounded, 1), unit(self._value(places))), 0
            case (("first" | "if"), _) if (taken := self.taken(Call(word, arguments))) != Call(word, arguments):
                return self.phrase(taken)
            case "if", [test, body, orelse]:
                value = self.text(body, 1)
                return entry.printed.format(self.text(test), value, self.text(orelse)), 0
            case "band" | "interpolate", [Range(values), Range(points), Cell() as at]:
                used = self._rows_used(points, at, 1 if word == "band" else 2)
                arguments = (Range(values[used]), Range(points[used]), at)
        if word in _CHAINS:
            link = WORDS[_CHAINS[word]]
            items = [self.text(item, link.level) for item in flattened(arguments) if not self._is_blank(item)]
            return link.printed.format("", "").join(items) or self.constant(int(word.endswith("product"))), link.level
        if isinstance(entry, RangeWord) and entry.takes_a_list:
            return entry.printed.format(self.range(Range(tuple(flattened(arguments))))), ATOM
        return filled_in(entry.printed, arguments, self.text, SUM), entry.level

    def taken(self, term: Term) -> Term:
        """Returns the part of a choice that the filing's figures took, or the choice itself if that isn't plain."""
        match term:
            case Call("first", [*choices, last]):
                return self.taken(next((choice for choice in choices if not self._is_blank(choice)), last))
            case Call("if", [test, body, orelse]) if (verdict := self._value(test)) is not _UNKNOWN:
                return self.taken(body if verdict else orelse)
            case Call("if", [_, body, None] | [_, None, body]):  # Its test reads a withheld figure.
                return self.taken(body)
        return term

    def _value(self, term: Term) -> Any:
        """Works out a test from the figures that it reads. One that reads a withheld figure stays unknown."""
        term = self.taken(term)
        if isinstance(term, Cell):
            value = self.sheets[term.table].value(term.column, term.row)
            is_date = value and self.sheets[term.table].headings[term.column].kind.type == "date"
            return _UNKNOWN if value != value else to_serial(value) if is_date else value
        if not isinstance(term, Call):
            return None if isinstance(term, Missing) else term
        values = [self._value(item) for item in flattened(term.arguments)]
        entry = WORDS[term.word]
        work = _TESTS.get(term.word) or (entry.on_labels if isinstance(entry, Word) else None)
        if work and not any(value is _UNKNOWN for value in values):
            with suppress(TypeError, ValueError, ArithmeticError):
                return work(*values)
        return _UNKNOWN

    def _rows_used(self, points: Sequence[Term], at: Cell, count: int) -> slice:
        """Finds the one or two rows at which a long table is read, or all its rows if that isn't plain."""
        cells = [term for term in (*points, at) if isinstance(term, Cell)]
        *figures, point = (self.sheets[cell.table].value(cell.column, cell.row) for cell in cells)
        if len(figures) < len(points) or None in (*figures, point):
            return slice(None)
        first = max(0, min(bisect_right(figures, point) - 1, len(figures) - count))
        return slice(first, first + count)

    def _is_blank(self, term: Term) -> bool:
        return isinstance(term, Cell) and self.sheets[term.table].value(term.column, term.row) is None


def shown(sheets: Mapping[str, Sheet], cell: Cell) -> str:
    """Returns a cell as its exhibit prints it, or the word blank."""
    return show_cell(sheets[cell.table], cell.column, cell.row) or "blank"


def formula(sheets: Sheets, cell: Cell) -> str:
    """Returns the formula that a cell's own row used. A total that only adds the rows up says so."""
    sheet = sheets[cell.table]
    usual, of_totals = _footnote(sheet, cell.column)
    if cell.row not in sheet.totals:
        return usual
    if of_totals != usual:
        return of_totals
    rows, term = _outlines(sheet, cell.column), sheet.term(cell.column, cell.row)
    if not rows or _outline(term) in rows:
        return usual
    named = FormulaWithValues(sheets, lambda read: lower_first(name_cell(sheets[read.table], read.column, read.row)))
    taken = named.taken(term)
    while isinstance(taken, Call) and taken.word == "round":
        taken = named.taken(taken.arguments[0])
    return _OF_THE_ROWS[taken.word] if isinstance(taken, Call) and taken.word in _OF_THE_ROWS else named.text(taken)


@once_per_sheet
def _footnote(sheet: Sheet, column: str) -> tuple[str, str]:
    """Returns the part of a line's footnote that is for its rows, and the part for its totals."""
    return part_for(sheet.formula(column), is_total=False), part_for(sheet.formula(column), is_total=True)


@once_per_sheet
def _outlines(sheet: Sheet, column: str) -> set[object]:
    return {_outline(sheet.term(column, row)) for row in sheet.body} - {None}


def _outline(term: Term) -> object:
    """Returns a formula without its rows, so that two rows with one formula have the same outline."""
    if isinstance(term, Cell | Missing):
        return term.table, getattr(term, "column", "")
    if isinstance(term, Call):
        return term.word, *map(_outline, term.arguments)
    return "range" if isinstance(term, Range) else term
