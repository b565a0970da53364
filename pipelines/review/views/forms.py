"""Shows a field for every assumption, and every table of selections, from their declarations."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any

from assets import catalog
from pipelines.review import selections
from pipelines.review.desk import Desk
from pipelines.review.documents import ACCEPTED, REASONS, REVIEW, keys, label_of, value_at, with_labels
from pipelines.review.reasons import reason_for
from pipelines.review.selections import Row, rows_of
from pipelines.review.state import State
from pipelines.review.typed import shown
from pipelines.review.views.parts import Query, Shown, chosen, pictures
from ratebureau.columns import Kind
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit
from ratebureau.filing.describing import described
from ratebureau.filing.keys import Key, own_keys
from ratebureau.printing import show

NEEDS = ""
GENERAL = "filing"


def view(desk: Desk, query: Query) -> Shown:
    state = desk.state
    tables = [selections.tables()[name] for name in state.tables]
    studies = {
        group.name: group.title
        for group in catalog.GROUPS
        if group.name in state.document or any(table.group == group.name for table in tables)
    }
    study = chosen(query, "study", studies := {**studies, GENERAL: "The filing and its checks"})
    exhibits = {
        name: _title(sheet)
        for name, sheet in {**desk.saved.as_printed, **state.as_printed}.items()
        if sheet.group == study and sheet.is_exhibit and sheet.rows and (name in state.sheets or name in state.stale)
    }
    if (asked := state.as_printed.get(query.get("exhibit", ""))) and asked.rows:
        exhibits.setdefault(asked.name, _title(asked))
    usual = (figure.table for group in catalog.GROUPS if group.name == study for figure in group.headlines)
    exhibit = chosen(query, "exhibit", exhibits, next(usual, ""))
    sections: dict[str, list[Shown]] = {}
    for key in _keys_of(state, study):
        title = label_of(key.home).removeprefix(f"{studies[study]}: ") if key.home not in ("", study) else ""
        sections.setdefault(title, []).append(field(desk, key.dotted) | {"evidence": _evidence(state, key.dotted)})
    return {
        "studies": studies,
        "study": study,
        "sections": sections,
        "tables": [_table(desk, table.name) for table in tables if table.group == study],
        "exhibits": exhibits,
        "exhibit": exhibit,
        "sheet": state.as_printed.get(exhibit),
        "charts": pictures(state.sheets, exhibit),
    }


def _title(sheet: Sheet) -> str:
    return ". ".join(filter(None, (sheet.exhibit, sheet.title)))


def study_of(dotted: str) -> str:
    """Returns the study that a key belongs to."""
    return next((group.name for group in catalog.GROUPS if group.name == dotted.partition(".")[0]), GENERAL)


def _keys_of(state: State, study: str) -> Iterator[Key]:
    """Yields a study's keys. An inner section that is left out is one field, as its keys must come together."""
    for dotted, key in keys().items():
        is_open = _value(state, dotted) is not None
        # Every field has its own place for a reason.
        is_field = key.name != "reason" and (not key.section or (key.home and not is_open))
        has_home = not key.home or _value(state, key.home) is not None
        if study_of(dotted) == study and dotted not in (REVIEW, ACCEPTED, REASONS) and is_field and has_home:
            yield key


def _value(state: State, dotted: str) -> Any:
    """Returns a key's value as it is written, or else its default."""
    if (value := value_at(state.document, dotted)) is not None or keys()[dotted].is_needed:
        return value
    return keys()[dotted].field.default


