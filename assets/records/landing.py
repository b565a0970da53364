"""Lands an extract's files in a raw table, a batch at a time. Every row keeps its file and its line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import polars as pl

from checks.edits import settle_faults
from ratebureau.columns import VERBATIM, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, Finding
from ratebureau.reading.files import carrier_of, each_file
from ratebureau.reading.read_ahead import read_ahead
from ratebureau.reading.reader import Batch, read_batches
from ratebureau.reading.source import FILE, MOST_FAULTY_ROWS, ROW, Source
from ratebureau.storage.loading import loading
from ratebureau.storage.store import Store

PLACE = (Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
PLACE_KEY = (FILE, ROW)
ALL_ROWS_LANDED = "all_rows_landed"

_FAULTY_IN_ANY_FILE = 1_000  # So that one carrier's flood doesn't cost the next its list.


@dataclass(frozen=True)
class Extract:
    """Describes one kind of record that carriers send."""

    name: str  # Under inputs/.
    title: str
    description: str
    columns: Sequence[Column]
    dollars: Sequence[str]  # The columns that add up to a record's size.
    key: Sequence[str] = ()  # No two records share it.
    may_be_empty: bool = False


def raw_table(extract: Extract) -> Records:
    """Declares the table that holds an extract's rows as they were received."""
    return Records(
        title=f"{extract.title}, as received",
        description=extract.description,
        source=extract.name,
        columns=[*PLACE, *extract.columns],
        build=partial(_land, extract),
        checks={ALL_ROWS_LANDED: True},
        settings=_settings,
        unique=PLACE_KEY,
    )


def _settings(settings: Settings) -> list[Any]:
    """Lists the settings that the landed rows depend on."""
    reading = settings.reading.model_dump()
    return [reading, settings.quality.set_aside_share, settings.effective_date.year, settings.state]


def _land(extract: Extract, store: Store, table: Query) -> Built:
    """Reads an extract's files into its raw table, and checks that each row was landed or set aside."""
    refusals: list[Finding] = []
    filing, paths = store.filing, store.filing.inputs[extract.name]
    # A row takes a byte or more, so a file is never given up on while its faulty rows might yet be set aside.
    most_faulty = MOST_FAULTY_ROWS + int(filing.size_of(extract.name) * filing.settings.quality.set_aside_share)
    files = _Files(most_faulty, extract.key)
    store.create(table.name, table.columns)
    with loading(store, table.name) as land:
        for batch in read_ahead(each_file(filing, extract.name, extract.columns, files.batches, refusals), 4):
            land(batch.sound, batch.file)
            if batch.findings.height:
                _report(store, table, extract, batch)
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
    """Counts the rows and collects the headings of an extract's files as they are read."""

    most_faulty: int  # Of the rows still to come, in all files.
    key: Sequence[str]
    rows_read: int = 0
    headings: set[str] = field(default_factory=set)

    def batches(self, source: Source) -> Iterator[Batch]:
        """Reads a file, counting its rows. A warning about the whole file is given its carrier."""
        is_unowned = (pl.col("carrier") == "") & (pl.col("severity") != "note")
        carrier, most_faulty = cache(partial(carrier_of, source)), max(_FAULTY_IN_ANY_FILE, self.most_faulty)
        for batch in read_batches(replace(source, key=self.key, most_faulty=most_faulty)):
            self.most_faulty -= batch.faulty.height
            self.rows_read += batch.rows_read
            self.headings.update(batch.headings)
            if batch.findings.select(is_unowned.any()).item():
                owner = pl.when(is_unowned).then(pl.lit(carrier())).otherwise("carrier")
                batch = replace(batch, findings=batch.findings.with_columns(carrier=owner))
            yield batch


def _report(store: Store, table: Query, extract: Extract, batch: Batch) -> None:
    """Stores a batch's findings and its faulty rows, with the dollars at stake."""
    faulty = batch.faulty.select(ROW, dollars=pl.sum_horizontal(extract.dollars))
    store.insert("set_aside", faulty, table=table.name, source_file=batch.file)
    # A row's dollars go with only one of its faults, so that they add up.
    is_first = (pl.col("severity") == "error") & pl.struct("row", "severity").is_first_distinct()
    at_stake = pl.when(is_first & (pl.col("dollars_right") != 0)).then(pl.col("dollars_right").abs())
    findings = batch.findings.join(faulty, left_on="row", right_on=ROW, how="left")
    findings = findings.with_columns(dollars=pl.coalesce("dollars", at_stake))
    store.insert("findings", findings.drop("table", "dollars_right"), table=table.name)
