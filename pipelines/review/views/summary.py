"""What is always in view: the headlines, saved beside proposed, and why they differ."""

import re
from functools import lru_cache

from assets import catalog
from pipelines.causes.attribution import as_points, attribute
from pipelines.causes.mixtures import TABLE, Mixtures
from pipelines.causes.sides import Side
from pipelines.review.state import State
from pipelines.review.views.parts import Shown
from ratebureau.exhibits.display import as_change


def headlines(saved: State, state: State) -> dict[str, list[Shown]]:
    """By study."""
    groups: dict[str, list[Shown]] = {}
    for label, either in {**saved.headlines, **state.headlines}.items():
        old, new = (own.headlines[label].text if label in own.headlines else "" for own in (saved, state))
        title = catalog.GROUP_TITLES[catalog.tables()[either.table].group]
        groups.setdefault(title, []).append(
            {"label": label, "saved": old, "proposed": new, "is_stale": either.table in state.stale}
        )
    return groups


def new_warnings(saved: State, state: State) -> list[str]:
    """Without the figures that each quotes, which move with every change. The year's work has them whole."""

    def gists(own: State) -> list[str]:
        warnings = (found for found in own.findings if found.severity == "warning")
        return list(dict.fromkeys(re.sub(r" \(.* is .*\)\.$", ".", found.message) for found in warnings))

    old = set(gists(saved))
    return [gist for gist in gists(state) if gist not in old]


def _sides(saved: State, state: State) -> tuple[Side, Side] | None:
    if saved.run and state.proposal and all(TABLE in own.sheets for own in (saved, state)):
        return saved.side(saved.run), state.side(saved.run)
    return None


def has_several_causes(saved: State, state: State) -> bool:
    """Only then must the filing be worked out again for their parts."""
    sides = _sides(saved, state)
    return sides is not None and len(Mixtures(*sides).causes) > 1


@lru_cache(4)
def causes(saved: State, state: State) -> Shown | None:
    if not (sides := _sides(saved, state)) or not (found := attribute(*sides)):
        return None
    parts = {cause: as_points(part) for cause, part in found.parts.items()}
    return {"before": as_change(found.before), "parts": parts, "after": as_change(found.after)}
