"""Writes a term as the Excel formula that gives the same figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from xlsxwriter.utility import xl_col_to_name

from ratebureau.columns import RESERVED, Kind
from ratebureau.exhibits.arithmetic import numbers
from ratebureau.exhibits.balancing import Work
from ratebureau.exhibits.plans import evaluate, evaluate_all
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Call, Cell, Range, Term, Value, flattened, to_serial
from ratebureau.exhibits.vocabulary import ATOM, SIGNS, WORDS, RangeWord
from ratebureau.exhibits.writing import Phrase, TermWriter, filled_in
from ratebureau.reports.workbook_layout import FIRST_ROW, Page, PlacedTable, Position

LONGEST_FORMULA = 8_192  # Excel's limit, in characters.
# A longer list goes into working cells, as one formula may hold several lists. Excel allows 255 arguments.
_LONGEST_LIST, _MOST_ARGUMENTS = 800, 250
# How near a tie a figure must be to count as one, as in exhibits/rounding.py: in further places, and as its share.
_GUARD_PLACES, _RELATIVE_GUARD = 9, "2E-15"


@dataclass
class WorkingCells:
    """Two columns beside a table: one for ranges that aren't a block of cells, and one for the steps of a search."""

    column: int
    terms: list[Term] = field(default_factory=list)
    steps: list[tuple[str, float]] = field(default_factory=list)
    _blocks: dict[tuple[Term, ...], str] = field(default_factory=dict)

    def spill(self, terms: tuple[Term, ...]) -> str:
        """Puts terms in working cells, one under another, and returns the name of that range."""
        if (found := self._blocks.get(terms)) is None:
            start = FIRST_ROW + len(self.terms)
            self.terms += terms
            found = self._blocks[terms] = range_name((start, self.column), (start + len(terms) - 1, self.column))
        return found

    def work(self, formula: str, value: float) -> str:
        """Puts one step of a search in a working cell, and returns the cell's name."""
        self.steps.append((formula, value))
        return _name((FIRST_ROW + len(self.steps) - 1, self.column + 1))


@dataclass
class _Run:
    page: str
    first: Position
    last: Position

    @property
    def is_along(self) -> bool:
        return self.first[1] != self.last[1]

    def leads_to(self, at: Position) -> bool:
        (top, left), (row, column) = self.first, self.last
        return at in ((row + 1, left), (top, column + 1)) and at in ((row + 1, column), (row, column + 1))

    def __str__(self) -> str:
        return self.page + range_name(self.first, self.last)


