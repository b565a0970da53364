"""Reads a column of cells: plain ones in Polars, and each distinct other one in Python."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl

from ratebureau.columns import Column
from ratebureau.reading import dates, labels, numbers
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.plain_values import plain_values
from ratebureau.reading.source import Ambiguous, Unreadable

ERROR_CELL = "#ERROR"
UNSAVED_CELL = "#FORMULA"

# What databases, SAS, R and pandas write for a value that is missing.
_NULLS = ("null", "(null)", "<null>", "[null]", "\\n", ".", "._", "nan", "nat", "<na>")
_NO_VALUE = ("n/a", "na", "none", "xx", "xxx", "-", "--", "–", "—")
_ERROR = re.compile(rf"#+|#[A-Z/0]+[!?]|#N/A|#GETTING_DATA|{ERROR_CELL}|Err:\d+|#(Error|Num!|Deleted)")


class TooManyFaults(Exception):
    """Stops the reading of a column that is past the limit of faults, and carries those so far."""


def read_column(
    cells: pl.Series, column: Column, conventions: Conventions, allow_total: bool = False
) -> tuple[pl.Series, dict[str, Unreadable]]:
    """Returns a column's values, and the fault of each text that gave none. A blank cell's text is empty."""
    if cells.dtype == pl.String and column.kind.numeric and conventions.mark is None:
        # Reading a number with a point or a comma settles the file's decimal mark, which the plain forms depend on.
        for text in cells.head(100).drop_nulls():
            if "," in text or ("." in text and conventions.delimiter):
                _try(text, column, conventions, allow_total)
    values = plain_values(cells, column, conventions)
    if not values.has_nulls():
        return values, {}
    texts = cells.cast(pl.String).fill_null("")
    known: dict[str, Any] = {}
    faults: dict[str, Unreadable] = {}
    for text in texts.filter(values.is_null()).unique(maintain_order=True):
        if not isinstance(value := _try(text, column, conventions, allow_total), Unreadable):
            known[text] = value
            continue
        faults[text] = value
        if len(faults) > conventions.source.most_faulty and "total" not in text.lower():
            raise TooManyFaults(faults)
    if known:
        values = texts.replace_strict(known, default=None, return_dtype=values.dtype).zip_with(values.is_null(), values)
    return values, faults


def _try(text: str, column: Column, conventions: Conventions, allow_total: bool) -> Any:
    """Returns a cell's value, or else its fault."""
    try:
        return _read(text, column, conventions, allow_total)
    except Unreadable as fault:
        return fault.with_traceback(None)


def _read(text: str, column: Column, conventions: Conventions, allow_total: bool) -> Any:
    """Reads one cell as its column's kind, or raises Unreadable."""
    text, kind = text.strip().strip("\ufeff\u200b"), column.kind
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1].strip()
    if text == UNSAVED_CELL:
        advice = "Open the workbook in a spreadsheet program, recalculate it and save it."
        raise Unreadable("The cell holds a formula with no saved value.", advice)
    if _ERROR.fullmatch(text):
        raise Unreadable("The cell holds a spreadsheet error.", "Put its value back.")
    if not text or text.casefold() in _NULLS or (_may_say_none(column) and text.casefold() in _NO_VALUE):
        if not column.optional:
            raise Unreadable("The cell is blank.", "Give it a value." + " A zero is written 0." * kind.additive)
        if column.default is None:
            return None
        text = column.default
    match kind.type:
        case "integer" | "number":
            value = _settled(partial(_number, text, column, conventions), conventions.settle_mark)
            return int(value) if kind.type == "integer" else value
        case "date":
            year = conventions.source.this_year
            return _settled(
                lambda: dates.read_date(text, conventions.order, year, conventions.day_zero),
                partial(conventions.settle_date, text),
            )
        case "flag":
            return labels.read_flag(text)
        case "code":
            return labels.read_code(text, kind)
        case "label":
            return labels.read_label(text, kind, allow_total)
    return text if kind.fixed else labels.read_identifier(text)


def _may_say_none(column: Column) -> bool:
    """Tells whether "n/a" or "none" is a blank in a column. A policy or a claim may really be called NONE."""
    return column.optional or column.kind.type == "code"


def _settled(read: Callable[[], Any], settle: Callable[[], None]) -> Any:
    """Calls `read`, and if that needs one of the file's conventions, settles it and calls it again."""
    try:
        return read()
    except Ambiguous:
        settle()
        return read()


def _number(text: str, column: Column, conventions: Conventions) -> float:
    """Reads a number with the file's decimal mark and the column's scale, and checks its range."""
    kind, mark = column.kind, conventions.mark
    if kind.lettered and len(text) == 1 and text.isascii() and text.isalpha():
        return int(text, 36)
    if not conventions.delimiter and "," not in text:
        if mark == "," and not numbers.is_fraction(kind) and len(set(numbers.readings(text).values())) > 1:
            raise Unreadable("Among decimal commas, this can be read two ways.", "Store it as a number, not as text.")
        mark = "."
    value = numbers.read_number(text.removeprefix("'"), kind, mark, conventions.powers.get(column.name, 0))
    if fault := kind.out_of_range(value):
        is_percent = kind.maximum == 1 and 1 < value <= 100
        raise Unreadable(f"This {fault}.", "A share is a fraction: 0.072, or 7.2%." if is_percent else "Correct it.")
    return value
