"""A finished table that describes itself: its values, and where each came from."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial, wraps
from typing import Any, Literal, TypeVar

from ratebureau.columns import RESERVED, Column, Kind
from ratebureau.exhibits.terms import Term, Value, from_stored, to_stored

Key = tuple[Any, ...]
Origin = Literal["assumed", "supplied", "summed", "computed"]
Shown = TypeVar("Shown")

_RESERVED = frozenset(RESERVED)


@dataclass(frozen=True)
class Triangle:
    """Each printed line is a triangle, with `down` down the page and the table's `across` key across it.

    There is one for each value of the other keys. Other tables' lines print under it, where those keys match. A key
    of theirs that the triangle's table lacks must hold the name of the triangle's line.
    """

    down: str = "policy_year"
    beneath: tuple[str, ...] = ()  # Each is `table.column`, or `table` for all its printed lines.
    selection: str = ""  # The one of them that prints in bold.
    struck: str = ""  # A table with the same keys. The figures that it lists are struck out, with its `reason`.


@dataclass(frozen=True)
class Heading(Column):
    number: str = ""
    formula: str = ""  # In words, once it is stored. `Sheet.formula` gives it at any time.
    printed: bool = True


@dataclass
class Sheet:
    name: str
    title: str
    description: str
    group: str
    exhibit: str
    across: str | None
    origin: Origin
    keys: list[Heading]
    columns: list[Heading]
    rows: list[Key]
    values: dict[str, list[Value]]
    printed: bool = True
    query: str = ""  # Of summed figures.
    terms: Mapping[str, Sequence[Term]] = field(default_factory=dict)  # Of computed figures.
    setting_keys: dict[str, list[str]] = field(default_factory=dict)  # Of assumed ones.
    places: list[tuple[str, int]] = field(default_factory=list)  # Each supplied row's file and row.
    triangle: Triangle | None = None
    reasons: Mapping[str, str] = field(default_factory=dict)
    wording: Callable[[str], str] | None = field(default=None, compare=False, repr=False)  # Of a line's formula.

    @cached_property
    def index(self) -> dict[Key, int]:
        return {key: row for row, key in enumerate(self.rows)}

    @cached_property
    def key_names(self) -> list[str]:
        return [key.name for key in self.keys]

    @cached_property
    def headings(self) -> dict[str, Heading]:
        return {heading.name: heading for heading in (*self.keys, *self.columns)}

    @property
    def is_exhibit(self) -> bool:
        """Tells whether a filing prints the sheet. The rest are inputs and working tables."""
        return self.printed if self.origin == "computed" else bool(self.exhibit)

    @property
    def full_title(self) -> str:
        return ". ".join(filter(None, (self.exhibit, self.title)))

    def value(self, column: str, row: int = 0) -> Any:
        return self.column(column)[row]

    def column(self, name: str) -> Sequence[Value]:
        return self.values[name] if name in self.values else self._key_columns[name]

    @cached_property
    def _key_columns(self) -> dict[str, list[Value]]:
        return {name: [key[at] for key in self.rows] for at, name in enumerate(self.key_names)}

    def matching(self, pattern: Key) -> list[int]:
        """Finds the rows with these keys. An ellipsis stands for any value but a total's."""
        is_free = tuple(part is ... for part in pattern)
        if is_free not in self._groups:
            groups: dict[Key, list[int]] = {}
            columns = [
                [part if part in _RESERVED else ... for part in column] if free else column
                for column, free in zip(self._key_columns.values(), is_free, strict=True)
            ]
            for row, key in enumerate(zip(*columns, strict=True) if columns else self.rows):
                groups.setdefault(key, []).append(row)
            self._groups[is_free] = groups
        return self._groups[is_free].get(pattern, [])

    @cached_property
    def _groups(self) -> dict[tuple[bool, ...], dict[Key, list[int]]]:
        return {}

    def keyed(self, row: int) -> dict[str, Any]:
        return dict(zip(self.key_names, self.rows[row], strict=True))

    def term(self, column: str, row: int) -> Term:
        return self.terms[column][row] if column in self.terms else None

    def formula(self, column: str) -> str:
        """Returns a line's footnote. It is worded when first asked for, as a what-if wants only the figures."""
        if column not in self._formulas:
            word = self.wording if column in self.values else None
            self._formulas[column] = word(column) if word else self.headings[column].formula
        return self._formulas[column]

    @cached_property
    def _formulas(self) -> dict[str, str]:
        return {}

    @cached_property
    def shown(self) -> dict[tuple[object, ...], Any]:
        """Holds what `once_per_sheet` keeps."""
        return {}

    def in_use(self, column: str) -> list[bool]:
        """Tells, for each row, whether a line applies to it, even if its value is blank."""
        if self.origin != "computed" or None not in self.values[column]:
            return [True] * len(self.rows)
        pairs = zip(self.values[column], self.terms.get(column) or [None] * len(self.rows), strict=True)
        return [value is not None or term is not None for value, term in pairs]

    def is_total(self, row: int) -> bool:
        return not _RESERVED.isdisjoint(self.rows[row])

    @cached_property
    def totals(self) -> set[int]:
        return set(range(len(self.rows))).difference(self.body)

    @cached_property
    def body(self) -> list[int]:
        """Lists the rows that are not totals."""
        return [row for row, key in enumerate(self.rows) if _RESERVED.isdisjoint(key)]

    def is_blank(self, row: int) -> bool:
        return self.origin == "computed" and all(values[row] is None for values in self.values.values())

    def distinct(self, column: str) -> list[Any]:
        """Lists a column's distinct values in the rows that are not totals."""
        return list(dict.fromkeys(map(self.column(column).__getitem__, self.body)))

    def row_name(self, row: int) -> str:
        """Names a row as figures.csv does."""
        return "/".join([str(part).replace("\\", "\\\\").replace("/", "\\/") for part in self.rows[row]])

    def find_row(self, name: str) -> int | None:
        """Finds a row by its name in figures.csv, in upper or lower case."""
        rows = {self.row_name(row).casefold(): row for row in range(len(self.rows))}
        return rows.get(name.casefold(), rows.get(name.casefold().removeprefix("'")))

    def to_json(self) -> dict[str, Any]:
        plain = {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "wording"}
        plain["terms"] = {column: list(map(to_stored, terms)) for column, terms in self.terms.items()}
        plain["triangle"] = self.triangle and asdict(self.triangle)
        return plain | {
            part: [asdict(heading) | {"formula": self.formula(heading.name)} for heading in plain[part]]
            for part in ("keys", "columns")
        }

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "Sheet":
        headings = {
            part: [
                Heading(**heading | {"kind": Kind(**heading["kind"] | {"known": tuple(heading["kind"]["known"])})})
                for heading in plain[part]
            ]
            for part in ("keys", "columns")
        }
        terms = LazyTerms(plain["terms"], lambda column: list(map(from_stored, plain["terms"][column])))
        own: dict[str, Any] = {"rows": list(map(tuple, plain["rows"])), "terms": terms}
        if triangle := plain.get("triangle"):
            own["triangle"] = Triangle(**triangle | {"beneath": tuple(triangle["beneath"])})
        return cls(**{**plain, **headings, **own})


