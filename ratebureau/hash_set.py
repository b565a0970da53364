"""A set of millions of hashes, in six bytes for each. It is several times as quick as sorting them."""

import numpy as np
from numpy import uint64 as u
from numpy.typing import NDArray

from ratebureau.compiled import Flags, Words, compiled, fetch_ahead, read_only

_AHEAD = 24  # Slots that are fetched before they are read.


class HashSet:
    """It never misses a hash that it was given. About one in a billion others passes for one."""

    def __init__(self, most: int) -> None:
        self._slots, self._room = np.zeros(most * 3 // 2 + 2, np.uint32), most

    def add(self, hashes: Words) -> Flags:
        """Whether each was there already."""
        self._room -= len(hashes)
        if self._room < 0:  # The loop would never end.
            raise OverflowError("There are more records than were counted.")
        return _find(self._slots, read_only(hashes), True)

    def has(self, hashes: Words) -> Flags:
        return _find(self._slots, read_only(hashes), False)


@compiled
def _find(slots: NDArray[np.uint32], hashes: Words, adds: bool) -> Flags:
    """A hash's upper half says where to look, and its lower half is kept."""
    is_there, count = np.empty(len(hashes), np.bool_), u(len(slots))
    for at in range(len(hashes)):
        coming = (hashes[min(at + _AHEAD, len(hashes) - 1)] >> u(32)) * count >> u(32)
        fetch_ahead(slots, 4 * int(np.int64(coming)))
        slot, mark = (hashes[at] >> u(32)) * count >> u(32), max(np.uint32(hashes[at] & u(0xFFFFFFFF)), np.uint32(1))
        while slots[slot] != mark and slots[slot]:
            slot = slot + u(1) if slot + u(1) < count else u(0)
        is_there[at] = slots[slot] != 0
        if adds:
            slots[slot] = mark
    return is_there
