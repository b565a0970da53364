"""Lands WCSTAT files in a raw table. The faults of a record land with it, to be judged with its unit."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from assets.records.landing import ALL_ROWS_LANDED
from ratebureau.exhibits.tables import Built, Query
from ratebureau.filing.folder import Filing
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.reading.files import each_file
from ratebureau.reading.read_ahead import read_ahead
from ratebureau.reading.source import Source
from ratebureau.storage.loading import loading
from ratebureau.storage.store import Store
from ratebureau.wcstat.file_totals import WRONG_FILE_TOTAL
from ratebureau.wcstat.layout import Layout, layout
from ratebureau.wcstat.reader import Block, read_wcstat, sender
from ratebureau.wcstat.tables import FAULTS, RECORDS, TABLES

SOURCE = "wcstat"


def land(store: Store, table: Query, state: int) -> Built:
    """Lands every file's records, and reports the faults of whole files."""
    files = _Files(store.filing, layout(store.db.table("wcstat_layout").pl().to_dicts()), state)
    for name, columns in TABLES.items():
        store.create(name, columns)
    with loading(store, RECORDS) as add:
        for block in read_ahead(files.blocks(), 4):
            add(block.records, block.file)
            store.insert(FAULTS, block.faults, source_file=block.file)
            store.progress(f"{table.title}: {files.rows_read:,} rows")
    store.report(replace(found, table=table.name) for found in dict.fromkeys(files.refusals))
    landed = store.ask(table.sql).item()
    check = CheckResult(
        ALL_ROWS_LANDED, files.rows_read == landed, f"{files.rows_read:,} rows read = {landed:,} landed"
    )
    broken = {found.file for found in files.refusals if found.edit != WRONG_FILE_TOTAL}
    facts = {
        "rows_read": files.rows_read,
        "files": len(store.filing.inputs[SOURCE]),
        "broken_files": sorted(broken),
        "refused_carriers": sorted({found.carrier for found in files.refusals if found.file in broken}),
    }
    return Built([check], facts)


@dataclass
class _Files:
    """Reads a filing's WCSTAT files in the order of their names, and keeps each refusal under its carrier."""

    filing: Filing
    layout: Layout
    state: int
    rows_read: int = 0
    last_part: int = 0
    refusals: list[Finding] = field(default_factory=list)

    def blocks(self) -> Iterator[Block]:
        yield from each_file(self.filing, SOURCE, (), self._read, self.refusals)
        # A file may be refused before it is read, as one that was delivered twice is.
        for at, found in enumerate(self.refusals):
            if found.file and not found.carrier:
                source = Source(self.filing.folder / found.file, found.file, SOURCE, ())
                self.refusals[at] = replace(found, carrier=sender(source, self.layout))

    def _read(self, source: Source) -> Iterator[Block]:
        # Where records may be set aside, only the whole extract shows whether too many are.
        most_faulty = sys.maxsize if self.filing.settings.quality.set_aside_share else source.most_faulty
        try:
            for block in read_wcstat(replace(source, most_faulty=most_faulty), self.layout, self.state, self.last_part):
                self.last_part = block.last_part
                self.rows_read += block.lines
                yield block
        except FilingError as error:
            carrier = sender(source, self.layout)
            raise FilingError(*(replace(found, carrier=carrier) for found in error.findings)) from None
