"""Finds amounts that were sent before: under an earlier year, or under another carrier's code."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from checks.deliveries import wording
from checks.deliveries.cells import CALL, CLAIMS, EVERYONE, LARGE, POOL, Delivery, Doubt, Key, Sent, doubt, grouped
from checks.deliveries.market import Market
from ratebureau.findings import Severity

SENT_AGAIN = "amounts sent again"
TWO_CODES = "one delivery under two codes"
Repeat = tuple[list[Key], set[str], str]  # The cells, their columns, and what they equal.
_FEWEST_RECORDS = 5
_MOST_ALIKE = 4  # More carriers than this with the same amounts have only filled in a form.


def sent_again(delivery: Delivery, sent: Sent) -> Iterator[Doubt]:
    found: dict[tuple[str, int], dict[str, tuple[list[Key], set[str]]]] = defaultdict(dict)
    standing, market = _standing_still(sent), Market(delivery)
    for carrier, keys in sent.by_carrier.items():
        for cells, columns, source in _repeats(delivery, sent, keys, standing):
            if _size(sent, cells, columns) >= delivery.quality.material_amount:
                found[source, max(map(sent.valuation_year, cells))][carrier] = cells, columns
    for (source, year), own in found.items():
        if len(own) >= max(2, 0.75 * len(sent.by_carrier)):
            every = [key for cells, _ in own.values() for key in cells]
            own = {EVERYONE: (every, set[str]().union(*(columns for _, columns in own.values())))}
        for carrier, (cells, columns) in own.items():
            dollars = _size(sent, cells, columns)
            words = (
                f"{wording.whose(carrier)} {wording.columns(sent, columns)} in {wording.periods(sent, cells)} are the "
                f"same as {source}, so last year's amounts may have been sent again. They come to ${dollars:,.0f}."
            )
            # An old valuation is in a link ratio or two. The newest is in every ultimate.
            least = delivery.quality.material_share / (10 if year == max(map(sent.valuation_year, sent.cells)) else 1)
            severity: Severity = "note" if market.is_slight(sent.name, cells, least) else "warning"
            yield doubt(sent, severity, SENT_AGAIN, carrier, words, "Ask for this year's.", dollars, cells)


def _standing_still(sent: Sent) -> set[str]:
    """The columns that are whole at 12 months, as premium is in a call by accident year."""
    pairs = [keys[:2] for keys in sent.series.values() if len(keys) > 1 and keys[0].valuation == keys[0].year]
    return {
        name
        for name in sent.amounts
        if sum(sent.cells[one][name] == sent.cells[two][name] != 0 for one, two in pairs) * 2
        > sum(sent.cells[one][name] != 0 for one, _ in pairs)
        > 1
    }


def _repeats(delivery: Delivery, sent: Sent, keys: list[Key], standing: set[str]) -> Iterator[Repeat]:
    step = 1 if sent.name in (CALL, LARGE) else 0
    if (prior := delivery.prior.sent.get(sent.name)) and delivery.prior.is_a_year_ago and sent.name != POOL:
        moved = {key: Key(key.carrier, key.year - 1, key.valuation - step) for key in keys}
        if all(was in prior.cells and prior.values(was) == sent.values(key) for key, was in moved.items()):
            yield keys, set(sent.amounts), "the prior filing's of a year before"
            return
    before = {new: old for own in grouped(keys, lambda key: key.year).values() for old, new in pairwise(own)}
    for cells in grouped(before, lambda key: key.valuation).values() if sent.name != CLAIMS else ():
        # An old year may well stand still. One that was still being written can't.
        young = [key for key in cells if sent.valuation_year(before[key]) <= key.year < sent.valuation_year(key)]
        if sent.name == LARGE:  # Nor can several open claims.
            young = [k for k in cells if sent.cells[k]["paid_medical"] < sent.cells[k]["incurred_medical"]]
            young *= (
                sum(sent.cells[key]["records"] for key in young) > 2 and len(set(_unmoved(sent, cells, before))) > 2
            )
        columns = {name for name in _unmoved(sent, cells, before) if any(_is_exact(sent, key, name) for key in young)}
        if columns - standing - {"indemnity_claims"} and len(cells) > 1:
            yield cells, columns - standing, "at the valuation before"
    for key in before if sent.name == CLAIMS else ():
        if sent.cells[key]["records"] >= 4 * _FEWEST_RECORDS and sent.values(key) == sent.values(before[key]):
            yield [key], set(sent.amounts), "at the report before"
    earlier = {key: was for key in keys if (was := Key(key.carrier, key.year - 1, key.valuation - step)) in sent.cells}
    for cells in grouped(earlier, lambda key: key.valuation if sent.name in (CALL, LARGE, POOL) else key).values():
        columns = {name for name in _unmoved(sent, cells, earlier) if any(_is_exact(sent, k, name) for k in cells)}
        if len(columns) > 1:
            yield cells, columns, "those of the year before"


def _unmoved(sent: Sent, cells: list[Key], before: dict[Key, Key]) -> Iterator[str]:
    return (name for name in sent.amounts if all(sent.cells[k][name] == sent.cells[before[k]][name] for k in cells))


def _is_exact(sent: Sent, key: Key, column: str) -> bool:
    """A small or round amount may repeat by chance."""
    amount = abs(sent.cells[key][column] or 0)
    return bool(amount >= 1000 and (amount % 1000 or (amount % 100_000 and amount > 100_000)))


def _size(sent: Sent, cells: list[Key], columns: set[str]) -> float:
    """The largest of the columns, as they don't add up."""
    return max(
        float(sum(abs(sent.cells[key][name] or 0) for key in cells)) for name in columns - {"payroll"} or columns
    )


def under_two_codes(delivery: Delivery, sent: Sent) -> Iterator[Doubt]:
    telling = [key for key in sent.cells if sum(_is_exact(sent, key, name) for name in sent.amounts) > 1]
    counts = Counter(key.carrier for key in telling)
    shared: dict[tuple[str, str], list[Key]] = defaultdict(list)
    for keys in grouped(telling, lambda key: (key.period, sent.values(key))).values():
        for one, other in combinations(keys, 2) if len(keys) <= _MOST_ALIKE else ():
            shared[one.carrier, other.carrier].append(other)
    for (one_code, code), keys in shared.items():
        if len(keys) > 1 or min(counts[one_code], counts[code]) == 1 or sent.name not in (CALL, LARGE):
            newest = list({key.year: key for key in keys}.values())
            dollars = _size(sent, newest, set(sent.amounts))
            where = wording.within(sent, keys, sent.by_carrier[code])
            words = (
                f"carriers {one_code} and {code} have the same amounts{where}, so one delivery of "
                f"${dollars:,.0f} may count twice."
            )
            if dollars >= delivery.quality.material_amount:
                yield doubt(sent, "warning", TWO_CODES, code, words, "Remove one carrier's rows.", dollars, keys)
