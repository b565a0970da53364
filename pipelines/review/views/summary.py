"""Shows what is always in view: the headline figures, saved beside proposed, and why they differ."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from assets import catalog
from assets.trials import TABLE
from pipelines.causes.attribution import Attribution, as_points, attribute
from pipelines.causes.mixtures import Mixtures
from pipelines.causes.sides import Side
from pipelines.review.state import State
from pipelines.review.views.parts import Shown
from ratebureau.exhibits.sheet import Sheet
from ratebureau.findings import Finding
from ratebureau.printing import as_change

_CAUSES: WeakKeyDictionary[State, Attribution | None] = WeakKeyDictionary()


def headlines(saved: State, state: State, in_sight: str = "") -> dict[str, list[Shown]]:
    """Returns the headline figures by study, starting with the study that is in sight."""
    groups: dict[str, list[Shown]] = {catalog.GROUP_TITLES.get(in_sight, ""): []}
    for label, either in {**saved.headlines, **state.headlines}.items():
        old, new = (own.headlines[label].text if label in own.headlines else "" for own in (saved, state))
        title = catalog.GROUP_TITLES[catalog.tables()[either.table].group]
        groups.setdefault(title, []).append(
            {"label": label, "saved": old, "proposed": new, "is_stale": either.table in state.stale}
        )
    return {title: rows for title, rows in groups.items() if rows}


def gist(found: Finding) -> str:
    """Returns a finding's text without the figures that it quotes, which move with every change."""
    return re.sub(r" \(.* is .*\)\.$", ".", found.message)


def new_warnings(saved: State, state: State) -> list[str]:
    """Lists the warnings that the proposal raises and the saved filing does not."""
    old, new = (dict.fromkeys(gist(f) for f in own.findings if f.severity == "warning") for own in (saved, state))
    return [text for text in new if text not in old]


def _sides(saved: State, state: State) -> tuple[Side, Side] | None:
    if saved.run and state.proposal and all(TABLE in own.sheets for own in (saved, state)):
        return saved.side(saved.run), state.side(saved.run)
    return None


def are_causes_at_hand(saved: State, state: State) -> bool:
    """Says whether the causes can be shown at once. Splitting a move among several takes more calculations."""
    return state in _CAUSES or not (sides := _sides(saved, state)) or len(Mixtures(*sides).causes) < 2


class Interrupted(Exception):
    """Another request is waiting, so the causes are dropped."""


@dataclass(frozen=True)
class _Yielding(Side):
    """A side that stops the work when it is no longer wanted. Each mixture of two sides asks for its summaries."""

    is_wanted: Callable[[], bool] = lambda: True

    @property
    def summaries(self) -> dict[str, Sheet]:
        if not self.is_wanted():
            raise Interrupted
        return super().summaries


def causes(saved: State, state: State, is_wanted: Callable[[], bool] = lambda: True) -> Shown | None:
    """Returns the causes of the move in the indication, or None if there is none to explain."""
    if state not in _CAUSES:
        sides = _sides(saved, state)
        _CAUSES[state] = sides and attribute(_Yielding(**vars(sides[0]), is_wanted=is_wanted), sides[1])
    if not (found := _CAUSES[state]):
        return None
    parts = {cause: as_points(part) for cause, part in found.parts.items()}
    return {
        "before": as_change(found.before),
        "parts": parts,
        "after": as_change(found.after),
        "compromise": list(found.compromise_lines())[1:-1],
    }
