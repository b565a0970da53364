"""The ways to declare a table. Each declared table is a Dagster asset and a table in filing.duckdb."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, Literal

from ratebureau.columns import Column, Kind
from ratebureau.findings import CheckResult

if TYPE_CHECKING:
    from ratebureau.exhibits.rows import Rows
    from ratebureau.filing.settings import Settings
    from ratebureau.workbench import Workbench

# A table's name, or several names of which at least one must be there.
Need = str | tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """One line of an exhibit. docs/architecture.md describes the formulas."""

    number: str  # As the printed exhibit numbers it; empty where it doesn't.
    name: str
    label: str
    kind: Kind
    formula: str | Mapping[str, str]  # One formula, or cases by a condition on the row's keys.
    total: str | None = None  # The formula in total and average rows, which are otherwise blank.
    rounded: bool = True
    optional: bool = False  # It may be blank.
    printed: bool = True  # A working line is left off the PDF.


@dataclass(frozen=True)
class Rule:
    """A condition that every row meets. An error is for the impossible, a warning for the surprising."""

    condition: str
    message: str
    advice: str = ""
    severity: Literal["error", "warning", "note"] = "error"
    on: Literal["rows", "totals"] = "rows"


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str
    title: str
    description: str
    group: str  # Its group in the lineage graph.
    exhibit: str = ""
    keys: Sequence[Column] = ()
    rules: Sequence[Rule] = ()
    across: str | None = None  # The key that a printed exhibit spreads across the page.


@dataclass(frozen=True)
class Given:
    """A value from filing.toml, with its dotted key."""

    value: float | str | bool | date | None
    key: str


@dataclass(frozen=True, kw_only=True)
class Assumptions(Table):
    """Values from filing.toml, there whenever `section` is."""

    section: str  # A dotted key; empty for the top of the file.
    columns: Sequence[Column]
    # Left out, the table has one row, and each column's name is a key of the section.
    rows: Callable[[Settings], Iterable[Mapping[str, Any]]] | None = None


@dataclass(frozen=True, kw_only=True)
class Input(Table):
    """A small table from inputs/. A Summary or an Exhibit of the same name derives it when it isn't there."""

    columns: Sequence[Column]
    optional: bool = False
    total_rows: bool = False  # Its `total` rows are data, not sums.
    covers: Mapping[str, str] = field(default_factory=dict)  # Key → the table whose values of it this shares.


@dataclass(frozen=True, kw_only=True)
class Exhibit(Table):
    rows: Rows | None = None  # Left out, it has one row.
    lines: Sequence[Line]
    assumed: str = ""  # The Assumptions that its formulas call `assumed`.
    uses: Sequence[str] = ()  # Tables that its formulas read only when the filing has them.
    needs: Sequence[Need] = ()  # Tables it waits for, beyond those that its rows and formulas name.


@dataclass(frozen=True)
class Built:
    """What building a table from records came to. Its findings go to the workbench."""

    checks: Sequence[CheckResult] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)  # JSON, kept with the output.


@dataclass(frozen=True, kw_only=True)
class Query(Table):
    """A table that `build` creates in DuckDB, under the table's name."""

    columns: Sequence[Column]
    build: Callable[[Workbench], Built]
    needs: Sequence[Need] = ()
    uses: Sequence[str] = ()  # Tables that it reads only when the filing has them.
    sql: str = ""  # Shown in the lineage graph.
    lineage: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Column → ["table.column", …].
    checks: Mapping[str, bool] = field(default_factory=dict)  # Each check it returns → whether it blocks.


@dataclass(frozen=True, kw_only=True)
class Records(Query):
    """A table of any size that stays in DuckDB. Its checks include the blocking one called `schema`."""

    source: str = ""  # The name under inputs/ that it lands, if it is a raw table.
    # The settings that `build` reads, as JSON: the table is kept from the last run until they change.
    settings: Callable[[Settings], Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Summary(Query):
    """A small table summed from the view `<name>_records`, which has its keys and lists the records."""