Sheets = Mapping[str, Sheet]  # By name.


def once_per_sheet(function: Callable[[Sheet, str], Shown]) -> Callable[[Sheet, str], Shown]:
    """Keeps what a function makes of a finished sheet's column, as each report would make it again."""

    @wraps(function)
    def kept(sheet: Sheet, column: str) -> Shown:
        if (function, column) not in sheet.shown:
            sheet.shown[function, column] = function(sheet, column)
        found: Shown = sheet.shown[function, column]
        return found

    return kept


@dataclass(eq=False)
class LazyTerms(Mapping[str, Sequence[Term]]):
    """Writes a column's terms when they are first asked for, as most readers want only the figures."""

    columns: Collection[str]
    write: Callable[[str], Sequence[Term]]
    _written: dict[str, Sequence[Term]] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Sequence[Term]:
        if column not in self._written:
            self._written[column] = self.write(column)
        return self._written[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)


def keys_of(keys: Sequence[Column], rows: Sequence[Mapping[str, Any]]) -> list[Key]:
    """Lists each row's values of the keys."""
    columns = [[row[key.name] for row in rows] for key in keys]
    return list(zip(*columns, strict=True)) if columns else [()] * len(rows)


def in_order(keys: Sequence[Column], rows: Iterable[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """Sorts rows as an exhibit prints them, so that their order in a file carries no meaning."""
    listed = list(rows)
    for key in reversed(keys):
        values = sorted({row[key.name] for row in listed}, key=partial(_rank, key.kind))
        places = {value: place for place, value in enumerate(values)}
        listed.sort(key=lambda row: places[row[key.name]])
    return listed


def _rank(kind: Kind, value: Any) -> tuple[Any, ...]:
    usual = [*kind.choices, *kind.known]
    if value in RESERVED:
        return (3, value)
    if value in usual:
        return (2 if value == "other" else 0, usual.index(value))
    if not isinstance(value, str):
        return (1, value)
    return (1, re.sub(r"\d+", lambda digits: digits[0].zfill(20), value.casefold()), value)
