"""One figure's formula, with every name resolved to a cell. It is stored, explained and exported."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple, TypeAlias

Value: TypeAlias = float | int | str | bool | None
Stored: TypeAlias = "Value | list[Stored] | dict[str, Value]"

_EXCEL_EPOCH = date(1899, 12, 30)


class Cell(NamedTuple):
    table: str
    row: int
    column: str


class Missing(NamedTuple):
    """A reference to a row that isn't there."""

    table: str
    keys: tuple[tuple[str, Value], ...]


class Range(NamedTuple):
    items: tuple[Term, ...]


class Call(NamedTuple):
    word: str  # Of the vocabulary.
    arguments: tuple[Term, ...]


Term: TypeAlias = Value | Cell | Missing | Range | Call


def inside(term: Term) -> tuple[Term, ...]:
    return term.arguments if isinstance(term, Call) else term.items if isinstance(term, Range) else ()


def flattened(arguments: tuple[Term, ...]) -> list[Term]:
    """Lists a call's arguments, with each range's items in its place."""
    return [item for argument in arguments for item in (argument.items if isinstance(argument, Range) else [argument])]


def cells(term: Term) -> list[Cell]:
    """Lists the cells that a term reads."""
    return list(dict.fromkeys(_cells(term)))


def _cells(term: Term) -> Iterator[Cell]:
    if isinstance(term, Cell):
        yield term
    for part in inside(term):
        yield from _cells(part)


def to_stored(term: Term) -> Stored:
    """Turns a term into the JSON lists that an output keeps."""
    if type(term) is Cell:
        return ["@", *term]
    if type(term) is Call:
        return [term.word, *map(to_stored, term.arguments)]
    if not isinstance(term, tuple):
        return term
    if isinstance(term, Range):
        return ["range", *map(to_stored, term.items)]
    assert isinstance(term, Missing)
    return ["missing", term.table, dict(term.keys)]


def from_stored(stored: Stored) -> Term:
    match stored:
        case ["@", str(table), int(row), str(column)]:
            return Cell(table, row, column)
        case ["missing", str(table), dict(keys)]:
            return Missing(table, tuple(keys.items()))
        case ["range", *items]:
            return Range(tuple(map(from_stored, items)))
        case ["held_sum" | "balance" as word, *arguments] if len(arguments) == 5:  # Format 2 always rounded to cents.
            return Call(word, (*map(from_stored, arguments), 2))
        case [str(word), *arguments]:
            return Call(word, tuple(map(from_stored, arguments)))
    assert not isinstance(stored, list | dict), f"{stored} is not a term"
    return stored


def to_serial(day: str) -> float:
    """Turns a date, which a sheet holds as ISO text, into the count of days that formulas and Excel use."""
    return float((date.fromisoformat(day) - _EXCEL_EPOCH).days)


def from_serial(serial: float) -> date:
    return _EXCEL_EPOCH + timedelta(days=serial)
