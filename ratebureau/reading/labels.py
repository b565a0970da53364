"""Reads the cells that are words: flags, labels, codes and identifiers."""

import re

from ratebureau.columns import RESERVED, TOTAL, Kind
from ratebureau.findings import suggest
from ratebureau.reading.headers import squeezed
from ratebureau.reading.source import Unreadable

_FLAGS = {
    **dict.fromkeys(("y", "yes", "t", "true", "1", "1.0"), True),
    **dict.fromkeys(("n", "no", "f", "false", "0", "0.0"), False),
}
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text.strip()))


def read_flag(text: str) -> bool:
    if (flag := _FLAGS.get(text.casefold())) is None:
        raise Unreadable("This is neither yes nor no.", "Write Y or N, or TRUE or FALSE.")
    return flag


def read_text(text: str) -> str:
    """An identifier, without what a spreadsheet adds to one."""
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", text):
        raise Unreadable(
            "A spreadsheet has shortened this code, and its digits are lost.",
            "Export the file again with the column formatted as text.",
        )
    dressed = re.fullmatch(r"""="(.+)"|'(\d+|[=+@-].*)|(\d+)\.0""", text)
    return next(filter(None, dressed.groups())) if dressed else text


def read_code(text: str, kind: Kind) -> str:
    code = read_text(text)
    if is_total(code):
        raise Unreadable("A total is not a code.", "Remove the row.")
    code = padded(code, kind)
    return _choice(code, kind) if kind.choices else code


def padded(code: str, kind: Kind) -> str:
    """A code with the leading zeros that a spreadsheet drops."""
    return code.lstrip("0").zfill(kind.width) if code.isascii() and code.isdigit() else code


def read_label(text: str, kind: Kind, allow_total: bool) -> str:
    label = " ".join(read_text(text).split())
    if allow_total and is_total(label):
        return TOTAL
    if label.casefold() in RESERVED or is_total(label):
        raise Unreadable("This word is kept for summary rows.", "Remove the row, or give it another name.")
    if kind.choices:
        return _choice(label, kind)
    return next((known for known in kind.known if known.casefold() == label.casefold()), label)


def _choice(text: str, kind: Kind) -> str:
    for choice, spellings in kind.choices.items():
        if squeezed(text) in map(squeezed, (choice, *spellings)):
            return choice
    raise Unreadable("This is not one of the column's values.", suggest(text, kind.choices))
