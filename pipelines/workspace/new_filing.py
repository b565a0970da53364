"""Writes a new filing: a commented filing.toml, and a blank form for each table that it needs."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from assets import catalog
from assets.evidence import Derivation, Evidence
from pipelines.workspace.template import template
from ratebureau.exhibits.tables import Exhibit, Input, Query, Records, Table
from ratebureau.filing.creating import new_folder
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, suggest
from ratebureau.output.figures import write_csv
from ratebureau.reading.source import FILE as SOURCE_FILE
from ratebureau.reading.source import ROW


class Wanted(NamedTuple):
    """The names of the inputs that a new filing takes."""

    needed: list[str]
    optional: list[str]
    extracts: list[str]  # These are needed too,
    instead: list[str]  # unless these tables are given in their place.


def write_new_filing(
    folder: Path, studies: Sequence[str], records: bool, state: str | None, effective: date | None
) -> Wanted:
    """Writes the filing's folder, and returns the inputs that it takes."""
    chosen = [part.strip().lower().replace("-", "_") for study in studies for part in study.split(",")]
    for study in chosen:
        if study not in catalog.OFFERED:
            raise FilingError(f"There is no study called {study}. {suggest(study, catalog.OFFERED)}")
    studies = chosen or [study for study in catalog.OFFERED if records or not _Forms([study], records).sources()]
    # A factor is derived only from the extracts that the studies need anyway.
    forms, from_tables = (_Forms(studies, own, _Forms(studies, own).sources()) for own in (records, False))
    found, otherwise = forms.found(), from_tables.found()
    needed, least = ({_file_name(table) for table, is_needed in own.items() if is_needed} for own in (found, otherwise))
    tables = {
        _file_name(table): table
        for table in found | otherwise
        if "wcstat" not in table.name and (table in found or otherwise[table])
    }
    text = template([*studies, *forms.sources()], {"state": state, "effective_date": effective})
    with new_folder(folder) as draft:
        (draft / FILE).write_text(text, encoding="utf-8")
        (draft / "templates").mkdir()
        for name, table in tables.items():
            header = [c.name for c in table.all_columns if c.name not in (SOURCE_FILE, ROW)]
            write_csv(draft / "templates" / f"{name}.csv", header, [])
    needed, least = needed & tables.keys(), least & tables.keys()
    return Wanted(*map(sorted, (needed & least, tables.keys() - needed - least, needed - least, least - needed)))


@dataclass(frozen=True)
class _Forms:
    studies: Collection[str]
    records: bool  # Whether summaries are to be summed from extracts.
    held: Collection[str] = ()  # The sources of data that the filing is known to have.

    def found(self) -> dict[Table, bool]:
        """Maps each table that the studies may read from inputs/ to whether they need it."""
        reached: set[tuple[str, bool]] = set()
        pairs = [
            pair
            for table in catalog.derivations().values()
            if isinstance(table, Exhibit) and table.group in self.studies and not isinstance(table, Evidence)
            for pair in self._inputs(table.name, not table.optional, reached)
        ]
        starts = (name for group in catalog.GROUPS if group.name in self.studies for name in group.starts_from)
        pairs += [(catalog.tables()[name], True) for name in starts]
        return {table: (table, True) in pairs for table, _ in pairs}

    def sources(self) -> list[str]:
        return [table.group for table, is_needed in self.found().items() if is_needed and isinstance(table, Records)]

    def _inputs(self, name: str, is_needed: bool, reached: set[tuple[str, bool]]) -> Iterator[tuple[Table, bool]]:
        if (name, is_needed) in reached:
            return
        reached.add((name, is_needed))
        derived, supplied = catalog.derivations().get(name), catalog.inputs().get(name)
        if supplied and not self._can_derive(name):
            yield supplied, is_needed and not supplied.optional
        elif isinstance(derived, Records) and derived.source:
            yield derived, is_needed
        elif is_needed or self._can_derive(name):
            if supplied and isinstance(derived, Derivation):
                yield supplied, False
            needs, own = _first_needs(name), catalog.tables()[name].group
            for read in catalog.reads(name):
                # Another study's results are read only when the filing has that study.
                other = catalog.tables()[read]
                if read in needs or isinstance(other, Input | Query) or other.group == own:
                    yield from self._inputs(read, is_needed and read in needs, reached)

    def _can_derive(self, name: str) -> bool:
        derived = catalog.derivations().get(name)
        if isinstance(derived, Query):
            return self.records or (derived.group in self.studies and derived.group not in catalog.STUDIES)
        if not isinstance(derived, Exhibit):
            return derived is not None
        if derived.group in catalog.STUDIES and derived.group not in self.studies:
            return False
        others = derived.needs_one_of if isinstance(derived, Derivation) else ()
        if others and not any(catalog.tables()[other].group in self.held for other in others):
            return False
        return all(need in catalog.inputs() or self._can_derive(need) for need in _first_needs(name))


def _first_needs(name: str) -> list[str]:
    return [need if isinstance(need, str) else need[0] for need in catalog.needs(name)]


def _file_name(table: Table) -> str:
    return table.source if isinstance(table, Records) else table.name
