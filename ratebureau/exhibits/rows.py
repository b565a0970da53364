"""Says which rows an exhibit has. `a * b` is every pairing of two sets of rows, and `a + b` is both sets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import signature
from itertools import product
from typing import Any

from ratebureau.columns import AVERAGE, TOTAL
from ratebureau.exhibits.sheet import Sheets

Row = dict[str, Any]


@dataclass(frozen=True)
class Rows:
    tables: tuple[str, ...]
    find: Callable[[Sheets], Iterable[Row]]

    def __mul__(self, other: "Rows") -> "Rows":
        return Rows(
            self.tables + other.tables,
            lambda sheets: [a | b for a, b in product(self.find(sheets), other.find(sheets))],
        )

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(self.tables + other.tables, lambda sheets: [*self.find(sheets), *other.find(sheets)])

    def where(self, keep: Callable[..., bool]) -> "Rows":
        """Keeps the rows that pass a test, which is given each row's keys by name."""
        return Rows(self.tables, lambda sheets: [row for row in self.find(sheets) if keep(**row)])

    def with_total(self, key: str) -> "Rows":
        return self._with(key, TOTAL)

    def with_average(self, key: str) -> "Rows":
        return self._with(key, AVERAGE)

    def _with(self, key: str, word: str) -> "Rows":
        return self + Rows((), lambda sheets: [row | {key: word} for row in self.find(sheets)])


def each(table: str, *keys: str, **renamed: str) -> Rows:
    """Makes a row for each row of another table but its totals: by all its keys, or by those named."""

    def find(sheets: Sheets) -> list[Row]:
        sheet = sheets[table]
        names = {key: key for key in keys} | renamed or {key: key for key in sheet.key_names}
        columns = [map(sheet.column(column).__getitem__, sheet.body) for column in names.values()]
        found = dict.fromkeys(zip(*columns, strict=True) if columns else [()] * len(sheet.body))
        return [dict(zip(names, values, strict=True)) for values in found]

    return Rows((table,), find)


def listed(**keys: Iterable[str | int]) -> Rows:
    """Makes a row for each listed value of one key."""
    ((key, values),) = keys.items()
    rows = [{key: value} for value in values]
    return Rows((), lambda _: rows)


def found_by(function: Callable[..., Iterable[Row]]) -> Rows:
    """Takes the rows from a function whose parameters name the tables it reads. An absent table comes as None."""
    tables = tuple(signature(function).parameters)
    return Rows(tables, lambda sheets: function(*(sheets.get(table) for table in tables)))
