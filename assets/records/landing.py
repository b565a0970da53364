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
from ratebureau.filing.folder import Filing
from ratebureau.filing.hashing import sha256_of
from ratebureau.filing.settings import Settings
from ratebureau.findings import CheckResult, FilingError, Finding
from ratebureau.reading.reader import Batch, read_batches
from ratebureau.reading.source import FILE, ROW, Source
from ratebureau.store import Store

PLACE = (Column(FILE, "File", VERBATIM), Column(ROW, "Row in the file", WHOLE))
ALL_ROWS_LANDED = "all_rows_landed"

# Four of DuckDB's row groups, so that it compresses a load on several cores. More would only take memory.
_LOAD_ROWS = 490_000

Reader = Callable[[Source], Iterator[Batch]]
Read = Callable[[Store], Reader]
Load = list[tuple[str, Batch]]  # Batches, each with its file.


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
    read: Read = lambda store: read_batches,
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


def _land(extract: Extract, read: Read, store: Store, table: Query) -> Built:
    store.create(table.name, table.columns)
    rows_read, headings = 0, set[str]()
    refusals: list[Finding] = []
    paths = store.filing.inputs[extract.name]
    loads = _loads(_batches(extract, read(store), store.filing, refusals))
    for load in _read_ahead(loads):
        _store(store, table, extract, load)
        rows_read += sum(batch.rows_read for _, batch in load)
        headings.update(*(batch.headings for _, batch in load))
        store.progress(f"{table.title}: {rows_read:,} rows")
    set_aside = settle_faults(store, table.name, rows_read)
    if not rows_read and not refusals and not extract.may_be_empty:
        file = store.filing.relative(paths[0])
        refusals.append(Finding("error", "empty extract", "The extract has no records.", "Add them.", file=file))
    store.report(replace(found, table=table.name) for found in dict.fromkeys(refusals))
    landed = store.db.table(table.name).count("*").pl().item()
    summary = f"{rows_read:,} rows read = {landed:,} landed + {set_aside:,} set aside"
    facts = {"rows_read": rows_read, "set_aside": set_aside, "headings": sorted(headings), "files": len(paths)}
    return Built([CheckResult(ALL_ROWS_LANDED, rows_read == landed + set_aside, summary)], facts)


def _batches(extract: Extract, read: Reader, filing: Filing, refusals: list[Finding]) -> Iterator[tuple[str, Batch]]:
    for path, twin in _with_twins(filing.inputs[extract.name]):
        try:
            source = Source.of(filing, path, extract.name, extract.columns)
            if twin:
                message = f"This is the same file as {filing.relative(twin)}."
                raise source.refusal("file delivered twice", message, "Remove one of them.")
            yield from ((source.file, batch) for batch in read(source))
        except FilingError as error:
            refusals.extend(error.findings)


def _loads(batches: Iterator[tuple[str, Batch]]) -> Iterator[Load]:
    load: Load = []
    for file, batch in batches:
        load.append((file, batch))
        if sum(batch.rows_read for _, batch in load) >= _LOAD_ROWS:
            yield load
            load = []
    if load:
        yield load


def _store(store: Store, table: Query, extract: Extract, load: Load) -> None:
    files = pl.Enum(sorted({file for file, _ in load}))
    sound = [batch.sound.with_columns(pl.lit(file, files).alias(FILE)) for file, batch in load]
    store.insert(table.name, pl.concat(sound, rechunk=False))
    for file, batch in load:
        faulty = batch.faulty.select(ROW, dollars=pl.sum_horizontal(extract.dollars))
        store.insert("set_aside", faulty, table=table.name, source_file=file)
        store.insert("findings", batch.findings.drop("table"), table=table.name)


def _with_twins(paths: Sequence[Path]) -> Iterator[tuple[Path, Path | None]]:
    """Each file, with an earlier one that has the same content. A header alone may well be repeated."""
    sizes = [path.stat().st_size for path in paths]
    firsts: dict[str, Path] = {}
    for path, size in zip(paths, sizes, strict=True):
        is_suspect = sizes.count(size) > 1 and (size > 10_000 or len(path.read_bytes().strip().splitlines()) > 1)
        first = firsts.setdefault(sha256_of(path), path) if is_suspect else path
        yield path, None if first == path else first


def _read_ahead(loads: Iterator[Load]) -> Iterator[Load]:
    """Reads the next load while DuckDB takes this one."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, loads, None)
        while (load := coming.result()) is not None:
            coming = pool.submit(next, loads, None)
            yield load
