"""How many claims to expect. A small carrier may rightly have none, so only a large enough number makes any due."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from operator import itemgetter

from checks.deliveries.cells import CALL, EXPOSURES, LARGE, Delivery, Key, Sent, grouped
from checks.deliveries.market import Market

# Where this many claims are expected, none comes by chance about once in 8,000 times. A carrier's whole absence is
# tested once, and not cell by cell, so fewer will do.
SURELY_SOME, SURELY_SOME_IN_ALL = 9, 7
# Large claims are too few for that. One that is left out moves the figures far, so more is left to chance.
_OF_A_CARRIER, _OF_A_YEAR = 4, 6


def expected_claims(
    market: Market, sent: Sent, carriers: Iterable[str], periods: Collection[tuple[int, int]]
) -> dict[Key, float]:
    """Records at a first report go by premium, or else by the carrier's other years. Later ones go by the first."""

    def records(key: Key) -> int:
        return int(sent.cells[key]["records"]) if key in sent.cells else 0

    def premium(key: Key) -> float | None:
        return market.reported(key.carrier, key.year, EXPOSURES, CALL)

    firsts = [key for key in sent.cells if key.valuation == 1]
    priced = [key for key in firsts if premium(key)]
    frequency = sum(map(records, priced)) / sum(premium(key) or 0 for key in priced) if priced else 0
    staying = {}
    for report, keys in grouped(sent.cells, lambda key: key.valuation).items():
        both = [key for key in keys if records(key._replace(valuation=1))]
        staying[report] = sum(map(records, both)) / max(1, sum(records(key._replace(valuation=1)) for key in both))
    expected = {}
    for carrier in carriers:
        own = [records(key) for key in sent.by_carrier.get(carrier, ()) if key.valuation == 1]
        for year, report in periods:
            first = Key(carrier, year, 1)
            later = max((records(key) for key in sent.series.get((carrier, year), ())), default=0)
            written = premium(first)
            usual = written * frequency if written is not None else min(own, default=0) * (not priced)
            expected[Key(carrier, year, report)] = (
                max(usual, 2 * later * (not records(first)))
                if report == 1
                else (records(first) or usual) * staying.get(report, 0)
            )
    return expected


def large_claims_due(delivery: Delivery, sent: Sent) -> set[Key]:
    """A claim that was over the limit is due at each later valuation in the call."""
    due, call = set(sent.cells), delivery.sent.get(CALL)
    if call is None:
        return due
    for known in filter(None, (sent, delivery.prior.sent.get(LARGE))):
        for (carrier, year), keys in known.series.items():
            limit = delivery.limit(year)
            for key, after in pairwise([*keys, Key(carrier, year + 1, 0)]):
                if limit and known.cells[key]["largest_claim"] > limit:
                    due.update(later for later in call.series.get((carrier, year), ()) if key <= later < after)
    return due.union(_due_by_size(sent, call)) if any(map(delivery.limit, sent.years)) else due


def _due_by_size(sent: Sent, call: Sent) -> Iterator[Key]:
    """Of the carriers, years and valuations that have no large claim, those with the losses for many."""
    losses = {key: row["incurred_indemnity"] + row["incurred_medical"] for key, row in call.cells.items()}
    latest, listed = ([keys[-1] for keys in extract.series.values()] for extract in (call, sent))
    parts = (
        (0, latest, listed, _OF_A_CARRIER),
        (1, latest, listed, _OF_A_YEAR),
        (2, list(losses), list(sent.cells), SURELY_SOME),
    )
    for part, cells, claims, fewest in parts:
        present, count = {key[part] for key in claims}, sum(sent.cells[key]["records"] for key in claims)
        # Valuations are judged by those that have claims, as most may be missing.
        total = sum(losses[key] for key in cells if part != 2 or key[part] in present)
        for value, keys in grouped((key for key in cells if key.valuation > key.year), itemgetter(part)).items():
            own = sum(losses[key] for key in keys)
            others = total - own * (part != 2)
            if value not in present and others > 0 and count * own / others >= fewest:
                yield from keys
