"""The ways to declare a table. Each declared table is a Dagster asset and a table in filing.duckdb."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from ratebureau.columns import Column, Kind
from ratebureau.exhibits.rows import Rows
from ratebureau.exhibits.sheet import Heading, Origin, Sheet, Triangle, keys_of
from ratebureau.exhibits.terms import Value
from ratebureau.filing.keys import single_values
from ratebureau.filing.section import Section
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult

if TYPE_CHECKING:
    from ratebureau.storage.store import Store

# A table's name, or several names of which at least one must be there.
Need = str | tuple[str, ...]


def options(need: Need) -> tuple[str, ...]:
    """Lists the tables of which any one meets a need."""
    return (need,) if isinstance(need, str) else need


SAME = "same"
FOUND = "found"  # In place of a formula: the value comes with the row, as from a search. Its line needs a footnote.
Written = Mapping[str, int] | Callable[[], Mapping[str, int]]
Finished = TypeVar("Finished")  # A filing's results, which are made of tables.


@dataclass(frozen=True)
class Line:
    """One line of an exhibit. docs/formulas.md describes the formulas."""

    number: str  # As the printed exhibit numbers it; empty where it doesn't.
    name: str
    label: str
    kind: Kind
    formula: str | Mapping[str, str]  # One formula, or cases by a condition on the row's keys.
    total: str | None = None  # The formula in total and average rows, or SAME. They are otherwise blank.
    rounded: bool = True  # To the decimals of its kind. A selection or a copy keeps the digits it was given.
    optional: bool = False  # It may be blank.
    printed: bool = True  # A working line is left off the PDF.
    advice: str = ""  # What to do when it can't be worked out.
    # One plain sentence, where the formula's own words would read poorly. A formula that is a choice takes one for
    # each of its outcomes, so that only those that were taken print. An empty one is left to the formula's words.
    footnote: str | tuple[str, ...] = ""


@dataclass(frozen=True)
class Rule:
    """A condition that every row meets. An error is for the impossible, a warning for the surprising."""

    condition: str
    message: str
    advice: str = ""
    severity: Literal["error", "warning", "note"] = "error"
    on: Literal["rows", "totals"] = "rows"
    once: bool = False  # Rows that break it share one cause, so only the first is named.
    quotes: Sequence[str] = ()  # Up to four references that the message shows, in place of the condition's figures.


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    name: str = ""  # The catalog sets it to the name of the variable that holds the declaration,
    group: str = ""  # and this to its study or source.
    title: str
    description: str
    exhibit: str = ""
    keys: Sequence[Column] = ()
    rules: Sequence[Rule] = ()
    across: str | None = None  # The key that a printed exhibit spreads across the page.
    triangle: Triangle | None = None
    # A line → the text line that gives its reason. With a key across, the reason prints as a note to the figure.
    reasons: Mapping[str, str] = field(default_factory=dict)
    # Each column's usual range. A value that is given outside it may be on another basis.
    usual: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def all_columns(self) -> list[Column]:
        """Lists the table's keys, and then its other columns."""
        return [*self.keys, *(self.columns if isinstance(self, Assumptions | Input | Query) else ())]

    def sheet(self, origin: Origin, columns: Sequence[Column], rows: Sequence[Mapping[str, Any]]) -> Sheet:
        """Makes this table's sheet from rows that are in their final order, as `in_order` gives them."""
        return Sheet(
            name=self.name,
            title=self.title,
            description=self.description,
            group=self.group,
            exhibit=self.exhibit,
            across=self.across,
            triangle=self.triangle,
            reasons=self.reasons,
            origin=origin,
            query=self.sql if isinstance(self, Query) else "",
            keys=[Heading(**vars(key)) for key in self.keys],
            columns=[Heading(**vars(column)) for column in columns],
            rows=keys_of(self.keys, rows),
            values={column.name: [row.get(column.name) for row in rows] for column in columns},
        )


@dataclass(frozen=True)
class Given:
    """A value from filing.toml, with its dotted key."""

    value: float | str | bool | date | None
    key: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Assumptions(Table):
    """Values from filing.toml, there whenever `section` is."""

    section: str  # A dotted key; empty for the top of the file.
    columns: Sequence[Column]
    # Left out, the table has one row, and each column's name is a key of the section.
    rows: Callable[[Settings], Iterable[Mapping[str, Any]]] | None = None

    @classmethod
    def of(cls, model: type[Section], section: str, title: str, but: str = "") -> Assumptions:
        """Declares the table of a section's keys that have a single value, without the one that `but` names."""
        table = cls.each(model, title=title, description="The values that the filing states.", section=section)
        return replace(table, columns=[column for column in table.columns if column.name != but])

    @classmethod
    def each(cls, model: type[Section], *more: Column, **declared: Any) -> Assumptions:
        """Declares a table whose `rows` each come from a section of one kind."""
        keys = single_values(model)
        usual = {key.attribute: key.declared.usual for key in keys if key.declared.usual}
        return cls(columns=[*(key.column for key in keys), *more], usual=usual, **declared)


