"""Finds a mistyped or early year. A few rows must not set the valuation or the experience period."""

from collections.abc import Callable, Collection, Iterator
from datetime import date

from checks.deliveries import wording
from checks.deliveries.cells import CALL, CLAIMS, EXPENSES, EXPOSURES, POOL, Delivery, Doubt, Key, Sent, doubt, grouped
from checks.deliveries.market import Market
from ratebureau.findings import Severity

STRAY = "stray year"
Strays = Iterator[tuple[list[Key], Severity, str]]  # The cells, and what they would do.
_FEWEST_TO_OUTVOTE = 5


def stray_years(delivery: Delivery, name: str) -> Iterator[Doubt]:
    """It takes the cells out of the delivery, so that they make nothing due from other carriers."""
    find = {CALL: _in_the_call, EXPENSES: _in_expenses, POOL: _in_the_pool, EXPOSURES: _in_units, CLAIMS: _in_units}
    sent, market = delivery.sent[name], Market(delivery)
    found: dict[tuple[frozenset[str], Severity], tuple[list[Key], str]] = {}
    while name in find and (stray := next(find[name](delivery, delivery.sent[name]), None)):
        keys, severity, effect = stray
        alike = frozenset(key.carrier for key in keys), severity
        found[alike] = [*found.get(alike, ([], ""))[0], *keys], effect
        delivery.sent[name] = delivery.sent[name].without(keys)
        if name == CALL:
            delivery.large_claims = {key: count for key, count in delivery.large_claims.items() if key not in keys}
    for (_, severity), (keys, effect) in found.items():
        own = grouped(keys, lambda key: key.carrier)
        stakes = [market.stake(name, carrier, (key.year for key in cells)) for carrier, cells in own.items()]
        dollars = sum(stake.dollars for stake in stakes if stake)
        others = set(sent.by_carrier) - set(own)
        words = (
            f"{'only ' * bool(others)}{wording.carriers(own)} {'has' if len(own) == 1 else 'have'} "
            f"{wording.periods(sent, keys)}, with ${dollars:,.0f} of premium. {effect}"
        )
        advice = "Correct the year if it is mistyped. If it is early, leave those rows out until the others report."
        yield doubt(sent, severity, STRAY, next(iter(own)) if len(own) == 1 else "", words, advice, dollars, keys)


def _few_newest(keys: Collection[Key], by: Callable[[Key], int], is_impossible: Callable[[int], bool]) -> list[Key]:
    """The cells of the newest period, if it has under half of those of the fullest of the three before."""
    groups = sorted(grouped(keys, by).items())
    if len(groups) < 2:
        return []
    (newest, own), before = groups[-1], max(len(cells) for _, cells in groups[-4:-1])
    if is_impossible(newest):
        return own if len(own) < before or (by(own[0]) > groups[-2][0] + 1 and len(own) == 1) else []
    return own if len(own) * 2 < before and before >= _FEWEST_TO_OUTVOTE else []


def _few_carriers(keys: Collection[Key], by: Callable[[Key], int], is_impossible: Callable[[int], bool]) -> list[Key]:
    """The same, where a period has one cell of each carrier, so that one in three is few."""
    groups = sorted(grouped(keys, by).items())
    counts = [len({key.carrier for key in cells}) for _, cells in groups]
    if len(groups) < 2:
        return []
    newest, own = groups[-1]
    is_apart = newest > groups[-2][0] + 1 and counts[-1] == 1 and is_impossible(newest)
    is_few = counts[-1] * 2 < max(counts[-4:-1]) + is_impossible(newest)
    return own if is_few or is_apart else []


def _in_the_call(delivery: Delivery, sent: Sent) -> Strays:
    if keys := _few_newest(sent.cells, lambda key: key.valuation, lambda year: year >= delivery.effective.year):
        usual = max(sent.valuations - {keys[0].valuation})
        yield keys, "error", f"That would move the filing's valuation from {usual}, and leave the rest out of it."
    market = Market(delivery)
    by_year = grouped(sent.cells, lambda key: key.year)
    for year, cells in by_year.items():
        if keys := _few_carriers(cells, lambda key: key.valuation, lambda valuation: False):
            stakes = (market.stake(CALL, key.carrier, [year]) for key in keys)
            is_past_the_rest = keys[0].valuation - year > max(k.valuation - k.year for k in sent.cells if k not in keys)
            if is_past_the_rest or sum(stake.share for stake in stakes if stake) < 0.5:
                yield keys, "error", "That year's figures would leave out every other carrier."
    oldest, *later = sorted(by_year)
    if later and len(keys := by_year[oldest]) * 2 < len(by_year[later[0]]):
        carriers, next_carriers = ({key.carrier for key in by_year[year]} for year in (oldest, later[0]))
        if len(keys) == 1 and (later[0] > oldest + 1 or len(next_carriers) > 2):
            yield keys, "error", f"That would move the first policy year from {later[0]}, and the age of the tail."
        elif len(carriers) * 2 < len(next_carriers):
            yield keys, "warning", "That year's figures leave out every other carrier."


def _in_expenses(delivery: Delivery, sent: Sent) -> Strays:
    if keys := _few_carriers(sent.cells, lambda key: key.year, lambda year: year >= delivery.effective.year):
        usual = max(sent.years - {keys[0].year})
        yield keys, "error", f"That would move the end of the expense period from {usual}."


def _in_the_pool(delivery: Delivery, sent: Sent) -> Strays:
    effective = delivery.effective.toordinal()
    if keys := _few_newest(sent.cells, lambda key: key.valuation, lambda day: day > effective):
        usual = date.fromordinal(max(sent.valuations - {keys[0].valuation}))
        is_typo = keys[0].valuation > effective
        yield keys, "error" if is_typo else "warning", f"It is taken as the newest, in place of that at {usual}."
    if keys := _few_carriers(sent.cells, lambda key: key.year, lambda year: year > delivery.effective.year):
        usual_year = max(sent.years - {keys[0].year})
        is_sole = len({key.carrier for key in sent.cells if key.year == usual_year - 1}) == 1
        if not is_sole or keys[0].year > delivery.effective.year:
            yield keys, "error", f"That would move the end of the pool's experience from {usual_year}."


def _in_units(delivery: Delivery, sent: Sent) -> Strays:
    """The period is in filing.toml, so a stray year can't move it. But its records drop out of it unseen."""
    by_year = grouped(sent.cells, lambda key: key.year)
    records = {year: sum(sent.cells[key]["records"] for key in keys) for year, keys in by_year.items()}
    for year, keys in sorted(by_year.items()):
        is_apart = not {year - 1, year + 1} & by_year.keys() and records[year] * 20 < max(records.values())
        # A claim may stay open for decades, so only a first report is out of place in an old year.
        is_odd = year > delivery.effective.year or (is_apart and min(key.valuation for key in keys) <= 1)
        if is_odd and year not in delivery.unit_years and len(by_year) > 1:
            effect = f"That is outside the filing's years, {wording.spans(delivery.unit_years)}, and is not counted."
            yield keys, "warning", effect
