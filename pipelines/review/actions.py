"""Carries out what each control of the page asks. An action's parameters are the names in its request."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import ConfigDict, validate_call

from pipelines.review import saving, scenarios, selections
from pipelines.review.changes import TAIL, changes
from pipelines.review.desk import Desk
from pipelines.review.documents import ACCEPTED, REASONS, REVIEW, key_named, value_at
from pipelines.review.proposal import Proposal
from pipelines.review.reasons import with_reason
from pipelines.review.selections import EXCLUDED, SELECTED
from pipelines.review.typed import parsed, value_for, words
from ratebureau.columns import FACTOR
from ratebureau.filing.keys import own_keys
from ratebureau.findings import FilingError

Fields = Mapping[str, str]
Keys = list[str | int | float]

ACTIONS: dict[str, Callable[..., None]] = {}
_LONGEST_NAME = 60


def _action(function: Callable[..., None]) -> Callable[..., None]:
    """Registers an action, and has Pydantic check its parameters."""
    # The desk goes as Any, or Pydantic would look into it.
    function.__annotations__["desk"] = Any
    ACTIONS[function.__name__] = validate_call(config=ConfigDict(allow_inf_nan=False))(function)
    return function


def _set(desk: Desk, values: Mapping[str, Any]) -> None:
    desk.propose(desk.state.proposal.with_values(values))


def _listed(desk: Desk, key: str) -> list[Any]:
    return list(value_at(desk.state.document, key) or [])


@_action
def setting(desk: Desk, key: str, value: str) -> None:
    """Sets one key of filing.toml to what was typed."""
    _set(desk, {key: value_for(key_named(key), value)})


@_action
def reason(desk: Desk, key: str, value: str) -> None:
    """Gives a reason for the value that a key now has."""
    desk.propose(with_reason(desk.state, key_named(key).dotted, words(value)))


@_action
def entry(desk: Desk, key: str, at: int | None = None, fields: Fields | None = None) -> None:
    """Changes an entry of a list such as the reforms. With no place it adds one, and with no fields removes it."""
    entries, section = _listed(desk, key), key_named(key).entries
    if section is None or not (at is None or 0 <= at < len(entries)):
        raise FilingError("That entry is no longer there.")
    typed = {own.name: value_for(own, (fields or {}).get(own.name, "")) for own in own_keys(section)}
    place = slice(len(entries), None) if at is None else slice(at, at + 1)
    entries[place] = [] if fields is None else [{name: value for name, value in typed.items() if value is not None}]
    _set(desk, {key: entries or None})


@_action
def row(desk: Desk, table: str, keys: Keys | None = None, fields: Fields | None = None) -> None:
    """Changes a row of a table of selections. With no keys it adds one, and with no fields removes it."""
    declared = selections.table_named(table)
    typed = {own.name: parsed(own.kind, (fields or {}).get(own.name, "")) for own in declared.all_columns}
    typed = {name: str(value) if isinstance(value, date) else value for name, value in typed.items()}
    typed |= {key.name: key.default for key in declared.keys if typed[key.name] is None}
    names = [key.name for key in declared.keys]
    place = tuple(keys or map(typed.get, names))
    if len(place) != len(names) or None in place:
        raise FilingError(f"Give the row its {' and '.join(key.label.lower() for key in declared.keys)}.")
    if keys is None and place in selections.rows_of(desk.state.tables.get(table)):
        raise FilingError("The table has that row already. Change it there.")
    new = None if fields is None else typed | dict(zip(names, place, strict=True))
    old = selections.rows_of(desk.state.tables.get(table)).get(place)
    if old and new and old.get("reason") and old["reason"] == new["reason"] and new != old:
        new["reason"] = None  # It was for the earlier value.
    desk.propose(desk.state.proposal.with_row(table, place, new))


@_action
def exclude(desk: Desk, measure: str, year: int, age: int, out: bool) -> None:
    """Excludes one link ratio, or takes it back in."""
    keys = measure, year, age
    earlier = selections.rows_of(desk.saved.tables.get(EXCLUDED)).get(keys)
    new = earlier or {"measure": measure, "policy_year": year, "age": age}
    desk.propose(desk.state.proposal.with_row(EXCLUDED, keys, new if out else None))


@_action
def select(desk: Desk, measure: str, ages: list[int], average: str = "", value: str = "") -> None:
    """Selects an average or a typed ratio at some ages. With neither, they take the default average."""
    proposal, saved = desk.state.proposal, selections.rows_of(desk.saved.tables.get(SELECTED))
    chosen = {"ratio": parsed(FACTOR, value), "average": average or None}
    for age in ages:
        earlier = saved.get((measure, age), {})
        # A reason is for the selection that it came with.
        new = earlier if chosen.items() <= earlier.items() else {"measure": measure, "age": age, **chosen}
        proposal = proposal.with_row(SELECTED, (measure, age), new if average or chosen["ratio"] is not None else None)
    desk.propose(proposal)


@_action
def tail(desk: Desk, measure: str, curve: str = "", value: str | None = None) -> None:
    """Selects a measure's tail, from a curve or as typed. With neither, it takes the tail out."""
    values, fit = {f"{TAIL}.{measure}": parsed(FACTOR, value or "")}, f"{TAIL}_fits.{measure}"
    if curve:
        values[f"{fit}.curve"] = curve
    elif value is None and value_at(desk.state.document, fit):
        values[fit] = None
    _set(desk, values)


