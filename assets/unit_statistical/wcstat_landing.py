"""Lands WCSTAT files in their narrow tables. Faults of a record land with it, to be judged with its unit."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from assets.records.landing import ALL_ROWS_LANDED
from assets.unit_statistical.extracts import CODED, IDENTIFIERS
from checks.schemas import SCHEMA, check_records
from ratebureau.exhibits.tables import Built, Query
from ratebureau.filing.folder import Filing
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.reading.files import each_file
from ratebureau.reading.source import Source
from ratebureau.record_tables import RecordTable, load
from ratebureau.storage.store import Store
from ratebureau.wcstat.layout import Layout, layout
from ratebureau.wcstat.parts import Block
from ratebureau.wcstat.reader import WRONG_FILE_TOTAL, read_wcstat, sender
from ratebureau.wcstat.tables import FAULTS, TABLES

SOURCE = "wcstat"
_CODED = (*CODED, "previous_carrier", "correction_type", "replacement")


def land(store: Store, table: Query, state: int) -> Built:
    files = _Files(store.filing, layout(store.db.table("wcstat_layout").pl().to_dicts()), state)
    tables = [RecordTable(name, own, () if name == FAULTS else _CODED, IDENTIFIERS) for name, own in TABLES.items()]
    for _ in load(store, tables, (block.rows for block in files.blocks())):
        store.progress(f"{table.title}: {files.rows_read:,} rows")
    store.report(replace(found, table=table.name) for found in dict.fromkeys(files.refusals))
    if broken := [found.file for found in files.refusals if found.edit != WRONG_FILE_TOTAL]:
        store.run("wcstat/cut_short", files=broken)
    landed = store.ask(table.sql).item()
    summary = f"{files.rows_read:,} rows read = {landed:,} landed"
    checks = [
        schema_check(store, table, [own for own in tables if own.coded], landed),
        CheckResult(ALL_ROWS_LANDED, files.rows_read == landed, summary),
    ]
    facts = {
        "rows_read": files.rows_read,
        "files": len(store.filing.inputs[SOURCE]),
        "refused_carriers": sorted({found.carrier for found in files.refusals if found.file in broken}),
    }
    return Built(checks, facts, landed)


def schema_check(store: Store, table: Query, stored_in: Sequence[RecordTable], rows: int) -> CheckResult:
    """Checks a view's columns where they are stored, as joining them first would cost more than landing them."""
    if errors := store.ask("bookkeeping/error_count", table=table.name).item():
        return CheckResult(SCHEMA, False, f"Faults: {errors:,}")
    for own in stored_in:
        held = [column for column in own.columns if column.name in {c.name for c in table.columns}]
        check, findings, _ = check_records(replace(table, name=own.name, columns=held, keyed=own.keyed), store)
        if not check.passed:
            store.report(replace(found, table=table.name) for found in findings)
            return check
    return CheckResult(SCHEMA, True, f"Types, keys, ranges and identities hold for {rows:,} rows")


@dataclass
class _Files:
    filing: Filing
    layout: Layout
    state: int
    rows_read: int = 0
    parts: int = 0
    refusals: list[Finding] = field(default_factory=list)

    def blocks(self) -> Iterator[Block]:
        yield from each_file(self.filing, SOURCE, (), self._read, self.refusals)
        # A file may be refused before it is read, as one that was delivered twice is.
        for at, found in enumerate(self.refusals):
            source = Source(self.filing.folder / found.file, found.file, SOURCE, ())
            self.refusals[at] = replace(found, carrier=found.carrier or sender(source, self.layout))

    def _read(self, source: Source) -> Iterator[Block]:
        # Where records may be set aside, only the whole extract shows whether too many are.
        most_faulty = sys.maxsize if self.filing.settings.quality.set_aside_share else source.most_faulty
        try:
            for block in read_wcstat(replace(source, most_faulty=most_faulty), self.layout, self.state, self.parts):
                self.parts += block.parts
                self.rows_read += len(block.lines)
                yield block
        except FilingError as error:
            carrier = sender(source, self.layout)
            raise FilingError(*(replace(found, carrier=carrier) for found in error.findings)) from None
