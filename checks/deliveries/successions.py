"""Finds a carrier that has merged with another or changed its code, by following its premium."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from checks.deliveries import wording
from checks.deliveries.cells import CALL, POOL, Delivery, Doubt, Key, Sent, doubt
from checks.deliveries.market import Market

MERGED, NEW_CODE, PART_GONE = "carriers merged", "carrier changed its code", "merged carrier's rows missing"
_TOLERANCE, _EXACT = 0.2, 0.02  # Of the premium that moves.


def successions(delivery: Delivery, sent: Sent) -> Iterator[tuple[Doubt, set[str]]]:
    """Each with the carriers whose gaps it explains."""
    if sent.name not in (CALL, POOL):
        return
    following = dict(pairwise(sorted(sent.valuations)))
    for old, keys in sent.by_carrier.items():
        last = max(key.valuation for key in keys)
        # A year's premium stands still from 24 months, so that what it gains then has come from elsewhere.
        settled = [key for key in keys if key.valuation == last and sent.valuation_year(key) > key.year]
        if last not in following or not settled:
            continue
        misfits = {new: _misfit(sent, settled, new, following[last]) for new in sent.by_carrier if new != old}
        new = min(misfits, key=lambda carrier: misfits[carrier], default="")
        if not new or misfits[new] > _TOLERANCE:
            continue
        is_new_code = all(key.valuation > last for key in sent.by_carrier[new])
        stake = Market(delivery).stake(sent.name, old, (key.year for key in keys))
        words = (
            f"carrier {old} stops after {wording.valuations(sent, [last])}, and carrier {new} "
            f"{'then begins with' if is_new_code else 'then gains'} its premium, so "
            f"{'the code seems to have changed' if is_new_code else 'they seem to have merged'}. "
            f"That premium is {stake}, and it {'counts twice' if sent.name == POOL else 'distorts the link ratios'}."
        )
        advice = f"If so, add the row {old},{new} to inputs/carrier_codes.csv, under the header old_carrier,carrier."
        edit, dollars = NEW_CODE if is_new_code else MERGED, stake.dollars if stake else None
        is_sure = sent.name == POOL and misfits[new] < _EXACT
        found = doubt(sent, "error" if is_sure else "warning", edit, old, words, advice, dollars)
        yield replace(found, other_carrier=new), {old, new} if is_new_code else {old}


def _premium(sent: Sent, key: Key) -> float:
    row = sent.cells.get(key, {})
    return row.get("gross_written_premium") or row.get("standard_premium") or 0


def _misfit(sent: Sent, settled: list[Key], new: str, valuation: int) -> float:
    """How far what a carrier gains at a valuation is from what another had at the one before."""
    years = [key for key in settled if Key(new, key.year, valuation) in sent.cells]
    moved = sum(abs(_premium(sent, key)) for key in years)
    if not moved or len(years) * 2 < len(settled):
        return float("inf")
    gains = (_premium(sent, Key(new, k.year, valuation)) - _premium(sent, k._replace(carrier=new)) for k in years)
    return sum(abs(gain - _premium(sent, key)) for gain, key in zip(gains, years, strict=True)) / moved


def parts_gone(delivery: Delivery, sent: Sent) -> Iterator[Doubt]:
    """Merged carriers' rows add up, which would hide that one code's are missing."""
    if sent.name not in (CALL, POOL):
        return
    for carrier, keys in sent.by_carrier.items():
        codes = {key: sent.cells[key]["records"] for key in keys}
        short = {}
        for key in keys if max(codes.values()) > 1 else ():
            before = [k for k in sent.series[key[:2]] if k < key and codes[k] > codes[key]]
            beside = [
                k for k in (key._replace(year=key.year + step) for step in (-1, 1)) if codes.get(k, 0) > codes[key]
            ]
            if before or len(beside) == 2:
                fuller = _premium(sent, before[-1]) if before else min(_premium(sent, k) for k in beside)
                if (lost := fuller - _premium(sent, key)) > max(0.02 * fuller, delivery.quality.material_amount):
                    short[key] = lost
        if short:
            dollars = sum({key.year: lost for key, lost in short.items()}.values())
            words = (
                f"one of the codes that make up carrier {carrier} has no {wording.periods(sent, short)}, and the "
                f"others have not taken over its premium. About ${dollars:,.0f} is missing."
            )
            yield doubt(sent, "warning", PART_GONE, carrier, words, "Ask the carrier.", dollars, short, is_gap=True)
