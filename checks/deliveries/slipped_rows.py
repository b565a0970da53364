"""Finds a column of cumulative amounts that has slipped up or down a row of its file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from checks.deliveries.witnesses import Entry, series_of

_FALL = 0.75  # Of the valuation before.
_FEWEST_FALLS = 2


class SlippedRows(NamedTuple):
    way: str  # "up" or "down"
    likely: Mapping[Entry, float]


def slipped_rows(entries: Sequence[Entry], column: str) -> Iterator[SlippedRows]:
    """Yields each run of rows whose amounts fall, and no longer do once the column is moved back by a row.

    The run is of a file's rows, or else of one carrier's rows in it.
    """
    for in_file in _by(entries, is_by_carrier=False):
        if whole := _moved_back(in_file, column):
            yield whole
        else:
            yield from filter(None, (_moved_back(own, column) for own in _by(in_file, is_by_carrier=True)))


def _by(entries: Sequence[Entry], is_by_carrier: bool) -> list[list[Entry]]:
    groups = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.row):
        groups[entry.key.carrier if is_by_carrier else entry.file].append(entry)
    return list(groups.values())


def _moved_back(rows: Sequence[Entry], column: str) -> SlippedRows | None:
    series, sent = series_of(rows), {entry: entry.amounts[column] for entry in rows}
    falling = [own for own in series if _falls([own], sent)]
    if len(falling) < _FEWEST_FALLS:
        return None
    places = [entry.row for own in falling for entry in own]
    first, last = min(places), max(places)
    run = [entry for entry in rows if first <= entry.row <= last]
    touched = [own for own in series if any(first <= entry.row <= last for entry in own)]
    for way, ordered in (("up", run), ("down", run[::-1])):
        # The amount that slipped off the end is lost, so its row keeps what it has.
        likely = {entry: sent[source] for source, entry in pairwise(ordered)}
        if _falls(touched, sent | likely) * 4 <= _falls(touched, sent):
            return SlippedRows(way, likely)
    return None


def _falls(series: Sequence[Sequence[Entry]], amounts: Mapping[Entry, float]) -> int:
    return sum(amounts[later] < _FALL * amounts[earlier] > 0 for own in series for earlier, later in pairwise(own))
