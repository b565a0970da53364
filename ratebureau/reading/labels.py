"""Reads the cells that are words: flags, labels, codes and identifiers."""

import re
from difflib import get_close_matches
from functools import lru_cache
from unicodedata import normalize

from ratebureau.columns import RESERVED, TOTAL, Kind
from ratebureau.findings import suggest
from ratebureau.reading.headers import squeezed
from ratebureau.reading.source import Unreadable

_FLAGS = {
    **dict.fromkeys(("y", "yes", "t", "true", "1", "-1"), True),  # Access stores yes as -1.
    **dict.fromkeys(("n", "no", "f", "false", "0"), False),
}
_TOTAL = r"(?:grand |sub[- ]?)?totals?"
_SUBTOTAL = re.compile(rf"(?:(.+?)[\s:,-]+)??{_TOTAL}:?|{_TOTAL}[\s:,-]+(?:(?:for|of) )?(.+?):?", re.IGNORECASE)


def is_total(text: str) -> bool:
    """Tells whether a cell says only that its row is a total."""
    return total_of(text) == ""


def total_of(text: str, kind: Kind | None = None) -> str | None:
    """Returns what a cell such as "2024 Total" is the total of: "" for a bare total, and None for no total.

    "Permanent Total" is an injury, and so is a misspelling of it.
    """
    words = _SUBTOTAL.fullmatch(" ".join(text.strip("* ").split())) if len(text) < 200 else None
    of = words and (words[1] or words[2] or "")
    if of and kind and kind.choices:
        return None if _chosen(text, kind) else _chosen(padded(of, kind), kind)
    return of


def shortened(number: float) -> str:
    """Writes a number with more digits than its file can hold as a spreadsheet shows it, such as 1.23457E+17."""
    return f"{number:.5E}"


def read_flag(text: str) -> bool:
    """Reads yes or no, in any of the usual spellings."""
    if (flag := _FLAGS.get(re.sub(r"(?<=\d)[.,]0+$", "", text.casefold()))) is None:
        raise Unreadable("This is neither yes nor no.", "Write Y or N, or TRUE or FALSE.")
    return flag


def read_text(text: str) -> str:
    """Returns an identifier without what a spreadsheet adds, so that 7,001 and ="7001" are both 7001."""
    text = text if text.isascii() else normalize("NFKC", text)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.0+)?", text):
        return text.partition(".")[0].replace(",", "")
    if power := re.fullmatch(r"(\d)(?:[.,](\d+)[eE]\+?|[eE]\+)(\d{1,3})", text):
        if len(power[2] or "") == int(power[3]) < 15:
            return power[1] + (power[2] or "")
        raise Unreadable(
            "This code was stored as a number that can't hold all its digits, and the last are lost.",
            "Export the file again with the column formatted as text.",
        )
    dressed = re.fullmatch(r"""="(.+)"|'(\d+|[=+@-].*)|(\d+)\.0+""", text)
    return next(filter(None, dressed.groups())) if dressed else text


def read_identifier(text: str) -> str:
    """Reads a claim's or a policy's number, and refuses the label of a total."""
    if (of := total_of(text)) == "" or (of and " " in text):
        raise Unreadable("A total is not a claim's or a policy's number.", "Remove the row.")
    return read_text(text)


@lru_cache(4096)  # Each batch of each file has the same few hundred.
def read_code(text: str, kind: Kind) -> str:
    """Reads a code, such as a carrier's or a class's, with its leading zeros."""
    code = read_text(text)
    if total_of(code) is not None:
        raise Unreadable("A total is not a code.", "Remove the row.")
    if re.fullmatch(r"[1-9]\d?[. '’]\d{3}", code) and len(code) - 1 <= kind.width:
        code = re.sub(r"\D", "", code)
    code = padded(code, kind)
    return _choice(code, kind) if kind.choices else code


def padded(code: str, kind: Kind) -> str:
    """Gives a code back the leading zeros that a spreadsheet drops."""
    return code.lstrip("0").zfill(kind.width) if code.isascii() and code.isdigit() else code


def read_label(text: str, kind: Kind, allow_total: bool) -> str:
    """Reads a label, such as an injury type, in its usual spelling."""
    label = " ".join(read_text(text).split())
    if allow_total and is_total(label):
        return TOTAL
    if label.casefold() in RESERVED or total_of(label, kind) is not None:
        raise Unreadable("This word is kept for summary rows.", "Remove the row, or give it another name.")
    if kind.choices:
        return _choice(label, kind)
    return next((known for known in kind.known if known.casefold() == label.casefold()), label)


def _chosen(text: str, kind: Kind) -> str | None:
    """Returns the choice that a text spells, or None."""
    return _spellings(kind).get(squeezed(text))


def _spellings(kind: Kind) -> dict[str, str]:
    return {squeezed(spelling): choice for choice, others in kind.choices.items() for spelling in (choice, *others)}


def _choice(text: str, kind: Kind) -> str:
    """Returns the choice that a text spells, or raises Unreadable with the nearest."""
    if choice := _chosen(text, kind):
        return choice
    spellings = _spellings(kind)
    near = get_close_matches(squeezed(text), spellings, 1) if kind.type == "label" else []
    advice = f"Did you mean {spellings[near[0]]}?" if near else suggest("", kind.choices)
    raise Unreadable("This is not one of the column's values.", advice)
