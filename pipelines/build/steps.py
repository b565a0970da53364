"""Builds and checks each of a filing's tables in its unpublished database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from threading import Lock
from typing import Any

from assets import catalog
from assets.calculation import Worked, work_out
from checks import expectations
from checks.schemas import SCHEMA, check_records
from pipelines.build.plan import Plan
from pipelines.build.reuse import Reuse, Version
from ratebureau.exhibits.frames import plain_rows, to_frame
from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Exhibit, Input, Query, Records, Summary, Table
from ratebureau.filing.hashing import digest
from ratebureau.findings import CheckResult, FilingError
from ratebureau.reading.small_tables import Spellings, read_input
from ratebureau.record_tables import create_empty
from ratebureau.storage.store import Store

_ONE_LANE_AT_A_TIME = Lock()


@dataclass
class Step:
    """What became of one table."""

    table: Table
    failed: bool = False  # Itself, or because something that it reads did.
    reused: bool = False
    rows: int = 0
    version: Version = str  # Changes when the table's content may have.
    checks: list[CheckResult] = field(default_factory=list)
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Builder:
    plan: Plan
    store: Store
    reuse: Reuse
    steps: dict[str, Step] = field(default_factory=dict)
    sheets: dict[str, Sheet] = field(default_factory=dict)
    spellings: Spellings = field(default_factory=Spellings)
    left_empty: set[str] = field(default_factory=set)  # Tables that are read, and that the filing doesn't have.

    def build(self, table: Table) -> None:
        upstream = [self.steps[name] for name in self.plan.reads(table) if name in self.steps]
        # While data is missing, an exhibit could only add faults that follow from that.
        waits = isinstance(table, Exhibit) and bool(self.plan.waiting_for)
        step = self.steps[table.name] = Step(table, failed=waits or any(other.failed for other in upstream))
        if step.failed and not (isinstance(table, Records) and table.edits_faulty_tables and self._has_records(table)):
            self.reuse.discard(table.name, self.store)
            return
        try:
            if isinstance(table, Query):
                self._from_records(step, table, upstream)
            else:
                self._add_sheet(step, self._supplied(table) if isinstance(table, Input) else None)
        except FilingError as error:
            self._record(step, Worked.refused(table, error))

    def put_in_order(self) -> None:
        """That of the plan, whichever was built first."""
        for name in self.plan.tables:
            if name in self.steps:
                self.steps[name] = self.steps.pop(name)
            if name in self.sheets:
                self.sheets[name] = self.sheets.pop(name)

    def _has_records(self, table: Records) -> bool:
        needs = ([need] if isinstance(need, str) else need for need in table.needs)
        return all(any(name in self.store.facts for name in names) for names in needs)

    def _supplied(self, table: Input) -> Sheet:
        sheet, warnings = read_input(self.plan.filing, table, self.spellings)
        self.store.report(warnings)
        return sheet

    def _add_sheet(self, step: Step, given: Sheet | None) -> None:
        table = step.table
        worked = work_out(table, self.plan.filing.settings, dict(self.sheets), given)
        self._record(step, worked)
        if sheet := worked.sheet:
            self.sheets[table.name] = sheet
            step.rows, step.version = len(sheet.rows), cache(partial(digest, sheet.rows, sheet.values))
            if not step.failed:
                if not isinstance(table, Summary):
                    self.store.save(table.name, to_frame(sheet))
                self.store.facts[table.name] = step.facts
        elif not worked.failed:  # It is omitted.
            del self.steps[table.name]

    def _record(self, step: Step, worked: Worked) -> None:
        self.store.report(worked.findings)
        step.checks = [*worked.checks, *step.checks]
        step.failed |= worked.failed

    def _from_records(self, step: Step, table: Query, upstream: list[Step]) -> None:
        with _ONE_LANE_AT_A_TIME:
            for name in catalog.reads(table.name):
                if name not in self.store.facts and name not in self.left_empty:
                    absent = catalog.tables()[name]
                    keyed = absent.keyed if isinstance(absent, Query) else ()
                    create_empty(self.store, name, catalog.columns_of(absent), keyed)
                    self.left_empty.add(name)
        version = cache(lambda: self.reuse.fingerprint(table, [other.version() for other in upstream]))
        if kept := self.reuse.take(table.name, version, self.store):
            step.reused, step.checks, step.facts, step.rows = True, kept.checks, kept.facts, kept.rows
        else:
            self._query(step, table)
            if not step.failed:
                self.reuse.keep(table.name, version, step.checks, step.facts, step.rows)
        step.version = version
        if kept and table.rules:  # They are tested again below.
            self.store.run("bookkeeping/forget_rules", table=table.name, rules=[rule.message for rule in table.rules])
        if isinstance(table, Records):
            self.store.rows[table.name], self.store.facts[table.name] = step.rows, step.facts
        elif not step.failed:
            rows = in_order(table.keys, plain_rows(self.store.db.table(table.name).pl()))
            self._add_sheet(step, Sheet.of(table, "summed", table.columns, rows))

    def _query(self, step: Step, table: Query) -> None:
        if isinstance(table, Records) and table.source:  # Its profile will be tested.
            self.store.second.prepare(expectations.get_ready)
        built = table.build(self.store, table)
        step.checks, step.facts = list(built.checks), built.facts
        errors = self.store.ask("bookkeeping/error_count", table=table.name).item()
        if built.rows is not None:
            step.rows = built.rows
        elif isinstance(table, Records):
            schema, findings, step.rows = check_records(table, self.store, built.counted)
            self.store.report(findings)
            step.checks.insert(0, CheckResult(SCHEMA, False, f"Faults: {errors:,}") if errors else schema)
        blocking = [SCHEMA, *(name for name, blocks in table.checks.items() if blocks)]
        step.failed |= bool(errors) or any(not c.passed and c.name in blocking for c in step.checks)
