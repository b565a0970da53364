"""Lands an extract's files in a raw table, a batch at a time. Every row keeps its file and its line."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import polars as pl
import pyarrow as pa

from checks.edits import settle_faults
from ratebureau.arrays import repeated
from ratebureau.columns import VERBATIM, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, Finding
from ratebureau.reading.files import carrier_of, each_file
from ratebureau.reading.reader import Batch, read_batches
from ratebureau.reading.source import FILE, MOST_FAULTY_ROWS, ROW, Source
from ratebureau.record_tables import RecordTable, load
from ratebureau.storage.store import Store

PLACE = (Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
ALL_ROWS_LANDED = "all_rows_landed"

_FAULTY_IN_ANY_FILE = 1_000  # So that one carrier's flood doesn't cost the next its list.


@dataclass(frozen=True)
class Extract:
    """One kind of record that carriers send."""

    name: str  # Under inputs/.
    title: str
    description: str
    columns: Sequence[Column]
    dollars: Sequence[str]  # The columns that add up to a record's size.
    key: Sequence[str] = ()  # No two records share it.
    may_be_empty: bool = False
    coded: Sequence[str] = ()  # Of a large extract, the text columns that have few values.
    identifiers: Sequence[str] = ()  # And those that name a policy, a claim or a risk.

    @property
    def keyed(self) -> list[str]:
        return [c.name for c in (*PLACE, *self.columns) if c.name in (*self.coded, *self.identifiers)]


def raw_table(extract: Extract) -> Records:
    return Records(
        title=f"{extract.title}, as received",
        description=extract.description,
        source=extract.name,
        columns=[*PLACE, *extract.columns],
        build=partial(_land, extract),
        checks={ALL_ROWS_LANDED: True},
        settings=_settings,
        keyed=extract.keyed,
    )


def _settings(settings: Settings) -> list[Any]:
    return [settings.reading.model_dump(), settings.quality.set_aside_share, settings.effective_date.year]


def _land(extract: Extract, store: Store, table: Query) -> Built:
    refusals: list[Finding] = []
    filing, paths = store.filing, store.filing.inputs[extract.name]
    # A row takes a byte or more, so a file is never given up on while its faulty rows might yet be set aside.
    most_faulty = MOST_FAULTY_ROWS + int(filing.size_of(extract.name) * filing.settings.quality.set_aside_share)
    files = _Files(most_faulty)
    sound = ({table.name: rows} for rows in each_file(filing, extract.name, extract.columns, files.rows, refusals))
    for _ in load(store, [RecordTable(table.name, table.columns, extract.coded, extract.identifiers)], sound):
        while files.with_findings:
            _report(store, table, extract, files.with_findings.popleft())
        store.progress(f"{table.title}: {files.rows_read:,} rows")
    rows_read, headings = files.rows_read, files.headings
    set_aside = settle_faults(store, table.name, rows_read)
    if not rows_read and not refusals and not extract.may_be_empty:
        file = filing.relative(paths[0])
        refusals.append(Finding("error", "empty extract", "The extract has no records.", "Add them.", file=file))
    store.report(replace(found, table=table.name) for found in dict.fromkeys(refusals))
    landed = store.db.table(table.name).count("*").pl().item()
    summary = f"{rows_read:,} rows read = {landed:,} landed + {set_aside:,} set aside"
    facts = {"rows_read": rows_read, "set_aside": set_aside, "headings": sorted(headings), "files": len(paths)}
    return Built([CheckResult(ALL_ROWS_LANDED, rows_read == landed + set_aside, summary)], facts)


@dataclass
class _Files:
    most_faulty: int  # Of the rows still to come, in all files.
    rows_read: int = 0
    headings: set[str] = field(default_factory=set)
    with_findings: deque[Batch] = field(default_factory=deque)  # For the thread that has the database.

    def rows(self, source: Source) -> Iterator[pa.Table]:
        """The sound ones. A warning about a whole file is its carrier's too."""
        is_unowned = (pl.col("carrier") == "") & (pl.col("severity") != "note")
        carrier = cache(partial(carrier_of, source))
        for batch in read_batches(replace(source, most_faulty=max(_FAULTY_IN_ANY_FILE, self.most_faulty))):
            self.most_faulty -= batch.faulty.height
            self.rows_read += batch.rows_read
            self.headings.update(batch.headings)
            if (findings := batch.findings).height:
                if findings.select(is_unowned.any()).item():
                    owner = pl.when(is_unowned).then(pl.lit(carrier())).otherwise("carrier")
                    findings = findings.with_columns(carrier=owner)
                self.with_findings.append(replace(batch, sound=batch.sound.clear(), findings=findings))
            if batch.sound.height:
                rows = batch.sound.to_arrow(compat_level=pl.CompatLevel.newest())
                yield rows.append_column(FILE, repeated(batch.file, len(rows)))


def _report(store: Store, table: Query, extract: Extract, batch: Batch) -> None:
    faulty = batch.faulty.select(ROW, dollars=pl.sum_horizontal(extract.dollars))
    store.insert("set_aside", faulty, table=table.name, source_file=batch.file)
    # A row's dollars go with only one of its faults, so that they add up.
    is_first = (pl.col("severity") == "error") & pl.struct("row", "severity").is_first_distinct()
    at_stake = pl.when(is_first & (pl.col("dollars_right") != 0)).then(pl.col("dollars_right").abs())
    findings = batch.findings.join(faulty, left_on="row", right_on=ROW, how="left")
    findings = findings.with_columns(dollars=pl.coalesce("dollars", at_stake))
    store.insert("findings", findings.drop("table", "dollars_right"), table=table.name)
