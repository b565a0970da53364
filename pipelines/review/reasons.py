"""Puts the reasons that are typed on the page where the exhibits print them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from assets.reasons import holds, present_value, row_key
from pipelines.review.changes import TAIL, Change
from pipelines.review.documents import REASONS, value_at
from pipelines.review.proposal import Proposal
from pipelines.review.state import State
from ratebureau.columns import MEASURE
from ratebureau.filing.reasons import ROW

_TYPED_TREND = re.compile(r"(indication\.trend\.\w+)\.selected")
_OF_A_TAIL = re.compile(rf"{TAIL}(?:_fits)?\.({'|'.join(MEASURE.choices)})(?:\.curve)?")


def reason_for(state: State, dotted: str) -> str:
    """Returns the reason for a key's value: from [[reasons]], or from beside a trend or a tail."""
    own = None
    if trend := _TYPED_TREND.fullmatch(dotted):
        own = value_at(state.document, f"{trend[1]}.reason")
    elif (tail := _OF_A_TAIL.fullmatch(dotted)) and value_at(state.document, dotted) is not None:
        own = value_at(state.document, f"{TAIL}.reason")
        own = own.get(tail[1]) if isinstance(own, dict) else own
    return state.settings.reason_for(dotted) or own or ""


def with_reason(state: State, dotted: str, reason: str) -> Proposal:
    """Returns the state's proposal, with a reason for the value that a key now has. A blank takes the reason out."""
    entries = [own for own in _entries(state) if own["key"] != dotted or not holds(own, state.settings, state.tables)]
    entries += [_entry(state, dotted, reason)] * bool(reason)
    older = dict(_without_older_reasons(state, [dotted])) if not reason else {}
    return state.proposal.with_values({REASONS: entries or None, **older})


def with_reasons(state: State, reasons: Mapping[Change, str]) -> Proposal:
    """Returns the proposal to save: each change has its reason, and no reason outlives its value."""
    proposal, given = state.proposal, dict[str, str]()
    for change, reason in reasons.items():
        if not change.needs_reason:
            continue
        if isinstance(place := change.places[0], str):
            given[place] = reason
        elif "reason" in (row := proposal.rows[place] or {}):
            proposal = proposal.with_row(*place, {**row, "reason": reason})
        else:
            given[row_key(*place)] = reason
    # A table that the page doesn't edit is not at hand, so its reasons are left alone.
    kept = [
        own
        for own in _entries(state)
        if own["key"] not in given
        and (
            holds(own, state.settings, state.tables)
            or (own["key"].startswith(ROW) and own["key"].split("/")[1] not in state.tables)
        )
    ]
    entries = [*kept, *(_entry(state, key, reason) for key, reason in given.items())]
    changed = [*given, *(own["key"] for own in kept)]
    return proposal.with_values({REASONS: entries or None, **dict(_without_older_reasons(state, changed))})


def _entries(state: State) -> list[dict[str, Any]]:
    return list(state.document.get(REASONS, ()))


def _entry(state: State, key: str, reason: str) -> dict[str, Any]:
    return {"key": key, "value": present_value(key, state.settings, state.tables), "reason": reason}


def _without_older_reasons(state: State, changed: list[str]) -> Iterator[tuple[str, Any]]:
    """Takes out the `reason` beside each of these trends and tails, which was for its earlier value."""
    yield from ((f"{found[1]}.reason", None) for found in map(_TYPED_TREND.fullmatch, changed) if found)
    measures = {found[1] for found in map(_OF_A_TAIL.fullmatch, changed) if found}
    if measures and (reason := value_at(state.document, f"{TAIL}.reason")):
        typed = (measure for measure in MEASURE.choices if value_at(state.document, f"{TAIL}.{measure}") is not None)
        each = reason if isinstance(reason, dict) else dict.fromkeys(typed, reason)
        yield f"{TAIL}.reason", {measure: why for measure, why in each.items() if measure not in measures} or None
