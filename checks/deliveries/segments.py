"""Finds the part of an extract that a fault covers: everyone or one carrier, and all of it, a valuation or a year."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable

from checks.deliveries.cells import EVERYONE, Key, grouped

_PARTS: tuple[Callable[[Key], Hashable], ...] = (lambda key: 0, lambda key: key.valuation, lambda key: key.year)


def covered(
    tested: Collection[Key], odd: Collection[Key], is_enough: Callable[[list[Key]], bool]
) -> dict[str, set[Key]]:
    """By carrier, the odd cells of each part in which nearly all are odd. A stray odd cell is chance."""
    found: dict[str, set[Key]] = defaultdict(set)
    left = set(odd)
    suspects = {key.carrier for key in odd}
    theirs = [key for key in tested if key.carrier in suspects] if odd else []
    for is_everyone in (True, False) if len(odd) * 2 > len({key.carrier for key in tested}) else (False,):
        for part in _PARTS if left else ():
            for (carrier, _), keys in grouped(tested if is_everyone else theirs, _by(part, is_everyone)).items():
                own = [key for key in keys if key in left]
                carriers = {key.carrier for key in own}
                is_wide = not is_everyone or len(carriers) >= max(2, 0.9 * len({key.carrier for key in keys}))
                if own and is_wide and sum(key in odd for key in keys) >= 0.75 * len(keys) and is_enough(own):
                    found[carrier].update(own)
                    left.difference_update(own)
    return dict(found)


def _by(part: Callable[[Key], Hashable], is_everyone: bool) -> Callable[[Key], tuple[str, Hashable]]:
    return lambda key: (EVERYONE if is_everyone else key.carrier, part(key))
