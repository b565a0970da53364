"""Lands an extract's files in a raw table, a batch at a time. Every row keeps its file and its line."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from checks.edits import settle_faults
from ratebureau.columns import VERBATIM, WHOLE, Column
from ratebureau.exhibits.tables import Built, Query, Records
from ratebureau.filing.hashing import sha256_of
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.reading.reader import Batch, read_batches
from ratebureau.reading.source import FILE, ROW, Source
from ratebureau.workbench import Workbench

PLACE = (Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
ALL_ROWS_LANDED = "all_rows_landed"

Read = Callable[[Workbench, Source], Iterator[Batch]]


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


def raw_table(
    extract: Extract,
    read: Read = lambda bench, source: read_batches(source),
    more_settings: Callable[[Settings], Any] = lambda settings: None,
) -> Records:
    return Records(
        title=f"{extract.title}, as received",
        description=extract.description,
        source=extract.name,
        columns=[*PLACE, *extract.columns],
        build=partial(_land, extract, read),
        checks={ALL_ROWS_LANDED: True},
        settings=lambda settings: [*_settings(settings), more_settings(settings)],
    )


def _settings(settings: Settings) -> list[Any]:
    return [settings.reading.model_dump(), settings.quality.set_aside_share, settings.effective_date.year]


def _land(extract: Extract, read: Read, bench: Workbench, table: Query) -> Built:
    bench.create(table.name, table.columns)
    rows_read, headings = 0, set[str]()
    refusals: list[Finding] = []
    paths = bench.filing.inputs[extract.name]
    # One transaction, so that the rows go straight to the file and not first to a log.
    bench.db.begin()
    for path, twin in _with_twins(paths):
        try:
            source = Source.of(bench.filing, path, extract.name, extract.columns)
            if twin:
                message = f"This is the same file as {bench.filing.relative(twin)}."
                raise source.refusal("file delivered twice", message, "Remove one of them.")
            for batch in _read_ahead(read(bench, source)):
                _store(bench, table, extract, source, batch)
                rows_read, headings = rows_read + batch.rows_read, headings | set(batch.headings)
                bench.progress(f"{table.title}: {rows_read:,} rows")
        except FilingError as error:
            refusals += error.findings
    bench.db.commit()
    set_aside = settle_faults(bench, table.name, rows_read)
    if not rows_read and not refusals and not extract.may_be_empty:
        refusals.append(source.finding("error", "empty extract", "The extract has no records.", "Add them."))
    bench.report(replace(found, table=table.name) for found in dict.fromkeys(refusals))
    landed = bench.db.table(table.name).count("*").pl().item()
    summary = f"{rows_read:,} rows read = {landed:,} landed + {set_aside:,} set aside"
    facts = {
        "rows_read": rows_read,
        "set_aside": set_aside,
        "headings": sorted(headings),
        "files": len(paths),
    }
    return Built([CheckResult(ALL_ROWS_LANDED, rows_read == landed + set_aside, summary)], facts)


def _store(bench: Workbench, table: Query, extract: Extract, source: Source, batch: Batch) -> None:
    bench.insert(table.name, batch.sound, source_file=source.file)
    faulty = batch.faulty.select(ROW, dollars=pl.sum_horizontal(extract.dollars))
    bench.insert("set_aside", faulty, table=table.name, source_file=source.file)
    bench.insert("findings", batch.findings.drop("table"), table=table.name)


def _with_twins(paths: Sequence[Path]) -> Iterator[tuple[Path, Path | None]]:
    """Each file, with an earlier one that has the same content. A header alone may well be repeated."""
    sizes = [path.stat().st_size for path in paths]
    firsts: dict[str, Path] = {}
    for path, size in zip(paths, sizes, strict=True):
        is_suspect = sizes.count(size) > 1 and (size > 10_000 or len(path.read_bytes().strip().splitlines()) > 1)
        first = firsts.setdefault(sha256_of(path), path) if is_suspect else path
        yield path, None if first == path else first


def _read_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Reads the next batch while DuckDB takes this one."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = pool.submit(next, batches, None)
            yield batch
