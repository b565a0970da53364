"""A formula bound to the rows of a column. The same plan gives the figures and, when asked, each one's term."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, pairwise
from math import isnan, nan
from typing import Any

import polars as pl

from ratebureau.columns import RESERVED
from ratebureau.exhibits.arithmetic import is_fault, is_sound, numbers
from ratebureau.exhibits.sheet import Key, Sheets
from ratebureau.exhibits.statistics import figure
from ratebureau.exhibits.terms import Call, Cell, Missing, Range, Term, Value, to_serial
from ratebureau.exhibits.vocabulary import WORDS, RangeWord, Word

Span = tuple[int, int]  # From the first item to just past the last.
_PICKS = {"min": operator.le, "max": operator.ge}


class Plan(ABC):
    """Holds a formula that is bound to some rows. It has a position for each of them."""

    @abstractmethod
    def figures(self, sheets: Sheets) -> pl.Series: ...

    @abstractmethod
    def terms(self) -> Sequence[Term]: ...

    def inner(self) -> Sequence[Plan]:
        return ()

    def reads(self) -> Iterator[Read]:
        for plan in self.inner():
            yield from plan.reads()


@dataclass(frozen=True)
class Known(Plan):
    """Holds values that the formula states, or that keys and labels settle."""

    values: Sequence[Value]

    @cached_property
    def _column(self) -> pl.Series:
        is_text = any(isinstance(value, str) for value in self.values)
        return pl.Series("", self.values, pl.String) if is_text else numbers(self.values)

    def figures(self, sheets: Sheets) -> pl.Series:
        return self._column

    def terms(self) -> Sequence[Term]:
        return self.values


@dataclass(frozen=True)
class Read(Plan):
    """Reads one cell of a column for each position."""

    table: str
    column: str
    rows: Sequence[int | None]
    key_names: Sequence[str] = ()
    wanted: Sequence[Key] = ()  # The keys that were looked for, to name a row that is missing.

    def figures(self, sheets: Sheets) -> pl.Series:
        if (sheet := sheets.get(self.table)) is None:
            return numbers([nan] * len(self.rows))
        kind, held = sheet.headings[self.column].kind, sheet.column(self.column)
        if kind.type in ("text", "code", "label"):
            return pl.Series("", [None if row is None else held[row] for row in self.rows], pl.String, strict=False)
        values = [nan if row is None else held[row] for row in self.rows]
        if kind.type == "date" or self.column not in sheet.values:
            values = [nan if v in RESERVED else to_serial(v) if isinstance(v, str) else v for v in values]
        return numbers(values)

    def terms(self) -> Sequence[Term]:
        return [
            self._missing(at) if row is None else Cell(self.table, row, self.column) for at, row in enumerate(self.rows)
        ]

    def _missing(self, at: int) -> Missing:
        return Missing(self.table, tuple(zip(self.key_names, self.wanted[at], strict=True)) if self.wanted else ())

    def reads(self) -> Iterator[Read]:
        yield self


@dataclass(frozen=True)
class Apply(Plan):
    """Applies a word of the vocabulary to each position's arguments."""

    word: str
    arguments: Sequence[Plan]

    def figures(self, sheets: Sheets) -> pl.Series:
        word, columns = WORDS[self.word], [argument.figures(sheets) for argument in self.arguments]
        if isinstance(word, Word):
            return word.polars(*columns)
        # Listed figures, as in min(a, b).
        if self.word in _PICKS and all(column.dtype == pl.Float64 and is_sound(column) for column in columns):
            return reduce(lambda one, other: one.zip_with(_PICKS[self.word](one, other), other), columns)
        rows = zip(*(column.to_list() for column in columns), strict=True)
        return numbers([_reduced(word, [numbers(row)], ()) for row in rows])

    def terms(self) -> Sequence[Term]:
        return [Call(self.word, row) for row in zip(*(plan.terms() for plan in self.arguments), strict=True)]

    def inner(self) -> Sequence[Plan]:
        return self.arguments


@dataclass(frozen=True)
class Spread:
    """Holds a range for each position. Positions that read the same rows share their items."""

    items: Plan
    spans: Sequence[Span]

    def terms(self) -> list[Range]:
        items = self.items.terms()
        ranges = {span: Range(tuple(items[slice(*span)])) for span in set(self.spans)}
        return [ranges[span] for span in self.spans]


