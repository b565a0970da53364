"""Says what a filing that can't be built still waits for, once the proposed values are counted."""

from collections.abc import Sequence

from pipelines.build.plan import awaited_parts
from pipelines.review.state import State
from ratebureau.filing.reasons import NONE
from ratebureau.findings import MISSING_VALUE, Finding


def item_of(found: Finding, state: State) -> str:
    """Returns the entry of `awaiting` that an awaited value is for, or an empty text for any other finding."""
    for item in state.settings.awaiting if found.edit == MISSING_VALUE else ():
        name, row = awaited_parts(item)
        if found.message.startswith(f"inputs/{name} " if row else f"{item} ") and row in found.message:
            return item
    return ""


def still_in_the_way(obstacles: Sequence[Finding], state: State) -> list[Finding]:
    """Lists the obstacles that the state's values and rows don't remove."""
    return [found for found in obstacles if not _is_given(item_of(found, state), state)]


def _is_given(item: str, state: State) -> bool:
    name, row = awaited_parts(item)
    if row:
        sheet = state.tables.get(name)
        return bool(sheet and any(row in map(str, keys) for keys in sheet.rows))
    return bool(item) and state.settings.stored_at(item) != NONE
