"""What each amount can be held against to tell its scale: the claims behind it, or premium from elsewhere."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from statistics import median

from checks.deliveries.cells import CALL, CLAIMS, EXPENSES, EXPOSURES, LARGE, POOL, Delivery, Key, Sent
from checks.deliveries.market import Market

# In dollars, for each unit of the base. They need only be within a factor of 20: where carriers are near one,
# their median stands in for it.
_A_CLAIM = {"paid_indemnity": 12e3, "paid_medical": 15e3, "incurred_indemnity": 20e3, "incurred_medical": 25e3}
_PREMIUM_A_CLAIM = 150e3
_TYPICAL_CLAIM = {"incurred_indemnity": 8e3, "incurred_medical": 1.5e3}
_A_LARGE_CLAIM = 300e3
_OF_PREMIUM: Mapping[str, Mapping[str, float]] = {
    EXPOSURES: {"payroll": 60, "manual_premium": 1, "standard_premium": 1},
    EXPENSES: {
        "standard_premium": 1,
        "net_losses": 0.5,
        "large_deductible_premium": 0.2,
        "large_deductible_losses": 0.1,
        **dict.fromkeys(("commission", "other_acquisition", "general", "alae", "ulae"), 0.04),
    },
    POOL: {"gross_written_premium": 0.03, "uncollectible_premium": 0.0005},
}
_PREMIUM_A_RECORD = 10e3
_A_SERVICING_CARRIER = 2e6


@dataclass(frozen=True)
class Yardstick:
    column: str
    words: str  # What the base is.
    usual: float
    base: Callable[[Key], float | None]
    count: Callable[[Key], float] = lambda key: 1  # Of the claims or records behind the amount.
    noise: float = 0  # In powers of ten: how far off one of them may be by chance.
    peers: Callable[[Key], int] = lambda key: 0  # Cells are compared with those that share this.
    value: str = ""  # The profile's column, if it is not the amount itself.
    is_sure: bool = False  # No real carrier is a hundred times off it.


def yardsticks(delivery: Delivery, sent: Sent) -> Iterator[Yardstick]:
    if sent.name == CALL:
        yield from _of_the_call(sent)
    elif sent.name == CLAIMS:
        for column, usual in _TYPICAL_CLAIM.items():
            # The claims that are sent again at a later report are often only the open ones, which are larger.
            yield Yardstick(
                column, "for a claim", usual, lambda key: min(key.valuation, 2), _read(sent, f"with_{column}"), 4.5,
                peers=lambda key: key.valuation > 1, value=f"typical_{column}", is_sure=True,
            )  # fmt: skip
    elif sent.name == LARGE:
        records = _read(sent, "records")
        for column in sent.amounts:
            # Little may have been paid on a young claim.
            base = records if "incurred" in column else lambda key: records(key) * (key.valuation > key.year + 1)
            yield Yardstick(column, "for a large claim", _A_LARGE_CLAIM, base, records, 2)
    elif sent.name == EXPOSURES:
        yield from _of_exposures(Market(delivery), sent)
    else:
        yield from (_of_expenses if sent.name == EXPENSES else _of_the_pool)(Market(delivery), sent)


def _of_the_call(sent: Sent) -> Iterator[Yardstick]:
    def age(key: Key) -> int:
        return min(key.valuation - key.year, 3)

    claims, premium = _read(sent, "indemnity_claims"), _read(sent, "standard_premium")
    if len(set(map(claims, sent.cells))) > 3:  # Or else they only fill the column.
        for column, usual in {"standard_premium": _PREMIUM_A_CLAIM, **_A_CLAIM}.items():
            yield Yardstick(column, "for the number of claims", usual, claims, claims, 4.5, age, is_sure=True)
    # Increments would take the median far under the first valuation.
    own = {at: max(median(map(premium, keys)), premium(keys[0])) for at, keys in sent.series.items() if len(keys) > 2}
    yield Yardstick("standard_premium", "beside its other valuations", 1, lambda key: own.get(key[:2]), peers=age)
    for column, usual in _A_CLAIM.items() if len(set(map(premium, sent.cells))) > 3 else ():
        yield Yardstick(
            column, "for the premium", usual / _PREMIUM_A_CLAIM, premium,
            lambda key: premium(key) / _PREMIUM_A_CLAIM, 4.5, age,
        )  # fmt: skip


def _of_exposures(market: Market, sent: Sent) -> Iterator[Yardstick]:
    def called(key: Key) -> float | None:
        return market.reported(key.carrier, key.year, CALL)

    records = _read(sent, "records")
    for column, usual in _OF_PREMIUM[EXPOSURES].items():
        yield Yardstick(column, "for the premium in the policy year call", usual, called, records, 2)
        yield Yardstick(
            column,
            "for a record",
            usual * _PREMIUM_A_RECORD,
            lambda key: 0 if called(key) else records(key),
            records,
            7,
        )


def _of_expenses(market: Market, sent: Sent) -> Iterator[Yardstick]:
    def elsewhere(key: Key) -> float | None:
        near = (market.reported(key.carrier, key.year - lag, CALL, EXPOSURES) for lag in range(4))
        return next((premium for premium in near if premium is not None), None)

    # With no other extract, a carrier is held against its own years, last year's filing among them.
    own = {carrier: median(years.values()) for carrier, years in market.now[EXPENSES].by_carrier.items()}
    if before := market.before.get(EXPENSES):
        own |= {carrier: median(years.values()) for carrier, years in before.by_carrier.items()}
    for column, usual in _OF_PREMIUM[EXPENSES].items():
        yield Yardstick(column, "for the premium in the other extracts", usual, elsewhere)
        yield Yardstick(column, "for the premium", usual, lambda key: 0 if elsewhere(key) else own[key.carrier])


def _of_the_pool(market: Market, sent: Sent) -> Iterator[Yardstick]:
    usual = _OF_PREMIUM[POOL]

    def state(key: Key, lag: int) -> float:
        premium = market.total(CALL, [key.year]) or _A_SERVICING_CARRIER / usual["gross_written_premium"]
        return premium * (sent.valuation_year(key) > key.year + lag)  # A young year has little of either.

    words = "for a servicing carrier"
    yield Yardstick("gross_written_premium", words, usual["gross_written_premium"], lambda key: state(key, 0))
    yield Yardstick("uncollectible_premium", words, usual["uncollectible_premium"], lambda key: state(key, 1))


def _read(sent: Sent, column: str) -> Callable[[Key], float]:
    return lambda key: sent.cells[key].get(column) or 0
