"""Names each gap once, with its share of premium."""

from collections.abc import Collection, Iterator
from statistics import median

from checks.deliveries import wording
from checks.deliveries.cells import (
    CALL,
    CLAIMS,
    EVERYONE,
    EXPOSURES,
    LARGE,
    POOL,
    Delivery,
    Doubt,
    Key,
    Sent,
    doubt,
    grouped,
)
from checks.deliveries.due import Due
from checks.deliveries.market import Market
from ratebureau.findings import Finding, Severity

NO_CARRIER, NO_YEAR, NO_VALUATION = "missing carrier", "missing year", "missing valuation"
_WITHOUT = {
    LARGE: "A claim that is not listed is not limited.",
    CLAIMS: "Until it comes, a claim keeps its last value, or is not counted.",
}
_MOST_ONE_BY_ONE = 5
_MONTHS = "January February March April May June July August September October November December"


def gaps(market: Market, sent: Sent, due: Due, explained: Collection[str]) -> Iterator[Doubt]:
    """`explained` are the carriers whose gaps have a cause that is told already."""
    missing = {key for key in due.keys - sent.cells.keys() if key.carrier not in explained}
    received, owing = {key.period for key in sent.cells}, grouped(missing, lambda key: key.period)
    shared = {
        key
        for period, keys in owing.items()
        for key in keys
        if period not in received and (len(keys) > 1 or key.valuation not in sent.valuations)
    }
    if len({key.carrier for key in shared}) < 2:
        shared = set()
    yield from _named(market, sent, EVERYONE, shared, "warning")
    for carrier, keys in sorted(grouped(missing - shared, lambda key: key.carrier).items()):
        yield from _named(market, sent, carrier, keys, "warning")
    unused = {key for key in due.excused if key.year not in sent.years}
    yield from _named(market, sent, EVERYONE, unused, "note")
    for carrier, keys in sorted(grouped(due.excused - unused, lambda key: key.carrier).items()):
        yield from _named(market, sent, carrier, keys, "note") if carrier not in explained else ()


def _named(market: Market, sent: Sent, carrier: str, keys: Collection[Key], severity: Severity) -> Iterator[Doubt]:
    def is_absent(key: Key) -> bool:
        return key.year not in sent.years if carrier == EVERYONE else (carrier, key.year) not in sent.series

    # The newest year has only the newest valuation, and goes missing with it.
    lacking = {key.valuation for key in keys if not is_absent(key)}
    whole = {key.year for key in keys if is_absent(key) and key.valuation not in lacking}
    for is_year, own in grouped(sorted(keys), lambda key: key.year in whole).items():
        years = {key.year for key in own}
        edit, what = (NO_YEAR, wording.years(sent, years)) if is_year else (NO_VALUATION, wording.periods(sent, own))
        those = "that year" if len(years) == 1 else "those years"
        if carrier == EVERYONE:
            is_diagonal = sent.name in (CALL, LARGE) and not {key.valuation for key in own} & sent.valuations
            words = f"no carrier has {what}{': the whole diagonal is missing' * is_diagonal}."
            if dollars := market.total(sent.name, years):
                words += f" That bears on 100% of the premium of {those}, about ${dollars:,.0f}."
        else:
            if carrier not in sent.by_carrier:
                edit, what = NO_CARRIER, f"records at all, where it owes {what}"
            words, stake = f"carrier {carrier} has no {what}.", market.stake(sent.name, carrier, years)
            words += f" Its premium for {those} is {stake}." if stake else ""
            dollars = stake.dollars if stake else None
        if sent.name == LARGE and (listed := _last_listed(sent, own)):
            dollars = listed
            words += f" The claims came to about ${dollars:,.0f} where they are listed."
        advice = f"Ask for it. {_WITHOUT.get(sent.name, '')}".rstrip()
        if severity == "note":
            advice = "No figure needs it." if carrier == EVERYONE else "It is taken to have entered late, or left."
        yield doubt(sent, severity, edit, carrier, words, advice, dollars, is_gap=True)


def _last_listed(sent: Sent, missing: Collection[Key]) -> float:
    """To one digit, so that a lone claim's amount is not given away."""
    last = (sent.cells[keys[-1]] for at in {(k.carrier, k.year) for k in missing} if (keys := sent.series.get(at)))
    return float(f"{sum(row['incurred_indemnity'] + row['incurred_medical'] for row in last):.1g}")


