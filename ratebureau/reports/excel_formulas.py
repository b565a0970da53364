"""Writes a term as the Excel formula that gives the same figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from ratebureau.exhibits.arithmetic import numbers
from ratebureau.exhibits.balancing import Work
from ratebureau.exhibits.plans import evaluate, evaluate_all
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Call, Cell, Range, Term, Value, flattened
from ratebureau.exhibits.vocabulary import ATOM, SIGNS, WORDS, RangeWord
from ratebureau.exhibits.writing import Phrase, TermWriter, filled_in

FIRST_ROW = 5  # Under a sheet's title, description, marks, line numbers and labels.
_LONGEST, _MOST_ARGUMENTS = 4_000, 250  # Excel allows 8,192 characters and 255 arguments.


def position(sheet: Sheet, column: str, row: int) -> tuple[int, int]:
    """A table of one row runs down the page, beside its line numbers and labels."""
    number = list(sheet.headings).index(column)
    return (FIRST_ROW + row, number) if sheet.keys else (FIRST_ROW + number, 2)


@dataclass
class WorkingCells:
    """Two columns beside a table: one for ranges that aren't a block of cells, and one for the steps of a search."""

    column: int
    terms: list[Term] = field(default_factory=list)
    steps: list[tuple[str, float]] = field(default_factory=list)
    _blocks: dict[tuple[Term, ...], str] = field(default_factory=dict)

    def spill(self, terms: tuple[Term, ...]) -> str:
        if (found := self._blocks.get(terms)) is None:
            start = FIRST_ROW + len(self.terms)
            self.terms += terms
            found = self._blocks[terms] = block((start, self.column), (start + len(terms) - 1, self.column))
        return found

    def work(self, formula: str, value: float) -> str:
        self.steps.append((formula, value))
        return str(xl_rowcol_to_cell(FIRST_ROW + len(self.steps) - 1, self.column + 1))


@dataclass
class Formula(TermWriter):
    """A blank is the empty text in a derived cell, so a figure is given when it is a number."""

    sheets: Mapping[str, Sheet]
    home: str
    # Puts terms in working cells of their own, one under another, and names those.
    spill: Callable[[tuple[Term, ...]], str]
    work: Work
    _columns: dict[tuple[str, str], tuple[str, str, int]] = field(default_factory=dict)

    def whole(self, term: Term) -> str:
        """Where a bare reference to an empty cell would turn into zero."""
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
        page, letters, first = self._column(cell)
        return f"{page}{letters}{first + cell.row}"

    def range(self, range: Range) -> str:
        """One block of cells, as SLOPE and its like need."""
        if not range.items:
            return '""'
        texts = self._runs(range.items) if all(isinstance(item, Cell) for item in range.items) else []
        return texts[0] if len(texts) == 1 else self.spill(range.items)

    def call(self, word: str, arguments: tuple[Term, ...]) -> Phrase:
        form = (entry := WORDS[word]).excel
        if isinstance(entry, RangeWord) and entry.in_cells:
            figures = [
                numbers(evaluate_all(part.items, self.sheets))
                if isinstance(part, Range)
                else evaluate(part, self.sheets)
                for part in arguments
            ]
            return entry.in_cells(self.work, [self.text(part, ATOM) for part in arguments], figures), ATOM
        match word, arguments:
            case "first", [last]:
                return self.whole(last), 0
            case "first", [choice, *others]:
                return form.format(self.text(choice), self.call(word, tuple(others))[0]), ATOM
            case "if", [test, body, orelse]:
                return form.format(self.text(test), self.whole(body), self.whole(orelse)), ATOM
            case "round", [Call(inner) as value, 0] if inner != "sum":
                # At no places, and only then, LibreOffice takes a tie that binary has left at .4999… downward.
                return form.format(form.format(self.text(value), 9), 0), ATOM
        if "{}" in form:
            return form.format(self._listed(arguments)), ATOM
        return filled_in(form, arguments, self.text, ATOM), ATOM

    def _listed(self, arguments: tuple[Term, ...]) -> str:
        """Excel skips a blank that is in a cell, and refuses one that is written into the list."""
        items = tuple(flattened(arguments))
        if isinstance(arguments[0], Range) and any(map(_may_be_blank, items)):
            return self.spill(items)
        texts = self._runs(items)
        is_overlong = len(texts) > _MOST_ARGUMENTS or sum(map(len, texts)) > _LONGEST
        return self.spill(items) if is_overlong else ",".join(texts)

    def _runs(self, items: Sequence[Term]) -> list[str]:
        """Cells that stand one under another are named as a block."""
        texts: list[str] = []
        start, next_down = "", None
        for term in items:
            if not isinstance(term, Cell):
                texts.append(self.text(term))
                next_down = None
                continue
            page, letters, first = self._column(term)
            if next_down == (page, letters, row := first + term.row):
                texts[-1] = f"{start}:{letters}{row}"
            else:
                texts.append(start := f"{page}{letters}{row}")
            next_down = page, letters, row + 1
        return texts

    def _column(self, cell: Cell) -> tuple[str, str, int]:
        """The sheet that a reference names, the column's letters, and the number of its first row."""
        if (found := self._columns.get(key := (cell.table, cell.column))) is None:
            row, column = position(self.sheets[cell.table], cell.column, 0)
            found = self._columns[key] = f"{cell.table}!" * (cell.table != self.home), xl_col_to_name(column), row + 1
        return found


def block(first: tuple[int, int], last: tuple[int, int]) -> str:
    return ":".join(xl_rowcol_to_cell(*corner) for corner in dict.fromkeys((first, last)))


def _may_be_blank(term: Term) -> bool:
    if isinstance(term, Call) and term.word in ("if", "first"):
        branches = term.arguments[1:] if term.word == "if" else term.arguments[-1:]
        return any(isinstance(branch, Cell) or _may_be_blank(branch) for branch in branches)
    return term is None