@dataclass
class ExcelFormula(TermWriter):
    """Writes the formulas of one sheet. A blank result is the empty text, so a figure is given if it is a number."""

    sheets: Mapping[str, Sheet]
    layout: Mapping[str, PlacedTable]
    home: Page
    # Puts terms in working cells of their own, one under another, and names those.
    spill: Callable[[tuple[Term, ...]], str]
    work: Work

    def whole(self, term: Term) -> str:
        """Writes a term as a cell's whole result, where a bare reference to an empty cell would turn into zero."""
        if isinstance(term, Cell):
            heading, reference = self.sheets[term.table].headings[term.column], self.cell(term)
            if heading.optional and (heading.kind.numeric or heading.kind.type == "date"):
                return f'IF(ISNUMBER({reference}),{reference},"")'
        return self.text(term)

    def sign(self, word: str) -> str:
        return SIGNS[word].excel

    def constant(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return '"' + (value or "").replace('"', '""') + '"'
        return str(value).upper()

    def missing(self) -> str:
        return "NA()"

    def cell(self, cell: Cell) -> str:
        page, at = self._place(cell)
        # A key that stands only in a heading's words is written out.
        return page + _name(at) if at else self.text(self._value(cell), ATOM)

    def range(self, range: Range) -> str:
        """Names a range as one block of cells, which SLOPE and its like need."""
        if not range.items:
            return '""'
        return str(self._block(range) or self.spill(range.items))

    def call(self, word: str, arguments: tuple[Term, ...]) -> Phrase:
        form = (entry := WORDS[word]).excel
        if word == "round":
            value, places = arguments
            # Binary arithmetic leaves 1.65 / 1.60 - 1 at 0.031249…98, so the inner ROUND makes it a tie again.
            finer = places + _GUARD_PLACES if isinstance(places, int) else f"{self.text(places)}+{_GUARD_PLACES}"
            # Millions have no ninth place, and at no places LibreOffice allows nothing for binary's error.
            text = f"({self.text(value)})*(1+{_RELATIVE_GUARD})" if places == 0 else self.text(value)
            return form.format(form.format(text, finer), self.text(places)), ATOM
        if isinstance(entry, RangeWord) and entry.in_cells:
            figures = [
                numbers(evaluate_all(part.items, self.sheets))
                if isinstance(part, Range)
                else evaluate(part, self.sheets)
                for part in arguments
            ]
            return entry.in_cells(self.work, self._side_by_side(arguments), figures), ATOM
        match word, arguments:
            case "first", [last]:
                return self.whole(last), 0
            case "first", [choice, *others]:
                return form.format(self.text(choice), self.call(word, tuple(others))[0]), ATOM
            case "if", [test, body, orelse]:
                return form.format(self.text(test), self.whole(body), self.whole(orelse)), ATOM
            case "count", [Range(items) as labels] if any(map(self._is_text, items)):
                return f'SUMPRODUCT(--({self.range(labels)}<>""))', ATOM  # COUNT takes only numbers.
        if "{}" in form:
            return form.format(self._listed(arguments)), ATOM
        if isinstance(entry, RangeWord) and entry.ranges > 1 and entry.paired:
            return form.format(*self._side_by_side(arguments)), ATOM
        return filled_in(form, arguments, self.text, ATOM), ATOM

    def _listed(self, arguments: tuple[Term, ...]) -> str:
        """Writes a function's list of arguments. One that is long, or may hold a blank, goes into working cells."""
        items = tuple(flattened(arguments))
        if any(map(self._is_nowhere, items)):
            return self.spill(items)
        if isinstance(arguments[0], Range) and any(map(_may_be_blank, items)):
            return self.spill(items)
        texts = list(map(str, self._runs(items)))
        is_overlong = len(texts) > _MOST_ARGUMENTS or sum(map(len, texts)) > _LONGEST_LIST
        return self.spill(items) if is_overlong else ",".join(texts)

    def _side_by_side(self, arguments: tuple[Term, ...]) -> list[str]:
        """Names ranges that are taken together so that all run along rows, or all down columns."""
        runs = [self._block(part) if isinstance(part, Range) else None for part in arguments]
        pairs = list(zip(arguments, runs, strict=True))
        are_along = all(run and run.is_along for part, run in pairs if isinstance(part, Range))
        return [
            self.text(part, ATOM)
            if not (isinstance(part, Range) and part.items)
            else str(run)
            if run and run.is_along == are_along
            else self.spill(part.items)
            for part, run in pairs
        ]

    def _block(self, range: Range) -> _Run | None:
        runs = self._runs(range.items) if all(isinstance(item, Cell) for item in range.items) else []
        return runs[0] if len(runs) == 1 and isinstance(runs[0], _Run) else None

    def _runs(self, items: Sequence[Term]) -> list[_Run | str]:
        """Joins cells that follow one another, down a column or along a row, into blocks."""
        runs: list[_Run | str] = []
        run = None
        for term in items:
            page, at = self._place(term) if isinstance(term, Cell) else ("", None)
            if at is None:
                runs.append(self.text(term))
                run = None
            elif run and run.page == page and run.leads_to(at):
                run.last = at
            else:
                runs.append(run := _Run(page, at, at))
        return runs

    def _place(self, cell: Cell) -> tuple[str, Position | None]:
        """Returns the sheet's prefix for a reference, and where the cell is on that sheet."""
        placed = self.layout[cell.table]
        return "" if placed.page is self.home else placed.page.prefix, placed.cells[cell.column][cell.row]

    def _is_text(self, term: Term) -> bool:
        return isinstance(term, Cell) and isinstance(self._value(term), str)

    def _is_nowhere(self, term: Term) -> bool:
        """Tells whether a term is a blank that has no cell, as its line doesn't apply to its row."""
        return isinstance(term, Cell) and self._place(term)[1] is None and self._value(term) is None

    def _value(self, cell: Cell) -> Value:
        sheet = self.sheets[cell.table]
        return as_stored(sheet.headings[cell.column].kind, sheet.value(cell.column, cell.row))


def as_stored(kind: Kind, value: Value) -> Value:
    """Converts a value to what a workbook holds: a date becomes a count of days."""
    return to_serial(value) if kind.type == "date" and isinstance(value, str) and value not in RESERVED else value


def range_name(first: Position, last: Position) -> str:
    """Names a block of cells, such as B5:B9, or a single cell."""
    return _name(first) if first == last else f"{_name(first)}:{_name(last)}"


@lru_cache(1 << 16)
def _name(at: Position) -> str:
    return f"{xl_col_to_name(at[1])}{at[0] + 1}"


def _may_be_blank(term: Term) -> bool:
    if isinstance(term, Call) and term.word in ("if", "first"):
        branches = term.arguments[1:] if term.word == "if" else term.arguments[-1:]
        return any(isinstance(branch, Cell) or _may_be_blank(branch) for branch in branches)
    return term is None
