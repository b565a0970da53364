"""Reads a date as people write it."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from ratebureau.reading.source import Ambiguous, Unreadable

FIRST, LAST = date(1900, 3, 1), date(2200, 12, 31)
ORDERS = ("month_first", "day_first", "year_first")
# Excel takes 1900 for a leap year, and counts from 1.
DAY_ZEROS = {1900: date(1899, 12, 30), 1904: date(1904, 1, 1), 1960: date(1960, 1, 1), 1970: date(1970, 1, 1)}
DAY_NUMBER = r"^[1-7][0-9]{4}(\.[0-9]+)?$"  # A shorter number may be a year, unless the settings rule that out.

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TIME = re.compile(r"[ t:]+\d{1,2}:\d\d(:\d\d([.,:]\d+)?)?\s*([ap]m)?\s*(z|utc|[-+]\d\d(:?\d\d)?)?$")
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
    """Returns the latest year with these last two digits that is at most ten years ahead."""
    return this_year + 10 - (this_year + 10 - short) % 100


def from_day_number(text: str, day_zero: int) -> date:
    """Returns the date of a day number, such as 45000, that counts from the year `day_zero`."""
    return DAY_ZEROS[day_zero] + timedelta(int(text.partition(".")[0]))


def readings(text: str, this_year: int) -> dict[str, date]:
    """Returns the date that a text gives under each order of day, month and year that fits it."""
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(text[:100].lower().split())))
    candidates: dict[str, tuple[str, int, int]] = {}
    if parts := _EITHER_WAY.fullmatch(text):
        a, b = int(parts["a"]), int(parts["b"])
        candidates = {"month_first": (parts["y"], a, b), "day_first": (parts["y"], b, a)}
        if len(parts["a"]) == len(parts["y"]):
            candidates["year_first"] = (parts["a"], b, int(parts["y"]))
    elif parts := next(filter(None, (pattern.fullmatch(text) for pattern in _PLAIN)), None):
        name = parts.groupdict().get("name")
        month = int(next((n for n, m in enumerate(MONTHS, 1) if m.startswith(name)), 0) if name else parts["m"])
        candidates = dict.fromkeys(ORDERS, (parts["y"], month, int(parts["d"])))
        if text[:2] == parts["d"] and len(parts["y"]) == 2:
            candidates["year_first"] = (parts["d"], month, int(parts["y"]))
    found = {}
    for order, (year, month, day) in candidates.items():
        with suppress(ValueError):
            read = date(int(year) if len(year) == 4 else full_year(int(year), this_year), month, day)
            if FIRST <= read <= LAST:
                found[order] = read
    return found


@lru_cache(30_000)  # Each batch of a large file has the same few thousand dates.
def read_date(text: str, order: str | None, this_year: int, day_zero: int | None = 1900) -> date:
    """Reads a date. It raises Ambiguous if it needs the file's `order` or `day_zero`, and that is still None."""
    if re.match(DAY_NUMBER, text) or ((day_zero or 0) >= 1960 and re.fullmatch(r"-?[0-9]{1,4}(\.0+)?", text)):
        if day_zero is None:
            raise Ambiguous
        return from_day_number(text, day_zero)
    if order == "year_first" and re.fullmatch(r"[0-9]{6}", text):
        text = f"{text[:2]}/{text[2:4]}/{text[4:]}"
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
