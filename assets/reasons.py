"""Finds which of a filing's reasons still hold: a reason belongs to the value that it was given for."""

from collections.abc import Iterator, Mapping
from typing import Any

from assets import catalog
from ratebureau.exhibits.display import show_row
from ratebureau.exhibits.sheet import Sheet
from ratebureau.filing.describing import described, keys_of, label_of
from ratebureau.filing.loading import FILE
from ratebureau.filing.reasons import NONE, ROW
from ratebureau.filing.settings import Settings
from ratebureau.findings import Finding
from ratebureau.printing import lower_first, show

Tables = Mapping[str, Sheet | None]


def row_key(table: str, keys: tuple[object, ...]) -> str:
    """Names a row of an input, as a reason does."""
    return f"{ROW}{'/'.join(map(str, (table, *keys)))}"


def present_value(key: str, settings: Settings, tables: Tables) -> Any:
    """Returns the value of a key or a row, as a reason records it."""
    if not key.startswith(ROW):
        return settings.stored_at(key)
    sheet, row = _row(key, tables)
    if sheet is None or row is None:
        return NONE
    return {name: own[row] for name, own in sheet.values.items() if own[row] is not None and name != "reason"}


def holds(entry: Mapping[str, Any], settings: Settings, tables: Tables) -> bool:
    """Tells whether a reason, as stored, is for the value that its key or row now has."""
    return entry.get("value") is None or bool(entry["value"] == present_value(entry["key"], settings, tables))


def printed_reasons(settings: Settings, tables: Tables) -> list[dict[str, str]]:
    """Lists each reason that holds, with its assumption and its value in words."""
    return [
        {"key": entry["key"], **_in_words(entry["key"], settings, tables), "reason": entry["reason"].strip()}
        for entry in settings.as_stored()["reasons"]
        if holds(entry, settings, tables)
    ]


def outdated_reasons(settings: Settings, tables: Tables) -> Iterator[Finding]:
    """Warns of each reason that was given for another value."""
    for entry in settings.as_stored()["reasons"]:
        if not holds(entry, settings, tables):
            message = f"The reason for {entry['key']} was given for another value, so it is not printed."
            yield Finding(
                "warning", "outdated reason", message, "Correct it under [[reasons]], or take it out.", file=FILE
            )


def _row(key: str, tables: Tables) -> tuple[Sheet | None, int | None]:
    sheet = tables.get(key.split("/")[1])
    rows = (row for keys, row in sheet.index.items() if row_key(sheet.name, keys) == key) if sheet else iter(())
    return sheet, next(rows, None)


def _in_words(key: str, settings: Settings, tables: Tables) -> dict[str, str]:
    value, model = present_value(key, settings, tables), type(settings)
    if not key.startswith(ROW):
        return {
            "what": label_of(model, key),
            "value": (value != NONE and described(keys_of(model)[key], value)) or "None",
        }
    _, name, *keys = key.split("/")
    sheet, row = _row(key, tables)
    title = table.title if (table := catalog.inputs().get(name)) else name
    if sheet is None or row is None:
        return {"what": f"{title}: {', '.join(keys).replace('_', ' ')}", "value": "Taken out"}
    cells = (f"{lower_first(sheet.headings[c].label)} {show(sheet.headings[c].kind, own)}" for c, own in value.items())
    return {"what": f"{title}: {show_row(sheet, row)}", "value": ", ".join(cells)}
