"""Each carrier's premium by year, from whichever extract has it. It says how much a gap matters."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from checks.deliveries import wording
from checks.deliveries.cells import CALL, EXPENSES, EXPOSURES, POOL, Delivery, Key, Sent, grouped


@dataclass(frozen=True)
class Stake:
    dollars: float
    share: float

    def __str__(self) -> str:
        return f"about ${self.dollars:,.0f}, {wording.share(self.share)} of all carriers' premium"


@dataclass(frozen=True)
class Premiums:
    """Of one extract, at each carrier's newest valuation."""

    sent: Sent

    @cached_property
    def by_carrier(self) -> dict[str, dict[int, float]]:
        column = "gross_written_premium" if self.sent.name == POOL else "standard_premium"
        found: dict[str, dict[int, float]] = defaultdict(dict)
        for (carrier, year), keys in self.sent.series.items():
            # The largest, in case the amounts turn out to be increments.
            found[carrier][year] = max(0, *(self.sent.cells[key][column] or 0 for key in keys))
        return dict(found)

    @cached_property
    def totals(self) -> dict[int, float]:
        return {year: sum(own.get(year, 0) for own in self.by_carrier.values()) for year in self.sent.years}

    def total(self, year: int) -> float:
        return self.totals[_nearest(self.totals, year)] if self.totals else 0

    def estimate(self, carrier: str, year: int) -> tuple[float, float]:
        """The carrier's premium and all carriers'. In a year that it lacks, it has its share of the nearest."""
        own, total = self.by_carrier[carrier], self.total(year)
        near = _nearest(own, year)
        if near == year or year not in self.totals:
            return own[near] / (self.totals[near] or 1) * total, total
        others = self.totals[near] - own[near]
        premium = own[near] * total / others if others > 0 else own[near]
        return premium, total + premium


def _nearest(years: Iterable[int], year: int) -> int:
    return min(years, key=lambda other: (abs(other - year), other))


class Market:
    def __init__(self, delivery: Delivery) -> None:
        self.now, self.before = (
            {name: Premiums(sent[name]) for name in (CALL, EXPOSURES, EXPENSES, POOL) if name in sent}
            for sent in (delivery.sent, delivery.prior.sent)
        )

    def reported(self, carrier: str, year: int, *extracts: str) -> float | None:
        """The premium in the first of these extracts that has the carrier's year."""
        found = (self.now[name].by_carrier.get(carrier, {}).get(year) for name in extracts if name in self.now)
        return next((premium for premium in found if premium is not None), None)

    def stake(self, extract: str, carrier: str, years: Iterable[int]) -> Stake | None:
        sources = [source for source in self._sources(extract) if carrier in source.by_carrier]
        if not sources:
            return None
        estimates = [
            next((s for s in sources if year in s.by_carrier[carrier]), sources[0]).estimate(carrier, year)
            for year in set(years)
        ]
        dollars, total = (sum(pair[n] for pair in estimates) for n in (0, 1))
        return Stake(dollars, dollars / total if total else 0)

    def is_slight(self, extract: str, keys: Collection[Key], share: float) -> bool:
        """Whether these cells' carriers have under this share of their years' premium."""
        own = grouped(keys, lambda key: key.carrier)
        stakes = [self.stake(extract, carrier, (key.year for key in cells)) for carrier, cells in own.items()]
        return all(stakes) and sum(stake.share for stake in stakes if stake) < share

    def total(self, extract: str, years: Iterable[int]) -> float | None:
        sources = self._sources(extract)
        return sum(map(sources[0].total, set(years))) if sources else None

    def _sources(self, extract: str) -> list[Premiums]:
        return [
            source
            for when in (self.now, self.before)
            for name, source in when.items()
            if (name == POOL) == (extract == POOL) and source.totals
        ]
