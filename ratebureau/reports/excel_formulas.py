"""Writes a term as the Excel formula that gives the same figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import AGGREGATES, CELL, MISSING, Cell, Term, operation
from ratebureau.exhibits.wording import ATOM, PRECEDENCE
from ratebureau.exhibits.writing import Phrase, TermWriter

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
    spill: Callable[[Term], str]  # Puts part of an overlong formula in a cell of its own, and names that.

    def whole(self, term: Term) -> str:
        """Where a bare reference to an empty cell would turn into zero."""
        if operation(term) == CELL:
            heading, reference = self.sheets[term[1]].headings[term[3]], self.text(term)
            if heading.optional and (heading.kind.numeric or heading.kind.type == "date"):
                return f'IF(ISNUMBER({reference}),{reference},"")'
        return self.text(term)

    def constant(self, value: float | str | bool | None) -> str:
        if value is None or isinstance(value, str):
            return '"' + (value or "").replace('"', '""') + '"'
        return str(value).upper()

    def cell(self, cell: Cell) -> str:
        return self._range(cell.table, self._position(cell), self._position(cell))

    def call(self, function: str, arguments: Sequence[Term]) -> Phrase:
        match function, arguments:
            case "first", [last]:
                return self.whole(last), 0
            case "first", [choice, *others]:
                given = self.text(choice)
                return f"IF(ISNUMBER({given}),{given},{self.call('first', others)[0]})", ATOM
            case "if", [test, body, orelse]:
                return f"IF({self.text(test)},{self.whole(body)},{self.whole(orelse)})", ATOM
            case "round", [value, 0] if operation(value) not in (CELL, "sum"):
                # At no places, and only then, LibreOffice takes a tie that binary has left at .4999… downward.
                return f"ROUND(ROUND({self.text(value)},9),0)", ATOM
            case "years_between", [start, end]:
                return f"{self._in_years(end)}-{self._in_years(start)}", PRECEDENCE["-"]
            case _ if function == MISSING:
                return "NA()", ATOM
            case _ if function in AGGREGATES:
                return self._aggregate(function, arguments), ATOM
        patterns = {"given": "ISNUMBER({})", "new_year": "DATE({},1,1)", "year_later": "EDATE({},12)"}
        return patterns.get(function, function.upper() + "({})").format(",".join(map(self.text, arguments))), ATOM

    def _aggregate(self, function: str, arguments: Sequence[Term]) -> str:
        texts: list[str] = []
        run: tuple[str, tuple[int, int], tuple[int, int]] | None = None
        for term in arguments:
            if operation(term) != CELL:
                texts, run = [*texts, self.text(term)], None
                continue
            table, (row, column) = term[1], self._position(Cell(*term[1:]))
            if run and run[0] == table and run[2] == (row - 1, column):
                run = (table, run[1], (row, column))
                texts.pop()
            else:
                run = (table, (row, column), (row, column))
            texts.append(self._range(*run))
        is_overlong = len(texts) > _MOST_ARGUMENTS or sum(map(len, texts)) > _LONGEST
        if is_overlong and function in ("sum", "product") and len(arguments) > 1:
            half = len(arguments) // 2
            texts = [self.spill((function, *part)) for part in (arguments[:half], arguments[half:])]
        return f"{function.upper()}({','.join(texts)})"

    def _in_years(self, term: Term) -> str:
        day = self.text(term)
        return f"(YEAR({day})+(MONTH({day})-1+(DAY({day})-1)/DAY(EOMONTH({day},0)))/12)"

    def _position(self, cell: Cell) -> tuple[int, int]:
        return position(self.sheets[cell.table], cell.column, cell.row)

    def _range(self, table: str, first: tuple[int, int], last: tuple[int, int]) -> str:
        cells = ":".join(xl_rowcol_to_cell(*corner) for corner in dict.fromkeys((first, last)))
        return cells if table == self.home else f"{table}!{cells}"
