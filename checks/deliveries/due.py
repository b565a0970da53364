"""Works out what is due in each extract, from its own shape, the other extracts and the prior filing."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from checks.deliveries.cells import CALL, CLAIMS, EXPENSES, EXPOSURES, LARGE, POOL, Delivery, Key, Sent, grouped
from checks.deliveries.claim_counts import SURELY_SOME, SURELY_SOME_IN_ALL, expected_claims, large_claims_due
from checks.deliveries.market import Market

_FEWEST_WITNESSES = 4  # Records of another extract. Fewer may be mistyped.


@dataclass
class Due:
    keys: set[Key] = field(default_factory=set)
    excused: set[Key] = field(default_factory=set)  # Before a small carrier entered, or after it left.


@dataclass(frozen=True)
class Dues:
    delivery: Delivery
    market: Market

    def of(self, sent: Sent) -> Due:
        if not sent.cells and sent.name != LARGE:
            return Due()
        find = {
            CALL: self._call,
            LARGE: lambda sent: Due(large_claims_due(self.delivery, sent)),
            EXPENSES: self._expenses,
            POOL: self._pool,
            EXPOSURES: self._exposures,
            CLAIMS: self._claims,
        }
        return find[sent.name](sent)

    def _carriers(self, sent: Sent) -> set[str]:
        delivery = self.delivery
        every = [*delivery.sent.values(), *delivery.prior.sent.values()]
        known = {
            carrier for other in every if (other.name == POOL) == (sent.name == POOL) for carrier in other.by_carrier
        }
        if sent.name == CALL:
            return (known | {key.carrier for key in delivery.large_claims}) - delivery.excluded
        return known

    def _before(self, sent: Sent, carrier: str) -> list[Key]:
        """The carrier's cells in the prior filing."""
        prior = self.delivery.prior.sent.get(sent.name)
        return prior.by_carrier.get(carrier, []) if prior else []

    def _is_notable(self, sent: Sent, carrier: str, year: int) -> bool:
        """A carrier this large seldom starts or stops from one year to the next."""
        stake = self.market.stake(sent.name, carrier, [year])
        return stake is not None and stake.share >= 2 * self.delivery.quality.material_share

    def _by_year(self, sent: Sent, periods: Collection[tuple[int, int]], witnessed: Iterable[Key] = ()) -> Due:
        """A carrier owes the years from its first to its last, and any that other data shows it to have written."""
        due, years, material = Due(), {year for year, _ in periods}, self.delivery.quality.material_amount
        seen = {key[:2] for key in witnessed}
        for carrier in self._carriers(sent):
            own = self.market.now[sent.name].by_carrier.get(carrier, {})
            known = {key.year for key in self._before(sent, carrier)}
            owed, excused = set[int](), set[int]()
            for year in years:
                near = min(own, key=lambda other: abs(other - year), default=year)
                if (
                    year in own
                    or year in known
                    or (carrier, year) in seen
                    or self._wrote(sent, carrier, year, own.get(near))
                ):
                    owed.add(year)
                elif own and own[near] >= material:
                    is_between = min(own) < year < max(own)
                    is_everyones = year not in sent.years
                    (owed if is_between or is_everyones or self._is_notable(sent, carrier, near) else excused).add(year)
            due.keys |= {Key(carrier, *period) for period in periods if period[0] in owed}
            due.excused |= {Key(carrier, *period) for period in periods if period[0] in excused}
        return due

    def _wrote(self, sent: Sent, carrier: str, year: int, usual: float | None) -> bool:
        if sent.name == POOL:
            return False
        material = self.delivery.quality.material_amount
        premium = self.market.reported(carrier, year, *({CALL, EXPOSURES} - {sent.name}))
        if premium is not None:
            return premium >= material
        # A calendar year has some of the premium of the policy year before.
        return (self.market.reported(carrier, year, EXPENSES) or 0) >= max(material, 0.7 * (usual or 0))

    def _call(self, sent: Sent) -> Due:
        prior = self.delivery.prior.sent.get(CALL)
        witnesses = self.delivery.large_claims
        newest = max(sent.valuations)
        newest += sum(n for key, n in witnesses.items() if key.valuation == newest + 1) >= _FEWEST_WITNESSES
        reporters = Counter(valuation for _, valuation in {(key.carrier, key.valuation) for key in sent.cells})
        first = min(valuation for valuation, count in reporters.items() if count * 2 >= max(reporters.values()))
        youngest = min(key.valuation - key.year for key in sent.cells)
        oldest = max(key.valuation - key.year for key in [*sent.cells, *(prior.cells if prior else ())])
        counts = {at: sum(map(witnesses.__getitem__, keys)) for at, keys in grouped(witnesses, lambda k: k[:2]).items()}
        witnessed = [key for key in witnesses if counts[key[:2]] >= _FEWEST_WITNESSES]
        periods = {
            (year, valuation)
            for year in range(min([*sent.years, *(key.year for key in witnessed)]), newest - youngest + 1)
            for valuation in range(max(first, year + youngest), min(newest, year + oldest) + 1)
        }
        due = self._by_year(sent, periods, witnessed)
        for key in due.keys - sent.cells.keys():
            own, series = sent.by_carrier.get(key.carrier), sent.series.get(key[:2])
            is_early = own and series and all(key.valuation < other.valuation for other in own)
            is_small = is_early and key not in self._before(sent, key.carrier) and not self._is_notable(sent, *key[:2])
            is_unused = key.year == newest and key.year not in sent.years  # No figure takes a year at 12 months.
            is_idle = series and not any(any(sent.values(other)) for other in series)
            if (is_small or is_unused or is_idle) and key not in witnesses:
                due.keys.remove(key)
                due.excused |= set() if is_idle else {key}
        return due

    def _expenses(self, sent: Sent) -> Due:
        call = self.delivery.sent.get(CALL)
        newest = max(sent.years)
        last = max([newest, *(call.valuations if call else ())])
        years = range(last - self.delivery.expense_years + 1, last + 1)
        due = self._by_year(sent, [(year, 0) for year in years])
        # A carrier that has stopped writing still has losses and expenses.
        still = {key for key in due.excused if key.year > sent.by_carrier[key.carrier][0].year}
        return Due(due.keys | still, due.excused - still)

    def _pool(self, sent: Sent) -> Due:
        """Only the newest valuation counts."""
        newest = max(sent.valuations)
        return self._by_year(sent, [(year, newest) for year in range(min(sent.years), max(sent.years) + 1)])

    def _exposures(self, sent: Sent) -> Due:
        claims = self.delivery.sent.get(CLAIMS)
        witnessed = [key for key, row in claims.cells.items() if row["records"] >= _FEWEST_WITNESSES] if claims else []
        due = self._by_year(sent, [(year, 0) for year in self.delivery.unit_years], witnessed)
        return Due(due.keys | self._everyones(sent, [(year, 0) for year in self.delivery.unit_years], due), due.excused)

    def _everyones(self, sent: Sent, periods: Iterable[tuple[int, int]], due: Due) -> set[Key]:
        """A period that no one has is missing, however small each carrier is."""
        known = {key.period for key in [*sent.cells, *due.keys]}
        return {
            Key(carrier, year, valuation)
            for year, valuation in set(periods) - known
            for carrier in sent.by_carrier
            if (carrier, year) in sent.series or year not in sent.years
        }

    def _claims(self, sent: Sent) -> Due:
        years = self.delivery.unit_years
        periods = [(year, report) for year in years for report in range(1, years.stop - year + 1)]
        expected, due = expected_claims(self.market, sent, self._carriers(sent), periods), Due()
        for carrier, keys in grouped(expected, lambda key: key.carrier).items():
            firsts = [key for key in keys if key.valuation == 1]
            if carrier not in sent.by_carrier and sum(map(expected.__getitem__, firsts)) >= SURELY_SOME_IN_ALL:
                due.keys.update(firsts)
            due.keys.update(key for key in keys if key in sent.cells or expected[key] >= SURELY_SOME)
            due.keys.update(set(keys).intersection(self._before(sent, carrier)))
        return Due(due.keys | self._everyones(sent, periods, due))
