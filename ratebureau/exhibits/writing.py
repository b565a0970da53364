"""Writes a term out as text. A workbook's formulas and an explanation's differ only in their words."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from ratebureau.exhibits.binding import COMPARISONS
from ratebureau.exhibits.terms import CELL, Cell, Term, operation
from ratebureau.exhibits.wording import ATOM, COMPARISON, PRECEDENCE

_LEVELS = {**dict.fromkeys(COMPARISONS, COMPARISON), **{sign: PRECEDENCE[sign] for sign in "+-*/^"}}

# Text, and how tightly it binds.
Phrase = tuple[str, int]


class TermWriter(ABC):
    signs: ClassVar[Mapping[str, str]] = {}
    gap: ClassVar[str] = ""

    def text(self, term: Term, within: int = 0) -> str:
        text, level = self.phrase(term)
        return f"({text})" if level < within else text

    def phrase(self, term: Term) -> Phrase:
        kind = operation(term)
        if kind is None:
            is_negative = isinstance(term, int | float) and term < 0
            return self.constant(term), 0 if is_negative else ATOM
        if kind == CELL:
            return self.cell(Cell(*term[1:])), ATOM
        if level := _LEVELS.get(kind):
            left, right = self.text(term[1], level + (kind == "^")), self.text(term[2], level + 1)
            return f"{left}{self.gap}{self.signs.get(kind, kind)}{self.gap}{right}", level
        return self.call(kind, term[1:])

    @abstractmethod
    def constant(self, value: float | str | bool | None) -> str: ...

    @abstractmethod
    def cell(self, cell: Cell) -> str: ...

    @abstractmethod
    def call(self, function: str, arguments: Sequence[Term]) -> Phrase: ...
