"""Says where one figure came from: its formula with the values filled in, or its place among the inputs."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ratebureau.exhibits.display import show_cell
from ratebureau.exhibits.footnotes import part_for
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import Call, Cell, Range, Term, Value, flattened
from ratebureau.exhibits.vocabulary import ATOM, SIGNS, SUM, WORDS, RangeWord
from ratebureau.exhibits.wording import unit
from ratebureau.exhibits.writing import Phrase, TermWriter, filled_in
from ratebureau.filing.loading import FILE
from ratebureau.output.results import Results

_CHAINS = {"sum": "+", "running_sum": "+", "product": "*", "running_product": "*", "and": "and", "or": "or"}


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
            case "first", [*choices, last]:
                return self.phrase(next((choice for choice in choices if not self._is_blank(choice)), last))
            case "if", [Call("given", [Cell() as tested]), body, orelse]:
                return self.phrase(orelse if self._is_blank(tested) else body)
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


def formula(sheet: Sheet, cell: Cell) -> str:
    """Returns the part of a line's formula that applies to the cell's row."""
    return part_for(sheet.formula(cell.column), sheet.is_total(cell.row))


def origin(results: Results, cell: Cell) -> str:
    """Says which file, setting or query an input came from."""
    sheet = results.sheets[cell.table]
    if sheet.origin == "supplied":
        file, row = sheet.places[cell.row]
        return f"{file}, row {row}, column {cell.column}"
    if sheet.origin == "summed":
        return f"the records, summed by sql/{sheet.query}.sql"
    key = sheet.setting_keys[cell.column][cell.row] if sheet.origin == "assumed" else ""
    is_set = any(override.partition("=")[0].strip() == key for override in results.manifest["what_if"])
    return f"{'--set' if is_set else FILE}: {key}" if key else FILE
