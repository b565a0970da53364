"""Reads a date as people write it."""

import re
from contextlib import suppress
from datetime import date

from ratebureau.exhibits.terms import from_serial
from ratebureau.reading.source import Ambiguous, Unreadable

FIRST, LAST = date(1900, 3, 1), date(2200, 12, 31)
ORDERS = ("month_first", "day_first")

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TIME = re.compile(r"[ t:]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|[-+]\d\d(:?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DAY = r"(?P<d>\d{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_PLAIN = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})([-/. ])(?P<m>\d{1,2})\2(?P<d>\d{1,2})",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:\.0+)?",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<y>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
    )
]
_EITHER_WAY = re.compile(rf"(?P<a>\d{{1,2}})([-/.])(?P<b>\d{{1,2}})\2{_YEAR}", re.ASCII)


def full_year(short: int, this_year: int) -> int:
    """The latest year with these last two digits that is at most ten years ahead."""
    return this_year + 10 - (this_year + 10 - short) % 100


def readings(text: str, this_year: int) -> dict[str, date]:
    """The date under each order of day and month with which the text is one."""
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(text.lower().split())))
    candidates: dict[str, tuple[str, int, int]] = {}
    if re.fullmatch(r"[1-7][0-9]{4}(\.[0-9]+)?", text):
        return dict.fromkeys(ORDERS, from_serial(int(float(text))))
    if parts := _EITHER_WAY.fullmatch(text):
        a, b = int(parts["a"]), int(parts["b"])
        candidates = {"month_first": (parts["y"], a, b), "day_first": (parts["y"], b, a)}
    elif parts := next(filter(None, (pattern.fullmatch(text) for pattern in _PLAIN)), None):
        name = parts.groupdict().get("name")
        month = next((n for n, m in enumerate(_MONTHS, 1) if m.startswith(name)), 0) if name else parts["m"]
        candidates = dict.fromkeys(ORDERS, (parts["y"], int(month), int(parts["d"])))
    found = {}
    for order, (year, month, day) in candidates.items():
        with suppress(ValueError):
            read = date(int(year) if len(year) == 4 else full_year(int(year), this_year), month, day)
            if FIRST <= read <= LAST:
                found[order] = read
    return found


def read_date(text: str, order: str | None, this_year: int) -> date:
    """`order` is the file's order of day and month, or None while the file hasn't shown it."""
    dates = readings(text, this_year)
    if not dates:
        raise Unreadable("This is not a date.", "Write it as 2003-12-01, 12/1/2003 or 1-Dec-03.")
    if order is None and (len(dates) == 1 or len(set(dates.values())) > 1):
        raise Ambiguous
    if (day := dates.get(order or ORDERS[0])) is None:
        raise Unreadable(
            f"This is not a date with the {str(order).replace('_', ' ')}, as the file's other dates are.",
            "Write them all one way. date_order under [reading] in filing.toml says which.",
        )
    return day
