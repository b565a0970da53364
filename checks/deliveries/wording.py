"""Years, valuations and carriers in a sentence."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import groupby

from checks.deliveries.cells import CLAIMS, EVERYONE, EXPENSES, POOL, Key, Sent, grouped
from ratebureau.printing import lower_first

_MOST_NAMED = 6


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def spans(numbers: Iterable[int]) -> str:
    """Such as "2015, 2016 and 2019 to 2022"."""
    parts = []
    for _, members in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in members]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return listed(parts)


def plural(noun: str, things: Collection[object]) -> str:
    return noun + "s" * (len(things) != 1)


def carriers(codes: Iterable[str]) -> str:
    names = sorted(set(codes))
    return f"{plural('carrier', names)} {listed(names)}"


def whose(carrier: str) -> str:
    return "all carriers'" if carrier == EVERYONE else f"carrier {carrier}'s"


def columns(sent: Sent, names: Collection[str]) -> str:
    if len(names) == len(sent.amounts):
        return "amounts"
    return listed([lower_first(label) for name, label in sent.amounts.items() if name in names])


def years(sent: Sent, numbers: Iterable[int]) -> str:
    found = set(numbers)
    return f"{plural('calendar year' if sent.name == EXPENSES else 'policy year', found)} {spans(found)}"


def valuations(sent: Sent, numbers: Iterable[int]) -> str:
    found = sorted(set(numbers))
    if sent.name == POOL:
        return f"{plural('valuation', found)} {listed([date.fromordinal(day).isoformat() for day in found])}"
    return f"{plural('report' if sent.name == CLAIMS else 'valuation', found)} {spans(found)}"


def periods(sent: Sent, keys: Collection[Key]) -> str:
    """Such as "valuation 2025 of policy years 2016 to 2025"."""
    if not any(key.valuation for key in keys):
        return years(sent, (key.year for key in keys))
    by_year = {year: frozenset(k.valuation for k in own) for year, own in grouped(keys, lambda k: k.year).items()}
    alike = grouped(sorted(keys), lambda key: by_year[key.year])
    if len(alike) > 3:
        alike = {frozenset(key.valuation for key in keys): list(keys)}
    return "; ".join(f"{valuations(sent, at)} of {years(sent, (k.year for k in own))}" for at, own in alike.items())


def within(sent: Sent, keys: Collection[Key], among: Collection[Key]) -> str:
    """Nothing if the cells are nearly all, or else where they are."""
    if len(keys) >= 0.8 * len(among):
        return ""
    own = {key.year for key in keys}
    is_whole_years = len(keys) >= 0.8 * sum(key.year in own for key in among)
    is_one_valuation = len({key.valuation for key in keys}) == 1
    return f" in {years(sent, own) if is_whole_years and not is_one_valuation else periods(sent, keys)}"


def share(value: float) -> str:
    return f"{value:.1%}" if value >= 0.001 else "under 0.1%"
