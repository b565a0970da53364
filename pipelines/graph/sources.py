"""Presents a filing's files and the sections of its filing.toml as the assets where lineage starts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import dagster as dg

from assets import catalog
from pipelines.workspace.awaited import Awaited
from ratebureau.exhibits.assumed import assumed_sheet
from ratebureau.exhibits.tables import Assumptions, Records
from ratebureau.filing.folder import input_files
from ratebureau.filing.hashing import Seen, digest
from ratebureau.findings import FilingError

FILINGS = dg.DynamicPartitionsDefinition(name="filings")
# The run tag. `partition_key=` sets it too, but only for a run that selects an asset.
PARTITION = "dagster/partition"
_FILES, _SECTIONS = "inputs", "filing_toml"
DATA_VERSION, ABSENT, _WAITING = "dagster/data_version", "absent", "waiting"


def source_of(name: str) -> dg.AssetKey | None:
    """Names the file or the section that a table may be read from, if there is one."""
    match catalog.inputs().get(name) or catalog.tables()[name]:
        case Assumptions(section=section):
            return dg.AssetKey([_SECTIONS, section.partition(".")[0] or "general"])
        case Records(source=source):
            return dg.AssetKey([_FILES, source]) if source else None
    return dg.AssetKey([_FILES, name]) if name in catalog.inputs() else None


@cache
def _readers() -> dict[dg.AssetKey, list[str]]:
    """Lists the tables that are read from each source."""
    readers: dict[dg.AssetKey, list[str]] = {}
    for name in catalog.tables():
        if source := source_of(name):
            readers.setdefault(source, []).append(name)
    return readers


def source_specs() -> list[dg.AssetSpec]:
    """Describes each input file and each section of filing.toml as an asset."""
    return [
        dg.AssetSpec(
            key,
            description=f"The file or folder inputs/{key.path[1]}: {catalog.tables()[names[0]].title}."
            if key.path[0] == _FILES
            else f"The {key.path[1].replace('_', ' ')} assumptions in filing.toml.",
            group_name="source_files",
            kinds={"file"},
            partitions_def=FILINGS,
        )
        for key, names in _readers().items()
    ]


def source_versions(folder: Path, files: Mapping[str, Seen]) -> dict[dg.AssetKey, str]:
    """Hashes each source that a filing has."""
    versions = {}
    for name, paths in input_files(folder).items():
        if (key := dg.AssetKey([_FILES, name])) in _readers():
            own = [path.relative_to(folder).as_posix() for path in paths]
            versions[key] = digest([(file, files[file].sha256) for file in own if file in files])
    with suppress(FilingError):
        filing = catalog.open_filing(folder)
        for key, names in _readers().items():
            tables = [catalog.tables()[name] for name in names]
            given = [t for t in tables if isinstance(t, Assumptions) and filing.has_section(t.section)]
            if sheets := [assumed_sheet(table, filing.settings) for table in given]:
                versions[key] = digest([(sheet.rows, sheet.values) for sheet in sheets])
    return versions


def observations(
    instance: dg.DagsterInstance,
    partition: str,
    versions: Mapping[dg.AssetKey, str],
    awaited: Sequence[Awaited] | None = None,
) -> Iterator[dg.AssetObservation]:
    """Yields an observation for each source that has changed since the last. Dagster then marks its readers as
    stale.
    """
    for key in _readers():
        record, version = _last_observed(instance, key, partition), versions.get(key, ABSENT)
        last = record.asset_observation if record else None
        waiting = " ".join(str(item) for item in awaited or () if key.path == [_FILES, item.source])
        was_waiting = last.metadata[_WAITING].value if last and _WAITING in last.metadata else ""
        is_changed = version != (last.tags.get(DATA_VERSION) if last else ABSENT)
        if is_changed or (awaited is not None and waiting != was_waiting):
            metadata = {_WAITING: waiting} if waiting else {}
            yield dg.AssetObservation(key, partition=partition, metadata=metadata, tags={DATA_VERSION: version})


def latest_observation(instance: dg.DagsterInstance, partition: str, sources: Iterable[dg.AssetKey]) -> int:
    """Finds the place in the event log of the latest observation of any of these sources."""
    records = (_last_observed(instance, key, partition) for key in sources)
    return max((record.storage_id for record in records if record), default=1)


def _last_observed(instance: dg.DagsterInstance, key: dg.AssetKey, partition: str) -> dg.EventLogRecord | None:
    """Fetches the latest observation of one source of one filing."""
    return next(iter(instance.fetch_observations(dg.AssetRecordsFilter(key, [partition]), limit=1).records), None)


def downstream_of(sources: list[dg.AssetKey], held: list[str]) -> list[str]:
    """Lists the tables and reports that the sources reach. `held` has the filing's tables, in the order of building."""
    reached = {name for source in sources for name in _readers()[source]}
    for name in held:
        if reached.intersection(catalog.reads(name)):
            reached.add(name)
    return [name for name in held if name in reached] + [report.name for report in catalog.reports() if reached]
