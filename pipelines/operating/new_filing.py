"""Writes a new filing: a commented filing.toml, and a blank form for each table that it needs."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from assets import catalog
from pipelines.operating.template import template
from ratebureau.exhibits.tables import Exhibit, Input, Query, Records, Table
from ratebureau.filing.creating import new_folder
from ratebureau.filing.loading import FILE
from ratebureau.findings import FilingError, suggest
from ratebureau.output.figures import write_csv
from ratebureau.reading.source import FILE as SOURCE_FILE
from ratebureau.reading.source import ROW


def write_new_filing(
    folder: Path, studies: Sequence[str], records: bool, state: str | None, effective: date | None
) -> tuple[list[str], list[str]]:
    """Returns the names of the inputs that it needs, and of those that it may have."""
    chosen = [part.strip().lower().replace("-", "_") for study in studies for part in study.split(",")]
    for study in chosen:
        if study not in catalog.STUDIES:
            raise FilingError(f"There is no study called {study}. {suggest(study, catalog.STUDIES)}")
    sections = [study for study in catalog.STUDIES if study in chosen or not chosen]
    exhibits = [t for t in catalog.derivations().values() if isinstance(t, Exhibit) and t.group in sections]
    found = [pair for exhibit in exhibits for pair in _inputs(exhibit.name, records, not exhibit.optional)]
    tables = {_file_name(table): table for table, _ in found if "wcstat" not in table.name}
    needed = sorted({_file_name(table) for table, is_needed in found if is_needed} & tables.keys())
    sections += [tables[name].group for name in needed if isinstance(tables[name], Records)]
    text = template(sections, {"state": state, "effective_date": effective})
    with new_folder(folder) as draft:
        (draft / FILE).write_text(text, encoding="utf-8")
        (draft / "templates").mkdir()
        for name, table in tables.items():
            header = [c.name for c in catalog.columns_of(table) if c.name not in (SOURCE_FILE, ROW)]
            write_csv(draft / "templates" / f"{name}.csv", header, [])
    return needed, sorted(tables.keys() - set(needed))


def _inputs(name: str, records: bool, is_needed: bool) -> Iterator[tuple[Table, bool]]:
    derived, supplied = catalog.derivations().get(name), catalog.inputs().get(name)
    if supplied and not (derived and records):
        yield supplied, is_needed and not supplied.optional
    elif isinstance(derived, Records) and derived.source:
        yield derived, is_needed
    elif records or not isinstance(derived, Query):
        needs = [need if isinstance(need, str) else need[0] for need in catalog.needs(name)]
        own = catalog.tables()[name].group
        for read in catalog.reads(name):
            # Another study's results are read only when the filing has that study.
            other = catalog.tables()[read]
            if read in needs or isinstance(other, Input | Query) or other.group == own:
                yield from _inputs(read, records, is_needed and read in needs)


def _file_name(table: Table) -> str:
    return table.source if isinstance(table, Records) else table.name
