"""Reads a column of cells: plain ones in Polars, and each distinct other one in Python."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import polars as pl

from ratebureau.columns import Column, Kind
from ratebureau.exhibits.frames import data_type, in_range
from ratebureau.reading import dates, labels, numbers
from ratebureau.reading.bulk import each_shape
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.source import Ambiguous, Unreadable

ERROR_CELL = "#ERROR"
UNSAVED_CELL = "#FORMULA"

# What databases, SAS, R and pandas write for a value that is missing.
_NULLS = ("null", "(null)", "<null>", "[null]", "\\n", ".", "._", "nan", "nat", "<na>")
_NO_VALUE = ("n/a", "na", "none", "xx", "xxx", "-", "--", "–", "—")
_ERROR = re.compile(rf"#+|#[A-Z/0]+[!?]|#N/A|#GETTING_DATA|{ERROR_CELL}|Err:\d+|#(Error|Num!|Deleted)")
# Starts and ends as an identifier does, and has a digit, and none of the marks that labels.read_text looks for.
_PLAIN_TEXT = r"^(?:[A-Za-z][A-Za-z _/-]*)?[0-9](?:[0-9A-Za-z _/-]*[0-9A-Za-z])?$"
_PLAINEST_TEXT = r"^(?:(?:[A-Za-z]{1,4}-?)?[0-9]+)+$"  # Too few letters to spell "total", so one search will do.
_DRESSED = r"^ *\$? *(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]+)? *$"


class TooManyFaults(Exception):
    """Raised with the faults so far, as reading on would only take time."""


def read_column(
    cells: pl.Series, column: Column, conventions: Conventions, allow_total: bool = False
) -> tuple[pl.Series, dict[str, Unreadable]]:
    """The values, and the fault of each text that gave none. A blank cell's text is empty."""
    if isinstance(cells.dtype, pl.Enum):
        distinct = cells.dtype.categories.alias(cells.name)
        if (read := _each_once(cells, distinct, column, conventions, allow_total)) is not None:
            return read, {}
        cells = cells.cast(pl.String)
    if cells.dtype == pl.String and column.kind.numeric and conventions.mark is None:
        # Settled at once, the mark lets Polars read the rest.
        for text in cells.head(100).drop_nulls():
            if "," in text or ("." in text and conventions.delimiter):
                _try(text, column, conventions, allow_total)
    values = _plain(cells, column, conventions)
    if values is not None and not values.has_nulls():
        return values, {}
    texts = cells.cast(pl.String).fill_null("")
    known: dict[str, Any] = {}
    faults: dict[str, Unreadable] = {}
    for text in texts.unique() if values is None else texts.filter(values.is_null()).unique(maintain_order=True):
        if not isinstance(value := _try(text, column, conventions, allow_total), Unreadable):
            known[text] = value
            continue
        faults[text] = value
        if len(faults) > conventions.source.most_faulty and "total" not in text.lower():
            raise TooManyFaults(faults)
    dtype = data_type(column.kind)
    if values is None and dtype == pl.String and not faults and all(text == value for text, value in known.items()):
        return texts, {}
    blank = pl.repeat(None, len(texts), dtype=dtype, eager=True)
    read = texts.replace_strict(known, default=None, return_dtype=dtype) if known else blank
    return (read if values is None else read.zip_with(values.is_null(), values)), faults


def _each_once(
    cells: pl.Series, texts: pl.Series, column: Column, conventions: Conventions, allow_total: bool
) -> pl.Series | None:
    """The values of an enum of `texts`, unless one has a fault. Texts stay an enum."""
    with suppress(TooManyFaults):
        values, faults = read_column(texts, column, conventions, allow_total)
        if values is texts:
            return cells
        if not faults:
            each = values.cast(pl.Enum(values.drop_nulls().unique())) if values.dtype == pl.String else values
            return each.gather(cells.to_physical())
    return None


def _plain(cells: pl.Series, column: Column, conventions: Conventions) -> pl.Series | None:
    """The cells that are beyond doubt and in range, and the rest as nulls. None where no cell is ever that."""
    cell, kind, mark = pl.col(cells.name), column.kind, conventions.mark
    dtype, power = data_type(kind), conventions.powers.get(column.name, 0)
    if kind.numeric and cells.dtype != pl.Date:
        if cells.dtype.is_integer() and not power and not cells.has_nulls() and _are_in_range(cells, kind):
            return cells.cast(dtype)
        points_are_decimal = cells.dtype != pl.String or mark == "." or (not conventions.delimiter and mark is None)
        read = cells.cast(pl.Float64 if points_are_decimal else pl.Int64, strict=False).cast(pl.Float64)
        if cells.dtype == pl.String and mark == "." and read.null_count() > cells.null_count():
            bare = cells.str.replace_all(r"[ $,]", "").cast(pl.Float64, strict=False)
            read = bare.zip_with(cells.str.contains(_DRESSED).fill_null(False), read)
        # Moving the exponent is exact, where multiplying is not.
        cells = (read.cast(pl.String) + f"e{power}").cast(pl.Float64, strict=False) if power else read
        sound = in_range(cell, kind) & (cell.abs() < numbers.LARGEST)
        if kind.type == "integer":
            sound &= cell == cell.floor()
        value = pl.when(sound).then(cell).cast(dtype)
    elif kind.type == "date" and cells.dtype in (pl.String, pl.Date):
        cells = cells if cells.dtype == pl.Date else _iso_dates(cells)
        if (is_sound := cells.is_between(dates.FIRST, dates.LAST)).all():
            return cells
        value = pl.when(is_sound).then(cell)
    elif kind.type == "code" and cells.dtype == pl.String and kind.width:
        is_plain = cells.is_in(kind.choices) if kind.choices else cells.str.contains(f"^[0-9]{{{kind.width}}}$")
        return cells if is_plain.all(ignore_nulls=False) else None
    elif kind.type == "text" and cells.dtype == pl.String:
        if each_shape(cells).str.contains(_PLAINEST_TEXT).all():
            return cells
        value = pl.when(cells.str.contains(_PLAIN_TEXT) & ~cells.str.contains("(?i-u)total")).then(cell)
    else:
        return None
    return cells.to_frame().with_columns(value.alias(cells.name)).to_series()


def _iso_dates(texts: pl.Series) -> pl.Series:
    """Millions of records have a few thousand dates, so each is read once."""
    distinct = texts.unique()
    # Polars is lenient: it takes "+2024- 3-1" for a date.
    distinct = distinct.filter(distinct.str.contains("^[0-9]{4}-[0-9]{2}-[0-9]{2}$"))
    days = distinct.str.to_date("%Y-%m-%d", strict=False)
    return days.gather(texts.cast(pl.Enum(distinct), strict=False).to_physical())


def _are_in_range(cells: pl.Series, kind: Kind) -> bool:
    ends: list[Any] = [cells.min(), cells.max()]
    return all(end is not None and abs(end) < numbers.LARGEST and not kind.out_of_range(end) for end in ends)


def _try(text: str, column: Column, conventions: Conventions, allow_total: bool) -> Any:
    try:
        return _read(text, column, conventions, allow_total)
    except Unreadable as fault:
        return fault.with_traceback(None)


def _read(text: str, column: Column, conventions: Conventions, allow_total: bool) -> Any:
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
    """A code takes any text, so "n/a" must not become one. A policy or a claim may really be called NONE."""
    return column.optional or column.kind.type == "code"


def _settled(read: Callable[[], Any], settle: Callable[[], None]) -> Any:
    try:
        return read()
    except Ambiguous:
        settle()
        return read()


def _number(text: str, column: Column, conventions: Conventions) -> float:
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
