"""Reads a number as people write it."""

import re
from decimal import Decimal
from math import isfinite

from ratebureau.columns import CHANGE, YEAR, Kind
from ratebureau.reading.source import Ambiguous, Unreadable

LARGEST = 1e14

_DASHES = str.maketrans("−–—", "---")
_SHAPE = re.compile(
    r"(?P<before>[-+($\s]*)(?P<digits>[\d.,](?:[\d.,'’\s]*[\d.,])?)(?:[eE](?P<power>[-+]?\d{1,3}))?"
    r"(?P<after>[-)%$\s]*)",
    re.ASCII,
)
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group}'’ ])\d{{3}}(?:(?P=gap)\d{{3}})*)(?:[{mark}](?P<part>\d*))?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_ZERO = re.compile(r"(\$)?\s*(?:--?|-0-)\s*%?")
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d\W?[a-z]{3,}\W+\d", re.IGNORECASE)
_SPAN = re.compile(r"\$?[\d,]+\s*(-|:|to)\s*(\$?[\d,]+|ult\w*\.?)|\$?[\d,]+\s*(\+|and over)", re.IGNORECASE)
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}


def readings(text: str) -> dict[str, float]:
    """Returns the number that a text gives under each decimal mark that fits it."""
    shape = _SHAPE.fullmatch(" ".join(text.translate(_DASHES).split())) if len(text) < 200 else None
    if not shape:
        return {}
    symbols = shape["before"] + shape["after"]
    before, after = (re.sub(r"[\s$%]", "", shape[side]) for side in ("before", "after"))
    sign = _SIGNS.get((before, after))
    if not sign or symbols.count("$") + symbols.count("%") > 1:
        return {}
    power = int(shape["power"] or 0) - 2 * symbols.count("%")
    found = {}
    for mark, pattern in _DIGITS.items():
        if (digits := pattern.fullmatch(shape["digits"])) and (digits["whole"] or digits["part"]):
            whole = re.sub(r"\D", "", digits["whole"])
            found[mark] = sign * float(f"{whole}.{digits['part'] or 0}e{power}") + 0.0
    return found


def read_number(text: str, kind: Kind, mark: str | None, power: int = 0) -> float:
    """Reads a number, times ten to the `power`. It raises Ambiguous if it needs the file's `mark`, and has None."""
    # Excel's accounting formats print zero as a dash. Where zero is no usual value, a dash more likely means none.
    if (dash := _ZERO.fullmatch(text.translate(_DASHES))) and (dash[1] or _is_often_zero(kind)):
        return 0.0
    values = readings(text)
    if not values:
        raise _not_a_number(text, kind)
    if mark is None and (len(values) == 1 or values["."] != values[","]):
        raise Ambiguous
    if (value := values.get(mark or ".")) is None:
        name = {".": "point", ",": "comma"}[mark or "."]
        raise Unreadable(
            f"This is not a number with a decimal {name}, which the file's other numbers have.",
            "Write them all one way. decimal_mark under [reading] in filing.toml says which.",
        )
    if "%" in text and not is_fraction(kind):
        raise Unreadable("This is a percentage, and the column holds amounts.", "Write the amount.")
    if not isfinite(value) or abs(value := shifted(value, power)) >= LARGEST:
        raise Unreadable("This is too large to be right.", f"The limit is {LARGEST:,.0f}.")
    if kind.type == "integer" and value != int(value):
        raise Unreadable("This is not a whole number.", "Correct it.")
    return value


def _not_a_number(text: str, kind: Kind) -> Unreadable:
    """Says what a cell seems to hold instead, with advice for its kind of column."""
    if kind.minimum == YEAR.minimum:
        what = "This is a date, and the column takes a year." if _DATE.search(text) else "This is not a year."
        return Unreadable(what, "Write the year alone, as 2024.")
    if _SPAN.fullmatch(text.translate(_DASHES)) and not kind.additive:
        advice = "Write the one that it starts at: 12 for 12-24."
        return Unreadable("This is a span, and the column takes one number.", advice)
    if is_fraction(kind):
        return Unreadable("This is not a number.", "Write it as 0.072 or 7.2%.")
    advice = "Write it as 1234.5, $1,234.50 or (1,234)." if kind.style == "dollars" else "Write it in digits, as 12."
    return Unreadable("This is not a number.", advice)


def _is_often_zero(kind: Kind) -> bool:
    return kind.additive or kind.style == "dollars" or kind.above == CHANGE.above


def shifted(value: float, power: int) -> float:
    """Multiplies by a power of ten exactly: 1.001 thousands are 1,001, where floats give 1,000.9999999999999."""
    return float(Decimal(repr(value)).scaleb(power)) if power else value


def is_fraction(kind: Kind) -> bool:
    """Tells whether a column holds ratios or factors, and not dollars or counts."""
    return kind.type == "number" and kind.style != "dollars" and (kind.decimals > 0 or kind.style == "grouped")
