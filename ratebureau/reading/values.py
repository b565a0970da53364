"""Reads a column of cells: plain ones in Polars, and each distinct other one in Python."""

from collections.abc import Callable
from typing import Any

import polars as pl

from ratebureau.columns import Column, Kind
from ratebureau.exhibits.frames import data_type, in_range
from ratebureau.reading import dates, labels, numbers
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.source import Ambiguous, Unreadable
from ratebureau.reading.workbooks import ERROR_CELL

_NO_VALUE = ("n/a", "na", "null", "none", "xx", "xxx", "-", "--", "–", "—")
_EXCEL_ERRORS = (ERROR_CELL, "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!")
# Starts and ends as an identifier does, and has none of the marks that labels.read_text looks for.
_PLAIN_TEXT = r"^[0-9A-Za-z](?:[0-9A-Za-z _/-]*[0-9A-Za-z])?$"


def read_column(
    cells: pl.Series, column: Column, conventions: Conventions, delimiter: str, allow_total: bool = False
) -> tuple[pl.Series, dict[str, Unreadable]]:
    """The values, and the fault of each text that gave none. A blank cell's text is empty."""
    values = _plain(cells, column.kind, conventions.mark, delimiter)
    if not values.has_nulls():
        return values, {}
    unread = values.is_null()
    texts = cells.cast(pl.String).fill_null("")
    known: dict[str, Any] = {}
    faults: dict[str, Unreadable] = {}
    for text in (texts if unread.all() else texts.filter(unread)).unique():
        try:
            known[text] = _read(text, column, conventions, delimiter, allow_total)
        except Unreadable as fault:
            faults[text] = fault
    if values.dtype == pl.String and not faults and all(text == value for text, value in known.items()):
        return texts, {}
    read = texts.replace_strict(known, default=None, return_dtype=values.dtype) if known else values
    return read.zip_with(unread, values), faults


def _plain(cells: pl.Series, kind: Kind, mark: str | None, delimiter: str) -> pl.Series:
    """The cells that are beyond doubt and in range. The rest are null."""
    cell, dtype = pl.col(cells.name), data_type(kind)
    value: pl.Expr = pl.lit(None, dtype)
    if kind.numeric and cells.dtype != pl.Date:
        points_are_decimal = cells.dtype != pl.String or mark == "." or (not delimiter and mark is None)
        value = cell.cast(pl.Float64 if points_are_decimal else pl.Int64, strict=False).cast(pl.Float64)
        sound = in_range(value, kind) & (value.abs() < numbers.LARGEST)
        if kind.type == "integer":
            sound &= value == value.floor()
        value = pl.when(sound).then(value).cast(dtype)
    elif kind.type == "date" and cells.dtype in (pl.String, pl.Date):
        value = cell if cells.dtype == pl.Date else cell.str.to_date("%Y-%m-%d", strict=False)
        value = pl.when(value.is_between(dates.FIRST, dates.LAST)).then(value)
    elif kind.type == "text" and cells.dtype == pl.String:
        value = pl.when(cell.str.contains(_PLAIN_TEXT)).then(cell)
    return cells.to_frame().lazy().with_columns(value.alias(cells.name)).collect().to_series()


def _read(text: str, column: Column, conventions: Conventions, delimiter: str, allow_total: bool) -> Any:
    text, kind = text.strip().strip("\ufeff\u200b"), column.kind
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1].strip()
    if text in _EXCEL_ERRORS or set(text) == {"#"}:
        raise Unreadable("The cell holds a spreadsheet error.", "Put its value back.")
    if not text or (column.optional and text.casefold() in _NO_VALUE):
        if not column.optional:
            raise Unreadable("The cell is blank.", "Give it a value." + " A zero is written 0." * kind.additive)
        if column.default is None:
            return None
        text = column.default
    match kind.type:
        case "integer" | "number":
            value = _settled(
                lambda: _number(text, kind, conventions.mark, delimiter), conventions.settle_mark, delimiter
            )
            return int(value) if kind.type == "integer" else value
        case "date":
            year = conventions.source.this_year
            return _settled(lambda: dates.read_date(text, conventions.order, year), conventions.settle_order, delimiter)
        case "flag":
            return labels.read_flag(text)
        case "code":
            return labels.read_code(text, kind)
        case "label":
            return labels.read_label(text, kind, allow_total)
    return text if kind.fixed else labels.read_text(text)


def _settled(read: Callable[[], Any], settle: Callable[[str], None], delimiter: str) -> Any:
    try:
        return read()
    except Ambiguous:
        settle(delimiter)
        return read()


def _number(text: str, kind: Kind, mark: str | None, delimiter: str) -> float:
    if kind.lettered and len(text) == 1 and text.isascii() and text.isalpha():
        return int(text, 36)
    if not delimiter and "," not in text:
        if mark == "," and not numbers.is_fraction(kind) and len(set(numbers.readings(text).values())) > 1:
            raise Unreadable("Among decimal commas, this can be read two ways.", "Store it as a number, not as text.")
        mark = "."
    value = numbers.read_number(text.removeprefix("'"), kind, mark)
    if fault := kind.out_of_range(value):
        is_percent = kind.maximum == 1 and 1 < value <= 100
        raise Unreadable(f"This {fault}.", "A share is a fraction: 0.072, or 7.2%." if is_percent else "Correct it.")
    return value
