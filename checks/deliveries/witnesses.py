"""Finds the amounts of a call that their neighbours contradict, and says what each is likely to be.

A neighbour is the same amount at a nearby valuation, the carrier's amount in a nearby year, or another amount in
the same row. Times the ratio that is usual among the larger carriers at that age, each gives an estimate. An amount is
doubtful when most of the estimates are far from it on the same side.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import exp, log, log10
from statistics import median
from typing import Literal, NamedTuple

from checks.deliveries.cells import Key

_MATURE = 5  # Ages from this many years on are alike.
_MOST_PEERS = 10
_FEWEST_RATIOS, _ENOUGH_RATIOS = 3, 10
# An estimate is far off at this many median deviations of the usual ratio, held between these bounds.
_DEVIATIONS = 6
_NARROWEST, _NARROWEST_OF_FEW, _WIDEST = log(1.5), log(3), log(5)


@dataclass(frozen=True, eq=False)
class Entry:
    """One row of a call."""

    key: Key
    age: int  # In years, from 0 at the end of the policy year.
    amounts: Mapping[str, float]
    file: str
    row: int
    claim: str = ""


class Estimate(NamedTuple):
    amount: float
    tolerance: float  # In logarithms.


class _Pairing(NamedTuple):
    """The ratios that are compared with each other."""

    neighbour: Literal["valuation", "year", "column"]
    column: str
    age: int
    other_column: str
    other_age: int


def series_of(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Groups the valuations of each carrier's year, or of each claim, from the oldest."""
    series = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.key):
        series[entry.key.carrier, entry.key.year, entry.claim].append(entry)
    return list(series.values())


class Witnesses:
    """Estimates each amount of one extract from its neighbours. `siblings` names each column's neighbours in a row."""

    def __init__(self, entries: Sequence[Entry], siblings: Mapping[str, Sequence[str]]) -> None:
        self.entries, self.siblings = entries, siblings
        self._neighbours = dict(_neighbours(series_of(entries)))
        ratios: dict[_Pairing, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for entry in entries:
            for column in siblings:
                for pairing, other in self._pairs(entry, column):
                    if entry.amounts[column] > 0 and other > 0:
                        ratios[pairing][entry.key.carrier].append(log(entry.amounts[column] / other))
        self._usual = {pairing: self._among_peers(own) for pairing, own in ratios.items()}
        # Carriers differ for good in how their columns compare, as in the commission that they pay.
        self._carriers_own = {
            (pairing, carrier): median(own)
            for pairing, by_carrier in ratios.items()
            for carrier, own in by_carrier.items()
            if pairing.neighbour == "column" and len(own) >= _FEWEST_RATIOS
        }

    def likely(self, entry: Entry, column: str) -> float | None:
        """Returns what a doubtful amount is likely to be, or None if it is not doubtful."""
        value, estimates = entry.amounts[column], self.estimates(entry, column)
        far = [one for one in estimates if abs(_distance(value, one.amount)) > one.tolerance]
        for is_above in (True, False) if far else ():
            against = [one for one in far if (value > one.amount) == is_above]
            if len(against) >= 2 and len(against) * 2 > len(estimates):
                return _with_its_zeros_put_right(value, best(against))
        return None

    def estimates(self, entry: Entry, column: str) -> list[Estimate]:
        """Lists what each neighbour makes of an amount. A neighbour of nothing supports any amount."""
        found = []
        for pairing, other in self._pairs(entry, column):
            if other <= 0:
                found.append(Estimate(0, 0))
            elif usual := self._usual.get(pairing):
                centre, tolerance = usual
                centre = self._carriers_own.get((pairing, entry.key.carrier), centre)
                found.append(Estimate(other * exp(centre), tolerance))
        return found

    def _pairs(self, entry: Entry, column: str) -> Iterator[tuple[_Pairing, float]]:
        age = min(entry.age, _MATURE)
        for other in self._neighbours[entry]:
            kind: Literal["valuation", "year"] = "valuation" if other.key.year == entry.key.year else "year"
            yield _Pairing(kind, column, age, column, min(other.age, _MATURE)), other.amounts[column]
        for sibling in self.siblings[column]:
            yield _Pairing("column", column, age, sibling, age), entry.amounts[sibling]

    def _among_peers(self, by_carrier: Mapping[str, Sequence[float]]) -> tuple[float, float] | None:
        """Returns the median of some ratios, and how far from it is far. Small carriers are too erratic to count."""
        largest = sorted(by_carrier, key=self._sizes.__getitem__)[-_MOST_PEERS:]
        ratios = [ratio for carrier in largest for ratio in by_carrier[carrier]]
        if len(ratios) < _FEWEST_RATIOS:
            return None
        centre = median(ratios)
        spread = _DEVIATIONS * median(abs(ratio - centre) for ratio in ratios)
        return centre, min(_WIDEST, max(spread, _NARROWEST if len(ratios) >= _ENOUGH_RATIOS else _NARROWEST_OF_FEW))

    @cached_property
    def _sizes(self) -> dict[str, float]:
        sizes: dict[str, float] = defaultdict(float)
        for entry in self.entries:
            sizes[entry.key.carrier] += sum(entry.amounts.values())
        return sizes


def best(estimates: Collection[Estimate]) -> Estimate:
    """Combines the estimates that have the narrowest tolerance."""
    tolerance = min(one.tolerance for one in estimates)
    return Estimate(median(one.amount for one in estimates if one.tolerance <= tolerance), tolerance)


def _neighbours(series: Sequence[Sequence[Entry]]) -> Iterator[tuple[Entry, list[Entry]]]:
    """Gives each row its two nearest valuations, and the carrier's two nearest years at the nearest age."""
    by_carrier = defaultdict(list)
    for own in series:
        if not own[0].claim:
            by_carrier[own[0].key.carrier].append(own)
    for own in series:
        year = own[0].key.year
        others = [other for other in by_carrier[own[0].key.carrier] if other is not own]
        others = sorted(others, key=lambda other: abs(other[0].key.year - year))[:4]
        for at, entry in enumerate(own):
            valuations = sorted(range(len(own)), key=lambda other: abs(other - at))[1:3]
            years = [min(other, key=lambda one: abs(one.age - entry.age)) for other in others]
            years.sort(key=lambda one: min(one.age, _MATURE) != min(entry.age, _MATURE))
            yield entry, [*(own[other] for other in valuations), *years[:2]]


def _distance(value: float, estimate: float) -> float:
    return log(max(value, estimate / 1e9) / estimate) if estimate > 0 else 0


def _with_its_zeros_put_right(value: float, estimate: Estimate) -> float:
    """Prefers the amount as it was sent, with a zero more or less, where that fits the estimate."""
    if value > 0:
        shifted = value * 10.0 ** round(log10(estimate.amount / value))
        if abs(_distance(shifted, estimate.amount)) < estimate.tolerance * 0.75:
            return shifted
    return estimate.amount
