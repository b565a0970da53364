"""Where one figure came from: its formula with the values filled in, or its place among the inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ratebureau.exhibits.display import show_cell
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.terms import CELL, MISSING, Cell, Term, operation
from ratebureau.exhibits.wording import ATOM, COMPARISON, PHRASES, PRECEDENCE, RANGES, SIGNS, SUMMARY_ROW, unit
from ratebureau.exhibits.writing import Phrase, TermWriter
from ratebureau.filing.loading import FILE
from ratebureau.output.results import Results


@dataclass
class Filled(TermWriter):
    """Leaves out a choice that a blank has ruled out. `read` collects the figures that remain."""

    sheets: Mapping[str, Sheet]
    show: Callable[[Cell], str]
    read: dict[Cell, None] = field(default_factory=dict)
    signs, gap = SIGNS, " "

    def constant(self, value: float | str | bool | None) -> str:
        return "blank" if value is None else value if isinstance(value, str) else f"{value:,}"

    def cell(self, cell: Cell) -> str:
        if cell.column in self.sheets[cell.table].key_names:
            return shown(self.sheets, cell)
        self.read[cell] = None
        return self.show(cell)

    def call(self, function: str, arguments: Sequence[Term]) -> Phrase:
        match function, arguments:
            case "first", [*choices, last]:
                return self.phrase(next((choice for choice in choices if not self._is_blank(choice)), last))
            case "if", [["given", [kind, *_] as tested], body, orelse] if kind == CELL:
                return self.phrase(orelse if self._is_blank(tested) else body)
            case "if", [test, body, orelse]:
                return f"{self.text(body, 1)} if {self.text(test)}, else {self.text(orelse)}", 0
            case "round", [value, places]:
                return f"{self.text(value, 1)}, rounded to {unit(places)}", 0
            case "sum" | "product" | "and" | "or", _:
                sign = {"sum": "+", "product": "*"}.get(function, function)
                items = [self.text(item, PRECEDENCE[sign]) for item in arguments if not self._is_blank(item)]
                return f" {SIGNS.get(sign, sign)} ".join(items) or "0", PRECEDENCE[sign]
            case _ if function == MISSING:
                return "blank", ATOM
        texts = [self.text(argument, 4 if function in PHRASES else 1) for argument in arguments]
        if function in PHRASES:
            return PHRASES[function].format(*texts), COMPARISON
        return f"{RANGES.get(function, function)}({'; '.join(texts)})", ATOM

    def _is_blank(self, term: Term) -> bool:
        return operation(term) == CELL and self.sheets[term[1]].value(term[3], term[2]) is None


def shown(sheets: Mapping[str, Sheet], cell: Cell) -> str:
    return show_cell(sheets[cell.table], cell.column, cell.row) or "blank"


def formula(sheet: Sheet, cell: Cell) -> str:
    """The part of a line's formula that applies to a row."""
    usual, _, summary = sheet.headings[cell.column].formula.partition(f"; {SUMMARY_ROW}")
    return summary if summary and sheet.is_total(cell.row) else usual


def origin(results: Results, cell: Cell) -> str:
    """Where a figure that no formula made came from."""
    sheet = results.sheets[cell.table]
    if sheet.origin == "supplied":
        file, row = sheet.places[cell.row]
        return f"{file}, row {row}, column {cell.column}"
    if sheet.origin == "summed":
        return f"the records, summed by sql/{sheet.query}.sql"
    key = sheet.setting_keys[cell.column][cell.row] if sheet.origin == "assumed" else ""
    is_set = any(override.partition("=")[0].strip() == key for override in results.manifest["what_if"])
    return f"{'--set' if is_set else FILE}: {key}" if key else FILE