def silent_carriers(delivery: Delivery, market: Market) -> Iterator[tuple[Doubt, set[str]]]:
    """Those in inputs/carriers or the prior filing that are in no extract at all."""
    sent = [extract for extract in delivery.sent.values() if extract.name not in (POOL, LARGE)]
    before = {c for extract in sent if (prior := delivery.prior.sent.get(extract.name)) for c in prior.by_carrier}
    known = {carrier for extract in delivery.sent.values() for carrier in extract.by_carrier}
    silent = sorted((delivery.listed | before) - known - delivery.excluded)
    if not sent or not delivery.is_all_read:
        return
    stakes = {carrier: market.stake(CALL, carrier, [max(sent[0].years, default=0) - 1]) for carrier in silent}
    unknown = [carrier for carrier in silent if not stakes[carrier]]
    together = [unknown] if len(unknown) > _MOST_ONE_BY_ONE else [[carrier] for carrier in unknown]
    for codes in [*([carrier] for carrier in silent if stakes[carrier]), *together]:
        stake, is_one = stakes[codes[0]], len(codes) == 1
        message = f"There is nothing in any extract from {wording.carriers(codes)}, which " + (
            f"the prior filing has. A year's premium was {stake}." if stake else "inputs/carriers lists."
        )
        advice = "Ask for it, take it out of inputs/carriers, or give its new code in inputs/carrier_codes."
        file, dollars = f"inputs/{sent[0].name}", round(stake.dollars) if stake else None
        found = Finding("warning", NO_CARRIER, message, advice, "", codes[0] * is_one, file, dollars=dollars)
        yield Doubt(sent[0].name, found, is_gap=True), set(codes)


def short_years(delivery: Delivery, market: Market, sent: Sent) -> Iterator[Doubt]:
    """Unit data that was cut off part of the way through a policy year."""
    if sent.name not in (EXPOSURES, CLAIMS):
        return
    firsts = [key for key in sent.cells if key.year in delivery.unit_years and key.valuation <= 1]
    cut = set()
    for year, keys in grouped(firsts, lambda key: key.year).items():
        if found := _months_short(sent, keys) if len(keys) > 1 else None:
            cut.add(year)
            yield _cut_short(sent, EVERYONE, keys, *found, (market.total(sent.name, [year]) or 0, 1))
    for key in (key for key in firsts if key.year not in cut):
        stake = market.stake(sent.name, key.carrier, [key.year])
        beside = [market.reported(key.carrier, key.year + step, CALL) for step in (-1, 1)]
        is_steady = CALL not in market.now or all(beside)  # And not entering, or leaving.
        if is_steady and stake and (found := _months_short(sent, [key])):
            yield _cut_short(sent, key.carrier, [key], *found, (stake.dollars, stake.share))
        elif sent.name == CLAIMS and stake:
            yield from _few_claims(market, sent, key, firsts)


def _months_short(sent: Sent, keys: list[Key]) -> tuple[int, int] | None:
    rows = [sent.cells[key] for key in keys]
    first, last = min(row["first_month"] for row in rows), max(row["last_month"] for row in rows)
    # Records come in clusters, a policy at a time. Data with one month for every policy says nothing.
    policies = sum(row["records"] for row in rows) / (8 if sent.name == CLAIMS else 3)
    return (first, last) if first < last and ((last - first + 1) / 12) ** policies < 1e-5 else None


def _cut_short(sent: Sent, carrier: str, keys: list[Key], first: int, last: int, stake: tuple[float, float]) -> Doubt:
    months, lacking = _MONTHS.split(), 1 - (last - first + 1) / 12
    words = (
        f"{wording.whose(carrier)} policy year {keys[0].year} has only policies of {months[first - 1]} to "
        f"{months[last - 1]}. The other months would be about {wording.share(lacking * stake[1])} of all carriers' "
        "premium."
    )
    return doubt(sent, "warning", "year cut short", carrier, words, "Ask for the rest.", lacking * stake[0], keys, True)


def _few_claims(market: Market, sent: Sent, key: Key, firsts: list[Key]) -> Iterator[Doubt]:
    """Compares a first report's claims with the carrier's own other years, as carriers' frequencies differ."""
    premiums = {k: market.reported(*k[:2], EXPOSURES, CALL) or 0 for k in firsts if k.carrier == key.carrier}
    others = [sent.cells[k]["records"] / premium for k, premium in premiums.items() if k != key and premium > 0]
    # A profile counts a corrected policy's premium again, so growth beyond the other years may not be real.
    written = min(premiums[key], max((premium for k, premium in premiums.items() if k != key), default=0))
    records, expected = sent.cells[key]["records"], median(others) * written if len(others) > 1 else 0
    if expected >= 50 and records < 0.4 * expected and (stake := market.stake(CLAIMS, key.carrier, [key.year])):
        words = (
            f"carrier {key.carrier} has {records:,} claim records at the first report of policy year {key.year}, where "
            f"its premium and its other years suggest {expected:,.0f}. Its premium for the year is {stake}."
        )
        yield doubt(
            sent, "warning", "few claims", key.carrier, words, "Ask if it is whole.", stake.dollars, [key], True
        )
