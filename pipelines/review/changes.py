"""Describes a proposal's changes in words, and puts their reasons where the exhibits print them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pipelines.review import selections
from pipelines.review.documents import ACCEPTED, REVIEW, key_named, label_of, value_at
from pipelines.review.proposal import Proposal
from pipelines.review.selections import EXCLUDED, Row, rows_of
from pipelines.review.state import State
from pipelines.review.typed import in_words
from ratebureau.columns import MEASURE
from ratebureau.exhibits.display import show
from ratebureau.exhibits.sheet import Key
from ratebureau.filing.loading import FILE

TAIL = "financial_calls.tail"
_TYPED_TREND = re.compile(r"(indication\.trend\.\w+)\.selected")


@dataclass(frozen=True)
class Change:
    """One proposed change, as the page lists it."""

    place: str | tuple[str, Key]  # A dotted key, or a table and a row's keys.
    file: str
    what: str
    before: str
    after: str
    reason: str = ""  # The one that the filing already gives.
    is_printed: bool = False  # Its reason has a place in the exhibits.
    needs_reason: bool = True

    @property
    def name(self) -> str:
        return self.place if isinstance(self.place, str) else "/".join(map(str, [self.place[0], *self.place[1]]))


def changes(saved: State, state: State) -> list[Change]:
    """Lists how a state differs from the saved one."""
    return [*_of_settings(saved, state), *_of_rows(saved, state)]


def _of_settings(saved: State, state: State) -> Iterator[Change]:
    for dotted, new in state.proposal.values.items():
        key, old = key_named(dotted), value_at(saved.document, dotted)
        if dotted in (REVIEW, ACCEPTED):
            yield Change(dotted, FILE, *_of_list(dotted, old or [], new or []), needs_reason=False)
            continue
        default = None if key.is_needed or key.section else key.field.default
        before, after = (in_words(key, default if value is None else value) or "none" for value in (old, new))
        reason = reason_for(state, dotted)
        is_needed = key.name not in ("reason", "note")
        yield Change(dotted, FILE, label_of(dotted), before, after, reason or "", reason is not None, is_needed)


def _of_list(dotted: str, old: list[Any], new: list[Any]) -> tuple[str, str, str]:
    def only(own: list[Any], other: list[Any]) -> str:
        items = [item for item in own if item not in other]
        return "; ".join(item if dotted == REVIEW else f"{item['finding']} ({item['reason']})" for item in items)

    if dotted == REVIEW:
        return "Still to review", only(old, new) or "reviewed", only(new, old) or "reviewed"
    return "Accepted warnings", only(old, new) or "not accepted", only(new, old) or "not accepted"


def _of_rows(saved: State, state: State) -> Iterator[Change]:
    for name in state.proposal.tables():
        table, earlier = selections.tables()[name], rows_of(saved.tables.get(name))
        for keys, new in state.proposal.rows_in(name).items():
            row = ", ".join(show(key.kind, value) for key, value in zip(table.keys, keys, strict=True))
            before, after = _row_texts(name, earlier.get(keys), new)
            reason, is_printed = (new or {}).get("reason") or "", "reason" in (new or {})
            yield Change((name, keys), f"inputs/{name}", f"{table.title}: {row}", before, after, reason, is_printed)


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


def reason_for(state: State, dotted: str) -> str | None:
    """Returns the reason that the filing gives for a key, or None if the exhibits have no place for one."""
    home, _, name = dotted.rpartition(".")
    if value_at(state.document, dotted) is None or not (_TYPED_TREND.fullmatch(dotted) or _is_tail(dotted)):
        return None
    reason = value_at(state.document, f"{home}.reason")
    return (reason.get(name) if isinstance(reason, dict) else reason) or ""


def _is_tail(dotted: str) -> bool:
    home, _, name = dotted.rpartition(".")
    return home == TAIL and name in MEASURE.choices


def with_reasons(state: State, reasons: Mapping[Change, str]) -> Proposal:
    """Returns the state's proposal, with each reason put where the exhibits print it."""
    proposal = state.proposal
    typed = (measure for measure in MEASURE.choices if value_at(state.document, f"{TAIL}.{measure}") is not None)
    tails = {measure: why for measure in typed if (why := reason_for(state, f"{TAIL}.{measure}"))}
    for change, reason in reasons.items():
        if not change.is_printed or reason == change.reason:
            continue
        if isinstance(change.place, tuple):
            proposal = proposal.with_row(*change.place, {**(proposal.rows[change.place] or {}), "reason": reason})
            continue
        home, _, name = change.place.rpartition(".")
        if home == TAIL:
            tails = {**tails, name: reason}
        proposal = proposal.with_values({f"{home}.reason": tails if home == TAIL else reason})
    return proposal
