"""An exhibit bound to one filing: each line's plans, in an order in which they can be worked out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter

from ratebureau.exhibits.binding import Binder
from ratebureau.exhibits.formulas import OTHERWISE, cases
from ratebureau.exhibits.plans import Apply, Known, Merge, Plan, Read, Reduce
from ratebureau.exhibits.shapes import Shapes
from ratebureau.exhibits.sheet import LazyTerms
from ratebureau.exhibits.tables import SAME, Exhibit, Line
from ratebureau.exhibits.terms import Cell, Term, cells


@dataclass(frozen=True, eq=False)
class Piece:
    """Holds the rows of a line that one formula gives, and their plan."""

    line: Line
    condition: str | None  # None in summary rows that have a formula of their own.
    formula: str
    rows: Sequence[int]
    plan: Plan


@dataclass(frozen=True)
class Layout:
    height: int
    pieces: Mapping[str, Sequence[Piece]]  # By line.
    working_order: Sequence[Piece]

    @classmethod
    def of(cls, exhibit: Exhibit, shapes: Shapes) -> "Layout":
        sheet = shapes.sheets[exhibit.name]
        binder = Binder(exhibit, shapes, range(len(sheet.rows)))
        totals = [row for row in binder.rows if sheet.is_total(row)]
        pieces = {line.name: list(_pieces(line, binder, totals)) for line in exhibit.lines}
        return cls(len(sheet.rows), pieces, list(_in_working_order(pieces, binder)))

    @cached_property
    def terms(self) -> LazyTerms:
        return LazyTerms(self.pieces, self._terms_of)

    def _terms_of(self, line: str) -> list[Term]:
        terms = {r: t for piece in self.pieces[line] for r, t in zip(piece.rows, piece.plan.terms(), strict=True)}
        return list(map(terms.get, range(self.height)))


def _pieces(line: Line, binder: Binder, totals: Sequence[int]) -> Iterator[Piece]:
    left = list(binder.rows)
    if line.total != SAME:
        left = sorted(set(left) - set(totals))
        if line.total and totals:
            yield _piece(line, None, line.total, binder.at(totals))
    for condition, formula in cases(line).items():
        met = [True] * len(left) if condition == OTHERWISE or not left else binder.at(left).holds(condition)
        if rows := [row for row, meets in zip(left, met, strict=True) if meets]:
            yield _piece(line, condition, formula, binder.at(rows))
        left = [row for row, meets in zip(left, met, strict=True) if not meets]


def _piece(line: Line, condition: str | None, formula: str, binder: Binder) -> Piece:
    plan = binder.bind(formula)
    if line.rounded and line.kind.numeric:
        plan = _rounded(plan, line.kind.decimals, len(binder.rows))
    return Piece(line, condition, formula, binder.rows, plan)


def _rounded(plan: Plan, places: int, size: int) -> Plan:
    """Rounds each branch that does arithmetic, so that a blank stays a blank and a copy a copy."""
    match plan:
        case Merge(parts):
            return Merge([(own, _rounded(part, places, len(own))) for own, part in parts])
        case Apply("if", [test, *branches]):
            return replace(plan, arguments=[test, *(_rounded(branch, places, size) for branch in branches)])
        case Apply("first", [*choices, last]):
            return replace(plan, arguments=[*choices, _rounded(last, places, size)])
        case Known() | Read() | Apply("round" | "round_up" | "round_down") | Reduce("count" | "band"):
            return plan
    return Apply("round", [plan, Known([places] * size)])


def _in_working_order(pieces: Mapping[str, Sequence[Piece]], binder: Binder) -> Iterator[Piece]:
    """Orders the pieces so that each follows what it reads.

    A line that reads its own rows, as a chain of factors does, is split into smaller pieces.
    """
    waits_for = {
        piece: {
            other
            for read in piece.plan.reads()
            if read.table == binder.table.name
            for other in pieces.get(read.column, ())
            if not set(other.rows).isdisjoint(read.rows)
        }
        for own in pieces.values()
        for piece in own
    }
    while ready := [piece for piece, others in waits_for.items() if others.isdisjoint(waits_for)]:
        yield from ready
        waits_for = {piece: others for piece, others in waits_for.items() if piece not in ready}
    owners = {Cell(binder.table.name, row, piece.line.name): piece for piece in waits_for for row in piece.rows}
    terms = (term for piece in waits_for for term in piece.plan.terms())
    order = TopologicalSorter(
        {cell: [c for c in cells(term) if c in owners] for cell, term in zip(owners, terms, strict=True)}
    )
    order.prepare()
    while batch := order.get_ready():
        for piece in dict.fromkeys(owners[cell] for cell in batch):
            rows = [cell.row for cell in batch if owners[cell] is piece]
            yield _piece(piece.line, piece.condition, piece.formula, binder.at(rows))
        order.done(*batch)
