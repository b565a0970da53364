"""Finds last year's data in this year's filing."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from checks.deliveries import wording
from checks.deliveries.cells import (
    CALL,
    CLAIMS,
    EVERYONE,
    EXPENSES,
    EXPOSURES,
    LARGE,
    POOL,
    Delivery,
    Doubt,
    Sent,
    doubt,
    grouped,
)
from checks.deliveries.due import Due
from checks.deliveries.market import Market
from ratebureau.exhibits.sheet import Sheet
from ratebureau.findings import Finding

LAST_YEARS, OLD = "last year's data", "old valuation"
_ADVICE = "Put this year's in its place. To use it knowingly, take prior_filing out of filing.toml."
# Months from a valuation to the effective date by which the next would be in. Expense calls come a year later.
_STALE_MONTHS = {CALL: 22, POOL: 22, EXPENSES: 34}


def newest(sent: Sent) -> int:
    """The newest valuation, or year."""
    if sent.name in (CALL, LARGE, POOL):
        return max(sent.valuations, default=0)
    return max((key.year + max(key.valuation - 1, 0) for key in sent.cells), default=0)


def last_years_extract(delivery: Delivery, sent: Sent) -> Doubt | None:
    prior = delivery.prior
    if not sent.cells:
        return None
    before = prior.sent.get(sent.name)
    was = newest(before) if before else prior.newest.get(sent.name)
    is_same = sent.name in prior.same_files or (before is not None and _same(sent, before, EVERYONE))
    has_not_moved = was is not None and newest(sent) <= was
    is_old = _is_old(delivery, sent)
    if sent.name in (EXPOSURES, CLAIMS):
        # Last year's files may rightly have run ahead of its period.
        is_same_period = prior.latest_unit_year == delivery.unit_years.stop - 1
        is_stale = (is_same and is_same_period) or (
            _lacks_latest_year(delivery, sent) and (is_same or has_not_moved or was is None)
        )
    else:
        is_stale = is_same or (sent.name != LARGE and (has_not_moved or (was is None and is_old)))
    ends = _end(sent)
    if prior.is_a_year_ago and is_stale:
        why = (
            "it is the same as the prior filing's"
            if is_same
            else f"it ends at {ends}, no later than the prior filing's"
            if has_not_moved
            else f"it ends at {ends}, and the filing has been rolled forward to {delivery.effective}"
        )
        return doubt(sent, "error", LAST_YEARS, EVERYONE, f"this is last year's data: {why}.", _ADVICE)
    if is_old and not prior.is_a_year_ago:
        words = f"it ends at {ends}, a year older than is usual for rates from {delivery.effective}."
        return doubt(sent, "warning", OLD, EVERYONE, words, "Check that it is not last year's.")
    return None


def last_years_carriers(
    delivery: Delivery, market: Market, sent: Sent, due: Due, explained: Collection[str]
) -> Iterator[Doubt]:
    """Those that owe something new, and have only what they had."""
    before = delivery.prior.sent.get(sent.name)
    if before is None or not delivery.prior.is_a_year_ago:
        return
    for carrier, keys in sorted(grouped(due.keys - sent.cells.keys(), lambda key: key.carrier).items()):
        if carrier in sent.by_carrier and carrier not in explained and _same(sent, before, carrier):
            years = {key.year for key in keys}
            # With nothing to show that it wrote the new year, it may have left the market.
            if sent.name != EXPOSURES or any(market.reported(carrier, year, CALL) for year in years):
                stake = market.stake(sent.name, carrier, years)
                words = (
                    f"carrier {carrier}'s records are last year's: they are the same as the prior filing's, with no "
                    f"{wording.periods(sent, keys)}."
                ) + (f" Its premium for those years is {stake}." if stake else "")
                advice = "Put this year's in their place, or take them out to file without the carrier."
                yield doubt(sent, "error", LAST_YEARS, carrier, words, advice, stake.dollars if stake else None)


def _same(sent: Sent, before: Sent, carrier: str) -> bool:
    now, then = (
        {key: extract.values(key) for key in (extract.by_carrier.get(carrier, ()) if carrier else extract.cells)}
        for extract in (sent, before)
    )
    return now == then


def _lacks_latest_year(delivery: Delivery, sent: Sent) -> bool:
    """It may have an early carrier's."""
    latest = delivery.unit_years.stop - 1
    records = [
        sum(row["records"] for key, row in sent.cells.items() if key.year == year and key.valuation <= 1)
        for year in (latest - 1, latest)
    ]
    return bool(records[1] * 2 < records[0])


def _is_old(delivery: Delivery, sent: Sent) -> bool:
    if sent.name not in _STALE_MONTHS:
        return False
    day = date.fromordinal(newest(sent)) if sent.name == POOL else date(newest(sent), 12, 31)
    return (delivery.effective - day).days / 30.44 >= _STALE_MONTHS[sent.name]


def _end(sent: Sent) -> str:
    if sent.name in (CALL, LARGE, POOL):
        return wording.valuations(sent, [newest(sent)])
    return wording.years(sent, [max(sent.years)])


def last_years_table(sheet: Sheet, before: Sheet, others: Mapping[str, Sheet]) -> Finding | None:
    """New years may repeat old values, and a table may have run ahead of the years that the prior filing took."""
    if not sheet.rows or (sheet.rows, sheet.values) != (before.rows, before.values):
        return None
    for key in (name for name in sheet.key_names if name.endswith("_year")):
        worked = (
            s for s in others.values() if s.origin == "computed" and s.group == sheet.group and key in s.key_names
        )
        taken = [year for other in worked for year in other.distinct(key) if isinstance(year, int)]
        is_factors = all(column.kind.above == 0 for column in sheet.columns)
        if is_factors and taken and max(sheet.distinct(key)) > max(taken):
            return None
    message = f"{sheet.title}: this is last year's data: it is the same as the prior filing's."
    return Finding("error", LAST_YEARS, message, _ADVICE, file=sheet.places[0][0] if sheet.places else "")
