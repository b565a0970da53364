"""The keys and labels of a filing's tables. They alone decide which cells a formula reads."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from ratebureau.exhibits.plans import Apply, Known, Merge, Plan, Read, Reduce
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.tables import Table
from ratebureau.exhibits.terms import Value
from ratebureau.exhibits.vocabulary import WORDS, RangeWord, Word

Settled = Value | EllipsisType  # The ellipsis stands for a value that depends on figures.
Bound = TypeVar("Bound")

_ROWS = ""
_MOST_KEPT = 4  # Two filings' shapes, and their mixtures in a comparison.


@dataclass
class Shapes:
    """Answers questions about keys and labels, and notes its answers, so that a binding can serve while they hold."""

    own: str
    sheets: Sheets
    answers: dict[tuple[str, str], object] = field(default_factory=dict)

    def sheet(self, table: str) -> Sheet | None:
        self.answers[table, _ROWS] = _answer(self.sheets, table, _ROWS)
        return self.sheets.get(table)

    def settled(self, plan: Plan) -> Sequence[Settled]:
        """Works out each position's value, as far as keys and labels give it."""
        match plan:
            case Known(values):
                return values
            case Read(table, column, rows) if (labels := self._labels(table, column)) is not None:
                return [... if row is None else labels[row] for row in rows]
            case Read(rows=rows):
                return [...] * len(rows)
            case Merge():
                found = [value for part in plan.inner() for value in self.settled(part)]
                return [found[at] for at in plan.order]
            case Apply(name, arguments):
                word, rows_of = WORDS[name], list(zip(*map(self.settled, arguments), strict=True))
                settled = {row: _on_labels(word, row) for row in set(rows_of)}
                return list(map(settled.__getitem__, rows_of))
        assert isinstance(plan, Reduce)
        spread, word = plan.ranges[0], WORDS[plan.word]
        items = self.settled(spread.items) if word.on_labels else ()
        each = {span: _on_labels(word, items[slice(*span)]) for span in set(spread.spans)}
        return [each[span] for span in spread.spans]

    def _labels(self, table: str, column: str) -> Sequence[Value] | None:
        if (sheet := self.sheet(table)) is None:
            return None
        if column in sheet.values:
            kind = sheet.headings[column].kind
            is_figure = (kind.numeric or kind.type == "date") and not kind.fixed
            if is_figure or (table == self.own and sheet.origin == "computed"):
                return None
            self.answers[table, column] = _answer(self.sheets, table, column)
        return sheet.column(column)


def _on_labels(word: Word | RangeWord, labels: Sequence[Settled]) -> Settled:
    known = [label for label in labels if label is not ...]
    if word.on_labels is None or len(known) < len(labels):
        return ...
    try:
        settle: Callable[..., Value] = word.on_labels
        return settle(known) if isinstance(word, RangeWord) else settle(*known)
    except (TypeError, ValueError, ZeroDivisionError):  # Working it out then says what is blank or zero.
        return ...


def _answer(sheets: Sheets, table: str, column: str) -> object:
    if (sheet := sheets.get(table)) is None:
        return None
    return sheet.values.get(column) if column else (sheet.origin, sheet.key_names, sheet.rows)


class Bindings(Generic[Bound]):
    """Keeps what was bound for a table, as a what-if seldom changes any shape."""

    def __init__(self) -> None:
        self._kept: WeakKeyDictionary[Table, dict[Hashable, list[tuple[dict[tuple[str, str], object], Bound]]]]
        self._kept = WeakKeyDictionary()

    def of(self, table: Table, what: Hashable, sheets: Sheets, bind: Callable[[Shapes], Bound]) -> Bound:
        kept = self._kept.setdefault(table, {}).setdefault(what, [])
        for answers, bound in kept:
            if all(_answer(sheets, *question) == answer for question, answer in answers.items()):
                return bound
        shapes = Shapes(table.name, sheets)
        shapes.sheet(table.name)
        bound = bind(shapes)
        kept[:] = [(shapes.answers, bound), *kept][:_MOST_KEPT]
        return bound
