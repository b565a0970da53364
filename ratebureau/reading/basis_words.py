"""Recognises the words by which a title, a folder or a cell says that figures are not the ones that a table takes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ratebureau.reading.source import Source
from ratebureau.states import state_named, state_names

_NEGATED = re.compile(r"\b(not|no|nor|never|non|excl\w*|without|before|gross of)\b(\W+\w+){0,2}\W*$")
_WHOLE_MARKET = re.compile(
    r"voluntary\W+(market\W+)?(and|plus|&|\+)|(and|plus|&|\+)\W+voluntary|\b(incl\w*|all|both)\b"
)


class Said(NamedTuple):
    """What some words say of the figures."""

    about: str  # "period", "basis", "status", "market" or "state".
    words: str
    is_sure: bool  # Figures like that can't be the table's.


class _Sense(NamedTuple):
    about: str
    pattern: str
    columns: tuple[str, ...] = ()  # It matters only in a table that has one of these.
    is_sure: bool = False


_BY_POLICY_YEAR = ("policy_year",)
_OF_LOSSES = ("incurred_medical", "net_losses")
_SENSES = (
    _Sense("period", r"fiscal|fy(?=\b|\d)", (*_BY_POLICY_YEAR, "calendar_year"), True),
    _Sense("period", r"(1 )?(july?|april|apr|october|oct)( 1)? (to|through) (3[01] )?(june?|march|mar|sept?\w*)",
           (*_BY_POLICY_YEAR, "calendar_year"), True),
    _Sense("period", r"(accident|calendar) ?years?|^(accident|calendar|ay|cy)$", ("valuation_year",)),
    _Sense("period", r"(policy|accident) ?years?|^(py|ay)$", ("calendar_year",)),
    _Sense("period", r"mid ?year|half ?year|(six|nine|three|6|9|3) months end\w+",
           ("valuation_year", "calendar_year")),
    _Sense("basis", r"incremental", ("valuation_year", "valuation_date", "report")),
    _Sense("basis", r"net of (re\w*|(large )?deductibles?|cessions)|ceded|^net$", ("valuation_year", "report")),
    _Sense("basis", r"(incl\w*|with) (ibnr|bulk|[au]?lae|dcc\w*)|(capped|limited) (at|to)|discounted|developed to",
           ("incurred_medical",)),
    _Sense("basis", r"cad|eur|gbp|canadian dollars|euros", _OF_LOSSES),
    _Sense("status", r"void(ed)?|deleted|superseded|withdrawn|disapproved|rejected|obsolete|do not use"),
    _Sense("status", r"proposed|pending|draft|not approved|cancell?ed", ("applies_to",)),
    _Sense("market", r"voluntary|vol$|residual|assigned risk|involuntary|self ?insureds?|usl ?& ?h\w?"),
)  # fmt: skip


def what_is_said(text: str, source: Source) -> Iterator[Said]:
    """Yields each thing that a text says which would matter to this table, unless the text denies it."""
    plain = " ".join(re.sub(r"[_/–-]", " ", text.lower()).split())
    names = {column.name for column in source.columns}
    # "Policy year call for calendar year 2025" is by policy year.
    own_years = "policy year" if "valuation_year" in names else "calendar year"
    for sense in _SENSES:
        found = re.search(rf"\b(?:{sense.pattern})(?![a-z])", plain)
        is_denied = found and (_NEGATED.search(plain[: found.start()]) and not found[0].startswith("not"))
        is_whole = sense.about == "market" and _WHOLE_MARKET.search(plain)
        is_own = found and found[0].endswith(("year", "years")) and own_years in plain and "mid" not in found[0]
        if found and not (is_denied or is_whole or is_own) and (not sense.columns or names & set(sense.columns)):
            yield Said(sense.about, found[0], sense.is_sure)


def other_state(text: str, source: Source) -> Said | None:
    """Finds a title that gives its figures as another state's. A state in a company's name says nothing of them."""
    name = "|".join(map(re.escape, state_names()))
    labelled = rf"\bstate(?: of|:| =)\s*({name}|(?-i:[A-Z]{{2}}))\b"
    described = rf"\b({name})(?:\s*$|\s*[,:–-]|\s+(?:only|experience|business|data|policy year|workers|call|rate))"
    found = re.search(labelled, text, re.IGNORECASE) or re.match(rf"\W*{described}", text, re.IGNORECASE)
    state = state_named(found[1]) if found else None
    return Said("state", found[1], False) if found and state and state != state_named(source.state) else None
