"""Lays values from filing.toml out as a sheet, so that formulas can read them and point back to them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Assumptions, Given
from ratebureau.filing.keys import own_keys
from ratebureau.filing.section import Section
from ratebureau.filing.settings import Settings


def given(section: Section, key: str, *names: str) -> dict[str, Given]:
    """Reads the named values of the section at a dotted key. With no names, it reads all its single values."""
    keys = (own for own in own_keys(type(section), key) if (own.attribute in names if names else own.kind))
    return {own.attribute: Given(getattr(section, own.attribute), own.dotted) for own in keys}


def assumed_sheet(table: Assumptions, settings: Settings) -> Sheet:
    """Makes the sheet of a table of assumptions, and notes the key that each value came from."""
    rows: list[Mapping[str, Any]]
    if table.rows:
        rows = in_order(table.keys, table.rows(settings))
    else:
        rows = [given(settings.at(table.section), table.section, *(c.name for c in table.columns))]
    plain = [{name: _plain(cell) for name, cell in row.items()} for row in rows]
    sheet = table.sheet("assumed", table.columns, plain)
    sheet.setting_keys = {
        column.name: [cell.key if isinstance(cell := row.get(column.name), Given) else "" for row in rows]
        for column in table.columns
    }
    return sheet


def _plain(cell: Any) -> Any:
    value = cell.value if isinstance(cell, Given) else cell
    return value.isoformat() if isinstance(value, date) else value