@dataclass(frozen=True, kw_only=True, eq=False)
class Input(Table):
    """A small table from inputs/. A Summary or an Exhibit of the same name derives it when it isn't there."""

    columns: Sequence[Column]
    optional: bool = False
    total_rows: bool = False  # Its `total` rows are data, not sums.
    carried: bool = False  # A history, a reference table or a selection: next year's filing starts with a copy.
    is_selection: bool = False  # The review page edits it, as it does any table with selections in its names.
    compounds: bool = False  # Rows with the same keys are successive changes, not a repeat.
    cause: str = ""  # What `diff` puts a change in it down to.
    # Next year, each of these columns holds one of this year's results, named as `table.column`.
    current: Mapping[str, str] = field(default_factory=dict)
    # From this year's settings and sheets: the rows that next year's copy gains, and the key of one that it awaits.
    gains: Callable[[Settings, Mapping[str, Sheet]], Iterable[Mapping[str, Value]]] | None = None
    awaits: Callable[[Settings, Mapping[str, Sheet]], date | int | None] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Exhibit(Table):
    rows: Rows | None = None  # Left out, it has one row.
    lines: Sequence[Line]
    assumed: str = ""  # The Assumptions that its formulas call `assumed`; its study's, unless given.
    aliases: Mapping[str, str] = field(default_factory=dict)  # Other names for tables, so that twins share lines.
    uses: Sequence[str] = ()  # Tables that its formulas read only when the filing has them.
    optional: bool = False  # It is left out of a filing that lacks what it needs.
    omitted_when_empty: bool = False
    printed: bool = True  # A working table is left off the PDF.

    @property
    def all_columns(self) -> list[Column]:
        return [*self.keys, *(Column(line.name, line.label, line.kind, line.optional) for line in self.lines)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Reruns(Exhibit):
    """An exhibit of what other exhibits would come to. It is dear, so a what-if works it out only when asked."""

    find: Callable[[Settings, Mapping[str, Sheet]], Iterable[Mapping[str, Any]]]


@dataclass(frozen=True)
class Built:
    """What building a table from records came to. Its findings go to the store."""

    checks: Sequence[CheckResult] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)  # JSON, kept with the output.


def _run_its_sql(store: Store, table: Query) -> Built:
    store.run(table.sql)
    return Built()


@dataclass(frozen=True, kw_only=True, eq=False)
class Query(Table):
    """A table that `build` creates in DuckDB, under the table's name. A table it `uses` may be empty."""

    columns: Sequence[Column]
    build: Callable[[Store, Query], Built] = _run_its_sql
    needs: Sequence[Need] = ()
    uses: Sequence[str] = ()  # Tables that it reads only when the filing has them.
    sql: str = ""  # Its file under sql/, without the ending.
    lineage: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Column → ["table.column", …].
    checks: Mapping[str, bool] = field(default_factory=dict)  # Each check it returns → whether it blocks.
    # The settings that `build` reads, as JSON: the table is kept from the last run until they change.
    settings: Callable[[Settings], object] | None = None
    watches: Sequence[str] = ()  # It is built whenever one of these tables is, even if nothing reads it.


@dataclass(frozen=True, kw_only=True, eq=False)
class Records(Query):
    """A table of any size that stays in DuckDB. Its checks include the blocking one called `schema`."""

    source: str = ""  # The name under inputs/ that it lands, if it is a raw table.
    # It is still built from raw tables that have faults, so that one run reports the faults of both.
    edits_faulty_tables: bool = False
    unique: Sequence[str] = ()  # In a table with no `keys`, the columns that no two rows share.


@dataclass(frozen=True, kw_only=True, eq=False)
class Summary(Query):
    """A small table summed from the view `<name>_records`, which has its keys and lists the records."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Report(Table, Generic[Finished]):
    """A file of the output. `write` returns what it should hold, and `count` what it does, by part.

    `write` may instead return the rest of its work, to be done in another thread. That must not read the results.
    """

    file: str
    needs: Sequence[Need] = ()  # It is written only for a filing that has these tables.
    write: Callable[[Finished, Path], Written]
    count: Callable[[Path], Mapping[str, int]]
