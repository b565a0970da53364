"""Writes a term as the Excel formula that gives the same figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from ratebureau.exhibits.arithmetic import numbers
from ratebureau.exhibits.balancing import Work
from ratebureau.exhibits.plans import evaluate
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
class Formula(TermWriter):
    """A blank is the empty text in a derived cell, so a figure is given when it is a number."""

    sheets: Mapping[str, Sheet]
    home: str
    # Puts terms in working cells of their own, one under another, and names those.
    spill: Callable[[tuple[Term, ...]], str]
    work: Work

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
        return self._reference(cell.table, self._position(cell), self._position(cell))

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
                numbers([evaluate(item, self.sheets) for item in part.items])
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
        run: tuple[str, tuple[int, int], tuple[int, int]] | None = None
        for term in items:
            if not isinstance(term, Cell):
                texts.append(self.text(term))
                run = None
                continue
            row, column = self._position(term)
            if run and run[0] == term.table and run[2] == (row - 1, column):
                run = (term.table, run[1], (row, column))
                texts.pop()
            else:
                run = (term.table, (row, column), (row, column))
            texts.append(self._reference(*run))
        return texts

    def _position(self, cell: Cell) -> tuple[int, int]:
        return position(self.sheets[cell.table], cell.column, cell.row)

    def _reference(self, table: str, first: tuple[int, int], last: tuple[int, int]) -> str:
        return block(first, last) if table == self.home else f"{table}!{block(first, last)}"


def block(first: tuple[int, int], last: tuple[int, int]) -> str:
    return ":".join(xl_rowcol_to_cell(*corner) for corner in dict.fromkeys((first, last)))


def _may_be_blank(term: Term) -> bool:
    if isinstance(term, Call) and term.word in ("if", "first"):
        branches = term.arguments[1:] if term.word == "if" else term.arguments[-1:]
        return any(isinstance(branch, Cell) or _may_be_blank(branch) for branch in branches)
    return term is None