def field(desk: Desk, dotted: str) -> Shown:
    """Returns what the field of one key shows."""
    key = keys()[dotted]
    own: Shown = {"key": dotted, "label": key.declared.label, "about": with_labels(key.declared.about.replace("`", ""))}
    own["is_changed"] = dotted in desk.state.proposal.values
    own["reason"] = desk.state.settings.reason_for(dotted) or (
        "" if own["is_changed"] else reason_for(desk.state, dotted)
    )
    own["saved"], own["last"] = (
        described(key, _value(state, dotted) if not key.section else value_at(state.document, dotted)) if state else ""
        for state in (desk.saved, desk.last_year)
    )
    if key.entries:
        columns = [_input(inner.name, inner.declared.label, inner.kind) for inner in own_keys(key.entries)]
        rows = [
            {
                "where": {"at": at},
                "cells": [shown(inner.kind, entry.get(inner.name)) for inner in own_keys(key.entries)],
            }
            for at, entry in enumerate(_value(desk.state, dotted) or [])
        ]
        return own | {"columns": columns, "rows": rows, "action": {"action": "entry", "key": dotted}}
    return own | {
        "text": shown(key.kind, _value(desk.state, dotted)),
        "choices": _choices(key.kind, may_be_blank=key.field.default is None),
        "hint": "derived" if key.declared.fed_by else _hint(key),
        "is_wide": key.kind is None or key.kind.type == "text",
    }


def _hint(key: Key) -> str:
    needed = [inner.name for inner in own_keys(key.section) if inner.is_needed] if key.section else []
    return ", ".join(f"{name} = …" for name in needed)


def _choices(kind: Kind | None, may_be_blank: bool) -> dict[str, str]:
    if kind is None or not (kind.choices or kind.type == "flag"):
        return {}
    named = {choice: show(kind, choice) for choice in kind.choices} or {"true": "Yes", "false": "No"}
    return {"": "", **named} if may_be_blank else named


def _input(name: str, label: str, kind: Kind | None) -> Shown:
    is_wide = kind is not None and kind.type in ("text", "date")
    return {"name": name, "label": label, "choices": _choices(kind, may_be_blank=True), "is_wide": is_wide}


def _table(desk: Desk, name: str) -> Shown:
    table = selections.tables()[name]
    columns = table.all_columns
    last = rows_of(desk.last_year.tables.get(name)) if desk.last_year else {}
    selected = [column for column in table.columns if column.name.startswith("selected_")]
    compared = selected or [column for column in table.columns if column.name != "reason"]

    def selection(row: Row | None) -> str:
        return "" if row is None else "; ".join(filter(None, (show(c.kind, row[c.name]) for c in compared))) or "listed"

    rows = [
        {
            "where": {"keys": list(place)},
            "labels": [show(key.kind, row[key.name]) for key in table.keys],
            "cells": [shown(column.kind, row[column.name]) for column in table.columns],
            "last": selection(last.get(place)),
            "is_changed": (name, place) in desk.state.proposal.rows,
        }
        for place, row in rows_of(desk.state.tables[name]).items()
    ]
    readers = (own for own in desk.state.as_printed.values() if own.is_exhibit and name in catalog.reads(own.name))
    return {
        "key": name,
        "label": table.title,
        "about": table.description,
        "columns": [_input(column.name, column.label, column.kind) for column in columns],
        "rows": rows,
        "has_last": bool(last),
        "action": {"action": "row", "table": name},
        "evidence": next(readers, None),
    }


def _evidence(state: State, dotted: str) -> Sheet | None:
    """Returns the first exhibit or working table whose formulas read a key, or else the one that prints it."""
    for sheet in (sheet for sheet in state.sheets.values() if sheet.origin == "assumed"):
        for column, places in sheet.setting_keys.items():
            if any(f"{place}.".startswith(f"{dotted}.") for place in places):
                readers = _readers(sheet.name, column)
                printed = [own for own in state.as_printed.values() if own.is_exhibit and own.rows]
                direct = (own for own in printed if own.name in readers)
                onward = (own for own in printed if readers.intersection(catalog.reads(own.name)))
                return next(chain(direct, onward), sheet if sheet.is_exhibit else None)
    return None


@cache
def _readers(table: str, column: str) -> set[str]:
    return {
        name
        for name, exhibit in catalog.derivations().items()
        if isinstance(exhibit, Exhibit) and table in catalog.reads(name)
        if any(re.search(rf"\.{column}\b", str(line.formula)) for line in exhibit.lines)
    }
