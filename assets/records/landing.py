"""Lands an extract's files in a raw table, a batch at a time. Every row keeps its file and its line."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, TypeVar

import polars as pl

from checks.edits import settle_faults
from ratebureau.columns import VERBATIM, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, Finding
from ratebureau.reading.files import carrier_of, each_file
from ratebureau.reading.reader import Batch, read_batches
from ratebureau.reading.source import FILE, MOST_FAULTY_ROWS, ROW, Source
from ratebureau.store import Store

PLACE = (Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
ALL_ROWS_LANDED = "all_rows_landed"

# Four of DuckDB's row groups, so that it compresses a load on several cores. More would only take memory.
_LOAD_ROWS = 490_000
_FAULTY_IN_ANY_FILE = 1_000  # So that one carrier's flood doesn't cost the next its list.

Load = TypeVar("Load")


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


def raw_table(extract: Extract) -> Records:
    return Records(
        title=f"{extract.title}, as received",
        description=extract.description,
        source=extract.name,
        columns=[*PLACE, *extract.columns],
        build=partial(_land, extract),
        checks={ALL_ROWS_LANDED: True},
        settings=_settings,
    )


def _settings(settings: Settings) -> list[Any]:
    return [settings.reading.model_dump(), settings.quality.set_aside_share, settings.effective_date.year]


def _land(extract: Extract, store: Store, table: Query) -> Built:
    store.create(table.name, table.columns)
    rows_read, headings = 0, set[str]()
    refusals: list[Finding] = []
    filing, paths = store.filing, store.filing.inputs[extract.name]
    # A row takes a byte or more, so a file is never given up on while its faulty rows might yet be set aside.
    most_rows = sum(path.stat().st_size for path in paths if path.is_file())
    most_faulty = MOST_FAULTY_ROWS + int(most_rows * filing.settings.quality.set_aside_share)
    batches = each_file(filing, extract.name, extract.columns, _Files(most_faulty).batches, refusals)
    for load in read_ahead(_loads(batches)):
        _store(store, table, extract, load)
        rows_read += sum(batch.rows_read for batch in load)
        headings.update(*(batch.headings for batch in load))
        store.progress(f"{table.title}: {rows_read:,} rows")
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

    def batches(self, source: Source) -> Iterator[Batch]:
        """A warning about a whole file is its carrier's too."""
        is_unowned = (pl.col("carrier") == "") & (pl.col("severity") != "note")
        carrier = cache(partial(carrier_of, source))
        for batch in read_batches(replace(source, most_faulty=max(_FAULTY_IN_ANY_FILE, self.most_faulty))):
            self.most_faulty -= batch.faulty.height
            findings = batch.findings
            if findings.height and findings.select(is_unowned.any()).item():
                owner = pl.when(is_unowned).then(pl.lit(carrier())).otherwise("carrier")
                findings = findings.with_columns(carrier=owner)
            yield replace(batch, findings=findings)


def _loads(batches: Iterator[Batch]) -> Iterator[list[Batch]]:
    load: list[Batch] = []
    rows = 0
    for batch in batches:
        load.append(batch)
        if (rows := rows + batch.rows_read) >= _LOAD_ROWS:
            yield load
            load, rows = [], 0
    if load:
        yield load


def _store(store: Store, table: Query, extract: Extract, load: list[Batch]) -> None:
    files = pl.Enum(sorted({batch.file for batch in load}))
    if sound := [batch.sound.with_columns(pl.lit(batch.file, files).alias(FILE)) for batch in load if batch.rows_read]:
        store.insert(table.name, pl.concat(sound, rechunk=False))
    for batch in (batch for batch in load if batch.findings.height):
        faulty = batch.faulty.select(ROW, dollars=pl.sum_horizontal(extract.dollars))
        store.insert("set_aside", faulty, table=table.name, source_file=batch.file)
        # A row's dollars go with only one of its faults, so that they add up.
        is_first = (pl.col("severity") == "error") & pl.struct("row", "severity").is_first_distinct()
        at_stake = pl.when(is_first & (pl.col("dollars_right") != 0)).then(pl.col("dollars_right").abs())
        findings = batch.findings.join(faulty, left_on="row", right_on=ROW, how="left")
        findings = findings.with_columns(dollars=pl.coalesce("dollars", at_stake))
        store.insert("findings", findings.drop("table", "dollars_right"), table=table.name)


def read_ahead(loads: Iterator[Load]) -> Iterator[Load]:
    """Reads the next load while DuckDB takes this one."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, loads, None)
        while (load := coming.result()) is not None:
            coming = pool.submit(next, loads, None)
            yield load
