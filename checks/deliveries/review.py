"""Runs the checks of a delivery in the order of cause and effect."""

from collections import defaultdict
from dataclasses import dataclass, field

from checks.deliveries.cells import CALL, EVERYONE, EXPENSES, EXPOSURES, EXTRACTS, POOL, Delivery, Doubt, Key, doubt
from checks.deliveries.due import Dues
from checks.deliveries.gaps import gaps, short_years, silent_carriers
from checks.deliveries.increments import increments
from checks.deliveries.last_year import last_years_carriers, last_years_extract
from checks.deliveries.market import Market
from checks.deliveries.repeats import sent_again, under_two_codes
from checks.deliveries.scale import other_scales
from checks.deliveries.strays import stray_years
from checks.deliveries.successions import parts_gone, successions


@dataclass
class Review:
    doubts: list[Doubt] = field(default_factory=list)
    due: dict[str, dict[Key, bool]] = field(default_factory=dict)  # By extract: whether each cell was received.
    silent: set[str] = field(default_factory=set)


def review(delivery: Delivery) -> Review:
    """It changes `delivery` as it goes, so that no check finds the effect of a fault that is told already."""
    done = Review()
    explained: dict[str, set[str]] = defaultdict(set)  # The carriers whose gaps need no finding of their own.
    names = [name for name in EXTRACTS if name in delivery.sent]
    for name in names:
        strays = list(stray_years(delivery, name))
        explained[name] |= {one.finding.carrier for one in strays if one.finding.severity == "error"} - {EVERYONE}
        done.doubts += strays
    stale = set()
    for name in names:
        sent = delivery.sent[name]
        if old := last_years_extract(delivery, sent):
            done.doubts.append(old)
            if old.finding.severity == "error":
                stale.add(name)
                continue
        done.doubts += [*sent_again(delivery, sent), *under_two_codes(delivery, sent)]
    for name in stale:
        del delivery.sent[name]
        delivery.is_all_read = False
    # An extract that another is held against is put in dollars first.
    for name in sorted(delivery.sent, key=lambda name: (name != CALL, name != EXPOSURES)):
        scales = list(other_scales(delivery, delivery.sent[name]))
        rescaled = {one.finding.carrier for one in scales}
        falls = () if EVERYONE in rescaled else increments(delivery, delivery.sent[name])
        done.doubts += [*scales, *(one for one in falls if one.finding.carrier not in rescaled)]
    market = Market(delivery)
    for found, carriers in silent_carriers(delivery, market):
        done.doubts.append(found)
        done.silent |= carriers
    for name, sent in delivery.sent.items():
        for found, carriers in successions(delivery, sent):
            done.doubts.append(found)
            for extract in (name, EXPENSES) if name == CALL else (name,):
                explained[extract] |= carriers
        due, told = Dues(delivery, market).of(sent), explained[name] | done.silent
        old_carriers = list(last_years_carriers(delivery, market, sent, due, told))
        told |= {one.finding.carrier for one in old_carriers}
        done.doubts += [*old_carriers, *gaps(market, sent, due, told), *parts_gone(delivery, sent)]
        done.doubts += short_years(delivery, market, sent)
        done.due[name] = {key: key in sent.cells for key in due.keys}
        if name == POOL and delivery.listed:
            for carrier in sorted(sent.by_carrier.keys() - delivery.listed - told):
                words, advice = f"carrier {carrier} is not in inputs/carriers.", "Correct the code, or add it."
                done.doubts.append(doubt(sent, "warning", "unknown servicing carrier", carrier, words, advice))
    return done
