"""What a table needs while it is being built from records."""

from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass, field, fields

import polars as pl
from duckdb import DuckDBPyConnection

from ratebureau.filing.folder import Filing
from ratebureau.findings import Finding

FINDING_SCHEMA = pl.Schema({f.name: pl.Int64 if f.name == "row" else pl.String for f in fields(Finding)})


@dataclass
class Workbench:
    """`db` is the unpublished filing.duckdb.

    Its table `findings` has the columns of a Finding, so an edit can insert any number of them in SQL.
    A table fails when a finding under its name is an error, or when a blocking check of it fails.
    """

    filing: Filing
    db: DuckDBPyConnection
    held: set[str] = field(default_factory=set)  # The tables built so far in this run.
    progress: Callable[[str], None] = lambda text: None

    def __post_init__(self) -> None:
        self.db.register("no_findings", pl.DataFrame(schema=FINDING_SCHEMA))
        self.db.execute("create table if not exists findings as from no_findings")
        self.db.unregister("no_findings")

    def report(self, findings: Iterable[Finding] | pl.DataFrame) -> None:
        if not isinstance(findings, pl.DataFrame):
            findings = pl.DataFrame([astuple(found) for found in findings], FINDING_SCHEMA, orient="row")
        if findings.height:
            self.db.register("new_findings", findings)
            self.db.execute("insert into findings by name from new_findings")
            self.db.unregister("new_findings")
