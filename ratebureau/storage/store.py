"""The unpublished database that a run builds its tables in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import polars as pl
from duckdb import DuckDBPyConnection

from ratebureau.bundled import query
from ratebureau.columns import Column, Kind
from ratebureau.filing.folder import Filing
from ratebureau.findings import Finding
from ratebureau.storage.database import quoted

if TYPE_CHECKING:
    import pyarrow as pa

_NUMBERS = {"row": pl.Int64, "dollars": pl.Float64}
LISTED_SCHEMA = pl.Schema({f.name: _NUMBERS.get(f.name, pl.String) for f in fields(Finding)})
# A finding as it is raised, before it is folded under a cause or accepted.
FINDING_SCHEMA = pl.Schema({name: kind for name, kind in LISTED_SCHEMA.items() if name not in ("cause", "accepted")})
_SQL_TYPES = {"flag": "boolean", "date": "date", "integer": "bigint", "number": "decimal(18, 4)"}


def findings_frame(findings: Iterable[Finding]) -> pl.DataFrame:
    return pl.DataFrame(list(map(attrgetter(*FINDING_SCHEMA), findings)), FINDING_SCHEMA, orient="row")


def sql_type(kind: Kind) -> str:
    """Returns the DuckDB type of a kind. Amounts are decimals, so that a sum doesn't depend on the order of rows."""
    return _SQL_TYPES.get(kind.type, "varchar")


def _as_arrow(rows: "pl.DataFrame | pa.Table") -> "pa.Table":
    return rows.to_arrow(compat_level=pl.CompatLevel.newest()) if isinstance(rows, pl.DataFrame) else rows


@dataclass
class Store:
    """`db` is the unpublished filing.duckdb.

    Its table `findings` has the columns of a Finding, so an edit can insert any number of them in SQL, by name.
    A table fails when a finding under its name is an error, or when a blocking check of it fails.
    """

    filing: Filing
    db: DuckDBPyConnection
    facts: dict[str, Mapping[str, Any]] = field(default_factory=dict)  # Of each table built so far.
    rows: dict[str, int] = field(default_factory=dict)  # Of each table of records built so far.
    progress: Callable[[str], None] = lambda text: None
    listed: int | None = None  # How many findings there were when they were last put in order.

    def __post_init__(self) -> None:
        self.db.execute(query("bookkeeping/create"))

    def run(self, name: str, **values: Any) -> None:
        """Runs sql/<name>.sql, binding to each statement the values that it names."""
        for statement in self._statements(name, values):
            self.db.execute(*statement)

    def ask(self, name: str, **values: Any) -> pl.DataFrame:
        """Runs a query as `run` does, and returns the rows of its last statement."""
        *leading, (last, bound) = self._statements(name, values)
        for statement in leading:
            self.db.execute(*statement)
        frame: pl.DataFrame = self.db.sql(last, params=bound or None).pl()
        return frame.with_columns(pl.col(pl.Decimal).cast(pl.Float64))

    def _statements(self, name: str, values: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
        """Splits a query into statements, each with its values. Any of them may name a threshold under [quality]."""
        known = {**dict(self.filing.settings.quality), **values}
        statements = self.db.extract_statements(query(name))
        return [(found.query, {key: known[key] for key in found.named_parameters}) for found in statements]

    def insert(self, table: str, rows: "pl.DataFrame | pa.Table", /, **constants: str) -> None:
        """Adds rows to a table by column name, with any `constants` as further columns of text."""
        if len(rows):
            # DuckDB finds this by its name. A registered view would hold the rows in memory until the commit.
            new_rows = _as_arrow(rows)  # noqa: F841
            columns = "".join(f", ?::varchar as {quoted(name)}" for name in constants)
            self.db.execute(
                f"insert into {quoted(table)} by name select *{columns} from new_rows", [*constants.values()]
            )

    def save(self, table: str, rows: "pl.DataFrame | pa.Table") -> None:
        """Makes a table of these rows, in place of any of that name."""
        new_rows = _as_arrow(rows)  # noqa: F841
        self.db.execute(f"create or replace table {quoted(table)} as from new_rows")

    def create(self, table: str, columns: Sequence[Column]) -> None:
        """Makes an empty table with these columns."""
        typed = ", ".join(f"{quoted(column.name)} {sql_type(column.kind)}" for column in columns)
        self.db.execute(f"create or replace table {quoted(table)} ({typed})")

    def report(self, findings: Iterable[Finding]) -> None:
        """Adds findings to the run's own."""
        self.insert("findings", findings_frame(findings))
