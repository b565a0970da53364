"""Builds and checks each of a filing's tables in its unpublished database."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from assets import catalog
from assets.calculation import Worked, work_out
from checks.schemas import SCHEMA, check_records
from pipelines.build.plan import Plan
from pipelines.build.reuse import Queried, Reuse
from ratebureau.exhibits.frames import plain_rows, to_frame
from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Exhibit, Input, Query, Records, Report, Summary, Table, options
from ratebureau.findings import CheckResult, FilingError
from ratebureau.reading.small_tables import Spellings, read_input
from ratebureau.storage.store import Store


@dataclass
class Step:
    """What became of one table."""

    table: Table
    failed: bool = False  # Itself, or because something that it reads did.
    reused: bool = False
    rows: int = 0
    seconds: float = 0.0
    version: str = ""  # Changes when the table's content may have.
    checks: list[CheckResult] = field(default_factory=list)
    facts: Mapping[str, Any] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        """Says how the table came to be, such as "Reused from the last run: 1,200 rows in 0.03 s"."""
        if isinstance(self.table, Report):
            return f"Wrote {self.table.file} in {self.seconds:.2f} s"
        verb = "Reused from the last run" if self.reused else "Read" if isinstance(self.table, Input) else "Built"
        return f"{verb}: {self.rows:,} row{'s' * (self.rows != 1)} in {self.seconds:.2f} s"


@dataclass
class Builder:
    """Builds a plan's tables one at a time, and keeps what became of each."""

    plan: Plan
    store: Store
    reuse: Reuse
    steps: dict[str, Step] = field(default_factory=dict)
    sheets: dict[str, Sheet] = field(default_factory=dict)
    spellings: Spellings = field(default_factory=Spellings)
    left_empty: set[str] = field(default_factory=set)  # Tables that are read, and that the filing doesn't have.

    def build(self, table: Table) -> None:
        """Builds and checks one table, unless a table that it reads has failed. All that it reads comes first."""
        began = time.perf_counter()
        upstream = {name: self.steps[name] for name in self.plan.reads(table) if name in self.steps}
        # While data is missing, an exhibit could only add faults that follow from that.
        waits = isinstance(table, Exhibit) and bool(self.plan.waiting_for)
        step = self.steps[table.name] = Step(table, failed=waits or any(other.failed for other in upstream.values()))
        if step.failed and not (isinstance(table, Records) and table.edits_faulty_tables and self._has_records(table)):
            return
        try:
            if isinstance(table, Query):
                versions = {name: other.version for name, other in upstream.items()}
                step.version = self.reuse.version_of_query(table, versions)
                self._from_records(step, table)
            else:
                self._add_sheet(step, self._supplied(table) if isinstance(table, Input) else None)
        except FilingError as error:
            self._record(step, Worked.refused(table, error))
        step.seconds = time.perf_counter() - began

    def _has_records(self, table: Records) -> bool:
        """Tells whether each table that this one needs is in the database, even with faults."""
        needs = map(options, table.needs)
        return all(any(name in self.store.facts for name in names) for names in needs)

    def _supplied(self, table: Input) -> Sheet:
        """Reads a small table from its file under inputs/."""
        sheet, warnings = read_input(self.plan.filing, table, self.spellings)
        self.store.report(warnings)
        return sheet

    def _add_sheet(self, step: Step, given: Sheet | None) -> None:
        """Works out and checks a small table, and stores it. `given` holds the rows of one that is supplied or
        summed.
        """
        table = step.table
        worked = work_out(table, self.plan.filing.settings, self.sheets, given)
        self._record(step, worked)
        if sheet := worked.sheet:
            self.sheets[table.name] = sheet
            # A summary keeps the version of its records, as a query may read the views behind it.
            step.rows, step.version = len(sheet.rows), step.version or self.reuse.version_of_sheet(sheet)
            if not step.failed:
                if not isinstance(table, Summary):
                    self.store.save(table.name, to_frame(sheet))
                self.store.facts[table.name] = step.facts
        elif not worked.failed:  # It is omitted.
            del self.steps[table.name]

    def _record(self, step: Step, worked: Worked) -> None:
        """Adds a small table's checks to its step, and its findings to the run's."""
        self.store.report(worked.findings)
        step.checks = [*worked.checks, *step.checks]
        step.failed |= worked.failed

    def _from_records(self, step: Step, table: Query) -> None:
        """Builds a table in DuckDB, or copies it from the last run. A summary then becomes a sheet too."""
        for name in catalog.reads(table.name):
            if name not in self.store.facts and name not in self.left_empty:
                self.store.create(name, catalog.tables()[name].all_columns)
                self.left_empty.add(name)
        build = partial(self._query, step, table)
        queried, step.reused = self.reuse.copy_or_build(self.store.db, table.name, step.version, build)
        step.checks, step.facts, step.rows = list(queried.checks), queried.facts, queried.rows
        if isinstance(table, Records):
            self.store.rows[table.name], self.store.facts[table.name] = step.rows, step.facts
        elif not step.failed:
            rows = in_order(table.keys, plain_rows(self.store.db.table(table.name).pl()))
            self._add_sheet(step, table.sheet("summed", table.columns, rows))

    def _query(self, step: Step, table: Query) -> Queried:
        """Runs a table's build and checks its records. The step fails on an error, or on a check that blocks."""
        built, rows = table.build(self.store, table), 0
        checks = list(built.checks)
        errors = self.store.ask("bookkeeping/error_count", table=table.name).item()
        if isinstance(table, Records):
            schema, findings, rows = check_records(table, self.store)
            self.store.report(findings)
            checks.insert(0, CheckResult(SCHEMA, False, f"Faults: {errors:,}") if errors else schema)
        blocking = [SCHEMA, *(name for name, blocks in table.checks.items() if blocks)]
        step.failed |= bool(errors) or any(not check.passed and check.name in blocking for check in checks)
        return Queried(checks, built.facts, rows)