@_action
def leave_out(desk: Desk, series: str, year: int, out: bool) -> None:
    """Leaves a year out of a trend's fit, or takes it back in."""
    key = f"indication.trend.{series}.exclude_years"
    years = sorted({*_listed(desk, key), year} if out else {*_listed(desk, key)} - {year})
    _set(desk, {key: years or None})


@_action
def tick(desk: Desk, item: str, done: bool) -> None:
    """Takes an item off the `review` list, or puts it back."""
    left = set(_listed(desk, REVIEW)) - {item} | (set() if done else {item})
    _set(desk, {REVIEW: [own for own in desk.saved.settings.review if own in left] or None})


@_action
def accept(desk: Desk, match: Mapping[str, str | int], fields: Fields) -> None:
    """Accepts a warning, with a reason."""
    if not (why := words(fields.get("reason", ""))):
        raise FilingError("Give a reason. It is printed with the warning.")
    _set(desk, {ACCEPTED: [*_listed(desk, ACCEPTED), {**match, "reason": why}]})


@_action
def undo(desk: Desk) -> None:
    """Goes back one change."""
    desk.step(desk.done, desk.undone)


@_action
def redo(desk: Desk) -> None:
    """Makes the last undone change again."""
    desk.step(desk.undone, desk.done)


@_action
def revert(desk: Desk, change: str | None = None) -> None:
    """Drops one proposed change, or all of them."""
    if change and change.startswith(f"{REASONS}/"):
        key = change.partition("/")[2]
        desk.propose(with_reason(desk.state, key_named(key).dotted, desk.saved.settings.reason_for(key) or ""))
        return
    values, rows = desk.state.proposal.values, desk.state.proposal.rows
    listed = (place for own in changes(desk.saved, desk.state) if own.name == change for place in own.places)
    gone = set(listed) if change else {*values, *rows}
    kept = Proposal({key: values[key] for key in values if key not in gone})
    desk.propose(replace(kept, rows={place: rows[place] for place in rows if place not in gone}))


@_action
def keep_scenario(desk: Desk, fields: Fields) -> None:
    """Stores the proposed changes under a new name."""
    if not 0 < len(name := words(fields.get("name", ""))) <= _LONGEST_NAME:
        raise FilingError(f"Give it a name, of up to {_LONGEST_NAME} characters.")
    if not desk.state.proposal:
        raise FilingError("There are no changes to keep. Make some first.")
    if name in scenarios.stored(desk.folder):
        raise FilingError("A scenario has that name. Choose another, or delete that one first.")
    scenarios.keep(desk.folder, name, desk.state.proposal)


@_action
def open_scenario(desk: Desk, name: str) -> None:
    """Proposes a scenario's changes, in place of any others."""
    if (proposal := scenarios.stored(desk.folder).get(name)) is None:
        raise FilingError("That scenario has been deleted.")
    desk.propose(proposal)


@_action
def delete_scenario(desk: Desk, name: str) -> None:
    """Deletes a scenario."""
    scenarios.keep(desk.folder, name, None)


@_action
def sum_again(desk: Desk) -> None:
    """Builds the tables that need the records, so that they follow the proposed changes."""
    if desk.state.stale:
        desk.show(desk.summed_again(desk.state))


@_action
def read_again(desk: Desk) -> None:
    """Reads the filing's files again, and keeps the proposed changes."""
    desk.read_again(desk.state.proposal)


@_action
def save(desk: Desk, revision: int, fields: Fields) -> None:
    """Saves the changes, if they are still those that the page listed."""
    if revision != desk.revision:
        raise FilingError("The changes are no longer those listed here. Open Save again, and look them over.")
    saving.save(desk, fields, fields.get("all", ""))
