"""Describes a proposal's changes in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from assets import catalog
from pipelines.review import selections
from pipelines.review.documents import ACCEPTED, REASONS, REVIEW, key_named, keys, label_of, value_at
from pipelines.review.selections import EXCLUDED, Row, rows_of
from pipelines.review.state import State
from ratebureau.columns import MEASURE
from ratebureau.exhibits.sheet import Key
from ratebureau.filing.describing import described
from ratebureau.filing.loading import FILE
from ratebureau.printing import show

TAIL = "financial_calls.tail"
Place = str | tuple[str, Key]  # A dotted key, or a table and a row's keys.


@dataclass(frozen=True)
class Change:
    """One proposed change, as the page lists it."""

    places: tuple[Place, ...]  # Its reason is for the first.
    file: str
    what: str
    before: str
    after: str
    reason: str = ""  # The one that is given for its new value.
    needs_reason: bool = True

    @property
    def name(self) -> str:
        first = self.places[0]
        return first if isinstance(first, str) else "/".join(map(str, [first[0], *first[1]]))


def changes(saved: State, state: State) -> list[Change]:
    """Lists how a state differs from the saved one."""
    listed = [*_of_tails(saved, state), *_of_settings(saved, state), *_of_rows(saved, state)]
    return [*listed, *_of_reasons(saved, state, {change.name for change in listed})]


def _tail_keys(measure: str) -> tuple[str, str, str]:
    return f"{TAIL}.{measure}", f"{TAIL}_fits.{measure}.curve", f"{TAIL}_fits.{measure}"


_OF_TAILS = {key for measure in MEASURE.choices for key in _tail_keys(measure)}


def _of_tails(saved: State, state: State) -> Iterator[Change]:
    """Yields one change for each tail, though choosing a curve also takes a typed tail out."""
    for measure in MEASURE.choices:
        if own := [key for key in _tail_keys(measure) if key in state.proposal.values]:
            (_, before), (key, after) = (_tail(measure, one) for one in (saved, state))
            what = f"Tail: {show(MEASURE, measure)}"
            yield Change((key, *own), FILE, what, before, after, state.settings.reason_for(key) or "")


def _tail(measure: str, state: State) -> tuple[str, str]:
    """Returns the key that sets a measure's tail, and the tail in words."""
    typed, curve, _ = _tail_keys(measure)
    key = curve if value_at(state.document, curve) and value_at(state.document, typed) is None else typed
    return key, described(key_named(key), value_at(state.document, key)) or "none"


def _of_settings(saved: State, state: State) -> Iterator[Change]:
    for dotted, new in state.proposal.values.items():
        key, old = key_named(dotted), value_at(saved.document, dotted)
        if dotted in (REVIEW, ACCEPTED):
            yield Change((dotted,), FILE, *_of_list(dotted, old or [], new or []), needs_reason=False)
        elif dotted != REASONS and dotted not in _OF_TAILS:
            default = None if key.is_needed or key.section else key.field.default
            before, after = (described(key, default if value is None else value) or "none" for value in (old, new))
            reason, is_needed = state.settings.reason_for(dotted) or "", key.name not in ("reason", "note")
            yield Change((dotted,), FILE, label_of(dotted), before, after, reason, is_needed)


def _of_list(dotted: str, old: list[Any], new: list[Any]) -> tuple[str, str, str]:
    def only(own: list[Any], other: list[Any]) -> str:
        items = [item for item in own if item not in other]
        return "; ".join(
            item_label(item) if dotted == REVIEW else f"{item['finding']} ({item['reason']})" for item in items
        )

    if dotted == REVIEW:
        return "Still to review", only(old, new) or "reviewed", only(new, old) or "reviewed"
    return "Accepted warnings", only(old, new) or "not accepted", only(new, old) or "not accepted"


def item_label(item: str) -> str:
    """Returns the label of a key or a table, as `review` and `awaiting` name them."""
    table = catalog.inputs().get(item.removeprefix("inputs/"))
    return label_of(item) if item in keys() else table.title if table else item


def _of_reasons(saved: State, state: State, changed: set[str]) -> Iterator[Change]:
    """Yields each new reason for a value that stays as it is."""
    for key in dict.fromkeys(own.key for own in (*saved.settings.reasons, *state.settings.reasons)):
        before, after = (one.settings.reason_for(key) or "none" for one in (saved, state))
        is_kept = key in keys() and saved.settings.stored_at(key) == state.settings.stored_at(key)
        if is_kept and before != after and key not in changed:
            yield Change((f"{REASONS}/{key}",), FILE, f"Reason for {label_of(key)}", before, after, needs_reason=False)


def _of_rows(saved: State, state: State) -> Iterator[Change]:
    for name in state.proposal.tables():
        table, earlier = selections.tables()[name], rows_of(saved.tables.get(name))
        for own, new in state.proposal.rows_in(name).items():
            row = ", ".join(show(key.kind, value) for key, value in zip(table.keys, own, strict=True))
            before, after = _row_texts(name, earlier.get(own), new)
            reason = (new or {}).get("reason") or ""
            yield Change(((name, own),), f"inputs/{name}", f"{table.title}: {row}", before, after, reason)


def _row_texts(name: str, old: Row | None, new: Row | None) -> list[str]:
    if name == EXCLUDED and not (old and new):
        return ["excluded" if row else "included" for row in (old, new)]
    columns = selections.tables()[name].columns
    moved = [column for column in columns if (old or {}).get(column.name) != (new or {}).get(column.name)]
    moved = [column for column in moved if column.name != "reason"] or moved
    is_plain = len(moved) == 1 and name.startswith("selected_")

    def text(row: Row) -> str:
        given = [(column, show(column.kind, row[column.name])) for column in moved if row[column.name] is not None]
        return "; ".join(value if is_plain else f"{column.label} {value}" for column, value in given)

    return [(row and text(row)) or "none" for row in (old, new)]
