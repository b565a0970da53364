"""Splits the move in the indication among its causes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, permutations
from statistics import fmean

from assets.trials import FIGURE, TABLE
from pipelines.causes.mixtures import Mixtures
from pipelines.causes.sides import Side
from ratebureau.printing import as_change, to_places

ROUNDING = "Rounding"
_MOST_FOR_EVERY_ORDER = 4


@dataclass(frozen=True)
class Attribution:
    """The move in the indication from A to B, split among its causes."""

    before: float  # The indicated change, as a factor.
    after: float
    parts: dict[str, Decimal]  # Largest first. They add up to the difference exactly.
    label: str  # The indicated change's, which is of rates or of loss costs.
    compromises: tuple[float, float] | None = None  # The changes after compromise, where their factors differ.
    method = (
        "A cause is what differs between A's inputs and B's, with all that follows from it. Its part is what the "
        "filing's own exhibits gain as it changes, averaged over the orders in which the causes could change: every "
        "order for up to four causes, and one order and its reverse for more."
    )

    def lines(self) -> Iterator[tuple[str, str, bool]]:
        """Yields each line's label and text, and whether it is a total."""
        yield f"{self.label}, A", as_change(self.before), True
        for cause, part in self.parts.items():
            yield cause, as_points(part), False
        yield f"{self.label}, B", as_change(self.after), True
        yield from self.compromise_lines()

    def compromise_lines(self) -> Iterator[tuple[str, str, bool]]:
        """Yields the same for the change after compromise, which a compromise factor or an order also moves."""
        if self.compromises:
            before, after = self.compromises
            indicated = to_places((self.after - self.before) * before / self.before, 4)
            yield "Change after compromise, A", as_change(before), True
            if indicated:
                yield "The move in the indication", as_points(indicated), False
            yield "Compromise factor", as_points(to_places(after - before, 4) - indicated), False
            yield "Change after compromise, B", as_change(after), True


def as_points(part: Decimal) -> str:
    """Writes a part of the move as signed percentage points, such as +1.25%."""
    return f"{part * 100:+.2f}%"


def attribute(a: Side, b: Side) -> Attribution | None:
    """Splits the move from A to B among its causes. Returns None unless both have an indication."""
    if any(TABLE not in side.sheets for side in (a, b)):
        return None
    mixtures, (start, end) = Mixtures(a, b), (side.sheets[TABLE].value(FIGURE) for side in (a, b))
    groups: list[tuple[str, ...]] = [(cause,) for cause in mixtures.causes]
    while (shares := _shares(groups, mixtures, start, end)) is None:
        # Some causes can't change apart, such as a table and the years that another needs of it.
        groups = _joined(groups, mixtures)
    parts = {" and ".join(group): to_places(share, 4) for group, share in shares.items()}
    parts = {cause: part for cause, part in sorted(parts.items(), key=lambda pair: -abs(pair[1])) if part}
    left = to_places(end - start, 4) - sum(parts.values())
    sheet = b.sheets[TABLE]
    line = "residual_indicated" if sheet.value("residual_indicated") else "voluntary_indicated"
    old, new = (
        side.sheets[TABLE].value("residual_compromise") or side.sheets[TABLE].value("voluntary_compromise")
        for side in (a, b)
    )
    is_compromised = a.sheets[TABLE].value("compromise_factor") != sheet.value("compromise_factor")
    parts |= {ROUNDING: left} if left else {}
    return Attribution(start, end, parts, sheet.headings[line].label, (old, new) if is_compromised else None)


def _shares(
    groups: Sequence[tuple[str, ...]], mixtures: Mixtures, start: float, end: float
) -> dict[tuple[str, ...], float] | None:
    """Averages each group's gain over the orders in which every step can be worked out, if there are any."""
    gains: dict[tuple[str, ...], list[float]] = {group: [] for group in groups}
    for order in permutations(groups) if len(groups) <= _MOST_FOR_EVERY_ORDER else (groups, groups[::-1]):
        between = [mixtures.figure(sum(order[:count], ())) for count in range(1, len(order))]
        levels = [start, *(level for level in between if level is not None), end]
        if len(levels) == len(order) + 1:
            for group, (before, after) in zip(order, pairwise(levels), strict=True):
                gains[group].append(after - before)
    return {group: fmean(own) for group, own in gains.items()} if all(gains.values()) else None


def _joined(groups: Sequence[tuple[str, ...]], mixtures: Mixtures) -> list[tuple[str, ...]]:
    """Merges the first group of causes that can't change on its own with the next group."""
    at = next(at for at in range(len(groups)) if mixtures.figure(sum(groups[: at + 1], ())) is None)
    return [*groups[:at], groups[at] + groups[at + 1], *groups[at + 2 :]]
