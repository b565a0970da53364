"""Follows each sum of records back to the extracts and the columns that it is summed from."""

from collections.abc import Collection, Iterator

from assets import catalog
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Query, Records


def summed_from(sheets: Sheets, built: Collection[str]) -> dict[str, dict[str, dict[str, list[str]]]]:
    """Returns, for each summed table and column, the raw tables behind it with their columns."""
    found: dict[str, dict[str, dict[str, list[str]]]] = {}
    for sheet in (sheet for sheet in sheets.values() if sheet.origin == "summed"):
        for column in sheet.values:
            own = found.setdefault(sheet.name, {}).setdefault(column, {})
            for table, read in dict.fromkeys(_raw_columns(sheet.name, column, built)):
                own.setdefault(table, []).append(read)
    return found


def _raw_columns(name: str, column: str, built: Collection[str]) -> Iterator[tuple[str, str]]:
    table = catalog.derivations().get(name)
    if isinstance(table, Records) and table.source and name in built:
        yield name, column
    elif isinstance(table, Query) and name in built:
        for other, _, read in (own.partition(".") for own in table.lineage.get(column, ())):
            yield from _raw_columns(other, read, built)
