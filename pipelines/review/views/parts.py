"""Holds the helpers that the views share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from assets import catalog
from ratebureau.exhibits.display import line_places
from ratebureau.exhibits.sheet import Key, Sheet, Sheets
from ratebureau.printing import show

Query = Mapping[str, str]  # The address's: which view is in sight, and which part of it.
Shown = dict[str, Any]  # For a template.


@dataclass(frozen=True)
class Picture:
    """One of the exhibits' charts, or one panel of it. The browser asks for it after the figures."""

    number: int
    caption: str
    panel: int | None = None


def pictures(sheets: Sheets, table: str, panel: int | None = None) -> list[Picture]:
    """Lists the charts that are printed under a table."""
    if table not in sheets or not sheets[table].rows:
        return []
    return [Picture(at, plot.caption, panel) for at, plot in enumerate(catalog.plots()) if plot.table == table]


def chosen(query: Query, name: str, choices: Collection[str], usual: str = "") -> str:
    """Returns the choice that the query makes, or else the usual one, or else the first."""
    return next((own for own in (query.get(name, ""), usual) if own in choices), next(iter(choices), ""))


def value_in(sheet: Sheet | None, column: str, *keys: object) -> Any:
    """Returns one cell, or None if there is no such sheet or row."""
    return sheet.value(column, sheet.index[keys]) if sheet and keys in sheet.index else None


def texts(sheet: Sheet | None, column: str, first: object = ...) -> dict[Key, str]:
    """Returns a column as its exhibit prints it, by keys. `first` keeps only the rows with that first key."""
    if sheet is None:
        return {}
    kind, places = sheet.headings[column].kind, line_places(sheet, column)
    pairs = zip(sheet.rows, sheet.values[column], strict=True)
    return {keys: show(kind, value, places) for keys, value in pairs if first in (..., keys[0])}
