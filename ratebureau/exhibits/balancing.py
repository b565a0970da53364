"""The search for the multiplier that balances rates to a target, in Polars and as a workbook's working cells.

The sum never falls as the multiplier rises, so both halve the range of four-place multipliers until one is left.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import polars as pl

from ratebureau.exhibits.rounding import round_half_away
from ratebureau.exhibits.statistics import figure

Work = Callable[[str, float], str]  # Puts a formula and its value in a working cell, and names that.

_TICKS = 10_000  # In a multiplier of 1.
_HALVINGS = 24
_MOST = 2**_HALVINGS  # Ticks.
_TIE = 1e-12  # Of the target: nearer by less than this is only binary's noise.

_RATE = "ROUND({0}*{4},{5})"
HELD_SUM = f"SUMPRODUCT({{3}},({_RATE}<{{1}})*{{1}}+({_RATE}>{{2}})*{{2}}+({_RATE}>={{1}})*({_RATE}<={{2}})*{_RATE})"


def held_sum(
    values: pl.Series, lowest: pl.Series, highest: pl.Series, weights: pl.Series, multiplier: float, places: float
) -> float:
    """Multiplies each value, rounds it to the places, holds it within its limits, and adds up the weighted results."""
    rates = round_half_away(values * multiplier, int(places))
    return figure((lowest.zip_with(rates < lowest, highest.zip_with(rates > highest, rates)) * weights).sum())


class _Search(NamedTuple):
    goal: float  # The target, or the most that any multiplier gives.
    reaching: int  # The fewest ticks that reach the goal.
    closest: float  # The sum at those, or at one fewer.
    ticks: int  # The fewest that give that sum.


def _search(ranges: Sequence[pl.Series], target: float, places: float) -> _Search:
    """Finds the smallest multiplier whose sum is closest to the target, with the steps that lead to it."""
    values, lowest, highest, weights = ranges

    @cache
    def at(ticks: int) -> float:
        return held_sum(values, lowest, highest, weights, ticks / _TICKS, places)

    def fewest(goal: float) -> int:
        return 1 + bisect_left(range(1, _MOST), goal, key=at)

    reaching = fewest(goal := min(target, at(_MOST)))
    over, under = at(reaching), at(max(reaching - 1, 1))
    closest = over if over - goal < goal - under - _TIE * goal else under
    return _Search(goal, reaching, closest, fewest(closest))


def balance(
    values: pl.Series, lowest: pl.Series, highest: pl.Series, weights: pl.Series, target: float, places: float
) -> float:
    """Returns the smallest four-place multiplier that brings `held_sum` closest to the target."""
    return _search((values, lowest, highest, weights), target, places).ticks / _TICKS


def balance_in_cells(work: Work, texts: Sequence[str], figures: Sequence[Any]) -> str:
    """Writes the search into a workbook's working cells, and returns the formula of its result.

    `texts` are the arguments as Excel names them, and `figures` are their values.
    """
    found = _search(figures[:4], *figures[4:])

    def at(ticks: str) -> str:
        return HELD_SUM.format(*texts[:4], f"(({ticks})/{_TICKS})", texts[5])

    def fewest(goal: str, ticks: int) -> str:
        short = "0"  # The most ticks that are known to fall short.
        for step in (2**power for power in reversed(range(_HALVINGS))):
            short = work(f"{short}+IF({at(f'{short}+{step}')}<{goal},{step},0)", (ticks - 1) // step * step)
        return work(f"{short}+1", ticks)

    goal = work(f"MIN({texts[4]},{at(str(_MOST))})", found.goal)
    reaching = fewest(goal, found.reaching)
    over, under = at(reaching), at(f"MAX({reaching}-1,1)")
    closest = work(f"IF({over}-{goal}<{goal}-{under}-{_TIE:.0E}*{goal},{over},{under})", found.closest)
    return f"({fewest(closest, found.ticks)}/{_TICKS})"
