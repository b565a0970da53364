"""A filing's files and the sections of its filing.toml, as the assets where lineage starts."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import dagster as dg

from assets import catalog
from ratebureau.exhibits.assumed import assumed_sheet
from ratebureau.exhibits.tables import Assumptions, Records
from ratebureau.filing.folder import input_files
from ratebureau.filing.hashing import Seen, digest
from ratebureau.findings import FilingError

FILINGS = dg.DynamicPartitionsDefinition(name="filings")
_FILES, _SECTIONS = "inputs", "filing_toml"
_DATA_VERSION = "dagster/data_version"


def source_of(name: str) -> dg.AssetKey | None:
    """The file or the section that a table may be read from."""
    match catalog.inputs().get(name) or catalog.tables()[name]:
        case Assumptions(section=section):
            return dg.AssetKey([_SECTIONS, section.partition(".")[0] or "general"])
        case Records(source=source):
            return dg.AssetKey([_FILES, source]) if source else None
    return dg.AssetKey([_FILES, name]) if name in catalog.inputs() else None


@cache
def _readers() -> dict[dg.AssetKey, list[str]]:
    readers: dict[dg.AssetKey, list[str]] = {}
    for name in catalog.tables():
        if source := source_of(name):
            readers.setdefault(source, []).append(name)
    return readers


def source_specs() -> list[dg.AssetSpec]:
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
    """A hash of each source that a filing has."""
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
    instance: dg.DagsterInstance, partition: str, versions: Mapping[dg.AssetKey, str]
) -> Iterator[dg.AssetObservation]:
    """One for each source that is not as the instance last saw it. Dagster marks its readers as stale."""
    for key in _readers():
        last = instance.fetch_observations(dg.AssetRecordsFilter(key, [partition]), limit=1).records
        observed = last[0].asset_observation if last else None
        # Dagster would not mark a table stale for a file added later, unless it had seen the file absent.
        version = versions.get(key, "absent")
        if not (observed and observed.tags.get(_DATA_VERSION) == version):
            yield dg.AssetObservation(key, partition=partition, tags={_DATA_VERSION: version})


def downstream_of(sources: list[dg.AssetKey], held: list[str]) -> list[str]:
    """Those of a filing's tables, given in build order, that the sources reach, and then its reports."""
    reached = {name for source in sources for name in _readers()[source]}
    for name in held:
        if reached.intersection(catalog.reads(name)):
            reached.add(name)
    return [name for name in held if name in reached] + [report.name for report in catalog.reports() if reached]