@dataclass(frozen=True)
class Reduce(Plan):
    """Reduces each position's ranges to one figure, such as their sum."""

    word: str
    ranges: Sequence[Spread]
    others: Sequence[Plan] = ()

    def figures(self, sheets: Sheets) -> pl.Series:
        word = WORDS[self.word]
        assert isinstance(word, RangeWord)
        columns = [spread.items.figures(sheets) for spread in self.ranges]
        spans = zip(*(spread.spans for spread in self.ranges), strict=True)
        others = [plan.figures(sheets).to_list() for plan in self.others]
        cases = [(own, tuple(column[at] for column in others)) for at, own in enumerate(spans)]
        # Looking over each of many short ranges for blanks and errors would cost more than reducing them.
        are_sound = not others and all(column.dtype == pl.Float64 and is_sound(column) for column in columns)
        reduced = _reduced_as_they_are if are_sound else _reduced
        results = {
            (own, given): reduced(word, [c.slice(a, b - a) for c, (a, b) in zip(columns, own, strict=True)], given)
            for own, given in set(cases)
        }
        return numbers([results[case] for case in cases])

    def terms(self) -> Sequence[Term]:
        columns = [*(spread.terms() for spread in self.ranges), *(plan.terms() for plan in self.others)]
        return [Call(self.word, row) for row in zip(*columns, strict=True)]

    def inner(self) -> Sequence[Plan]:
        return [*(spread.items for spread in self.ranges), *self.others]


def _reduced_as_they_are(word: RangeWord, ranges: list[pl.Series], others: Sequence[Value]) -> float:
    return word.polars(*ranges, *others)


def _reduced(word: RangeWord, ranges: list[pl.Series], others: Sequence[Value]) -> float:
    if any(values.has_nulls() for values in ranges):
        kept = [values == values for values in ranges]
        ranges = [
            values.filter(kept[0] & kept[-1] if word.paired else own) for values, own in zip(ranges, kept, strict=True)
        ]
    has_error = any(isnan(figure(values.sum())) for values in ranges if values.dtype == pl.Float64)
    return nan if has_error or any(map(is_fault, others)) else _reduced_as_they_are(word, ranges, others)


@dataclass(frozen=True)
class Merge(Plan):
    """Joins several plans, each of which gives some of the positions."""

    parts: Sequence[tuple[Sequence[int], Plan]]

    @cached_property
    def order(self) -> list[int]:
        """Returns where each position stands when the parts are put end to end."""
        positions = [position for own, _ in self.parts for position in own]
        return sorted(range(len(positions)), key=positions.__getitem__)

    @cached_property
    def _indices(self) -> pl.Series:
        return pl.Series("", self.order, pl.UInt32)

    def figures(self, sheets: Sheets) -> pl.Series:
        columns = [plan.figures(sheets) for plan in self.inner()]
        if any(column.dtype == pl.String for column in columns):
            columns = [column.cast(pl.String) for column in columns]
        return pl.concat(columns)[self._indices]

    def terms(self) -> Sequence[Term]:
        terms = [term for plan in self.inner() for term in plan.terms()]
        return [terms[at] for at in self.order]

    def inner(self) -> Sequence[Plan]:
        return [plan for _, plan in self.parts]


def evaluate(term: Term, sheets: Sheets) -> Value:
    """Works out one term's value, for a message."""
    return evaluate_all([term], sheets)[0]


def evaluate_all(terms: Sequence[Term], sheets: Sheets) -> list[Value]:
    """Works out the terms of a workbook's working cells. Terms of one shape are worked out together."""
    values: list[Value] = [None] * len(terms)
    for positions, plan in _by_shape(terms):
        for at, value in zip(positions, plan.figures(sheets).to_list(), strict=True):
            values[at] = value
    return values


def _by_shape(terms: Sequence[Term]) -> list[tuple[Sequence[int], Plan]]:
    shapes: dict[Hashable, list[int]] = {}
    for at, term in enumerate(terms):
        shapes.setdefault(_shape(term), []).append(at)
    return [(positions, _plan_of([terms[at] for at in positions])) for positions in shapes.values()]


def _shape(term: Term) -> Hashable:
    if isinstance(term, Cell):
        return term.table, term.column
    if isinstance(term, Call):
        # A whole column is rounded to the places of its first row.
        return term.word, term.word.startswith("round") and term.arguments[1], *map(_shape, term.arguments)
    return type(term).__name__


def _plan_of(alike: Sequence[Any]) -> Plan:
    first = alike[0]
    if isinstance(first, Cell):
        return Read(first.table, first.column, [cell.row for cell in alike])
    if not isinstance(first, Call):
        return Known([nan] * len(alike) if isinstance(first, Missing) else alike)
    columns = list(zip(*(call.arguments for call in alike), strict=True))
    ranges = [_spread_of(column) for column in columns if isinstance(column[0], Range)]
    others = [_plan_of(column) for column in columns[len(ranges) :]]
    return Reduce(first.word, ranges, others) if ranges else Apply(first.word, others)


def _spread_of(ranges: Sequence[Range]) -> Spread:
    items = [item for each in ranges for item in each.items]
    spans = pairwise(accumulate((len(each.items) for each in ranges), initial=0))
    return Spread(Merge(_by_shape(items)) if items else Known([]), list(spans))
