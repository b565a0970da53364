"""Writes a term out as text. A workbook's formulas and an explanation's differ only in their words."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from ratebureau.exhibits.terms import Call, Cell, Missing, Range, Term, Value
from ratebureau.exhibits.vocabulary import ATOM, POWER, SIGNS

Phrase = tuple[str, int]  # Text, and how tightly it binds.
Argument = TypeVar("Argument")

_PLACE = re.compile(r"(?P<open>(?<=[(,[]))?\{(?P<number>\d)\}(?P<close>(?=[),\]]))?")


def filled_in(form: str, arguments: Sequence[Argument], text: Callable[[Argument, int], str], within: int) -> str:
    """Fills the arguments into a word's written form. One that brackets or commas set off needs none of its own."""
    blanks, places = _places(form)
    return blanks.format(*[text(arguments[number], 0 if is_set_off else within) for number, is_set_off in places])


@cache
def _places(form: str) -> tuple[str, list[tuple[int, bool]]]:
    found = _PLACE.finditer(form)
    return _PLACE.sub("{}", form), [(int(at["number"]), None not in (at["open"], at["close"])) for at in found]


class TermWriter(ABC):
    def text(self, term: Term, within: int = 0) -> str:
        if type(term) is Cell:  # Most terms are.
            return self.cell(term)
        text, level = self.phrase(term)
        return f"({text})" if level < within else text

    def phrase(self, term: Term) -> Phrase:
        if type(term) is Call:
            word, arguments = term
            if word not in SIGNS:
                return self.call(word, arguments)
            level = SIGNS[word].level
            left, right = self.text(arguments[0], level + (level == POWER)), self.text(arguments[1], level + 1)
            return self.sign(word).format(left, right), level
        if isinstance(term, (int, float)):
            return self.constant(term), 0 if term < 0 else ATOM
        if isinstance(term, Cell):
            return self.cell(term), ATOM
        if isinstance(term, (Range, Missing)):
            return self.range(term) if isinstance(term, Range) else self.missing(), ATOM
        assert not isinstance(term, Call)
        return self.constant(term), ATOM

    @abstractmethod
    def sign(self, word: str) -> str: ...

    @abstractmethod
    def constant(self, value: Value) -> str: ...

    @abstractmethod
    def cell(self, cell: Cell) -> str: ...

    @abstractmethod
    def missing(self) -> str: ...

    @abstractmethod
    def range(self, range: Range) -> str: ...

    @abstractmethod
    def call(self, word: str, arguments: tuple[Term, ...]) -> Phrase: ...
