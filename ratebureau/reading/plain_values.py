"""Reads the cells that are written in the plain way, a whole column at a time.

Each form here is one that values.py would read to the same value. Any other cell is left null, for values.py to read.
"""

import polars as pl

from ratebureau.columns import Column, Kind
from ratebureau.exhibits.frames import data_type, in_range
from ratebureau.reading import dates, numbers
from ratebureau.reading.conventions import Conventions

_CELL = pl.col("cell")
# Starts and ends as an identifier does, and has a digit, and none of the marks that labels.read_text looks for.
_IDENTIFIER = r"^(?:[A-Za-z][A-Za-z _/-]*)?[0-9](?:[0-9A-Za-z _/-]*[0-9A-Za-z])?$"
_ISO_DATE = "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"
_DOLLARS = r"^\$? *(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]+)?$"


def plain_values(cells: pl.Series, column: Column, conventions: Conventions) -> pl.Series:
    """Returns the value of each cell that is beyond doubt and in range, and null for the rest."""
    values = _values(cells, column, conventions)
    if cells.dtype == pl.String and cells.null_count() < values.null_count():
        values = _values(_bare(cells, column.kind, conventions), column, conventions)
    return values


def _bare(texts: pl.Series, kind: Kind, conventions: Conventions) -> pl.Series:
    """Drops the blanks round each text, and the sign and the commas of an amount such as $1,234.50."""
    texts = texts.str.strip_chars(" ")
    if kind.numeric and conventions.mark == ".":
        return texts.str.replace_all("[ $,]", "").zip_with(texts.str.contains(_DOLLARS).fill_null(False), texts)
    return texts


def _values(cells: pl.Series, column: Column, conventions: Conventions) -> pl.Series:
    """Reads the cells that are in the plain form of their column's kind."""
    kind, is_text = column.kind, cells.dtype == pl.String
    if kind.numeric and cells.dtype != pl.Date:
        cells = _numbers(cells, conventions, conventions.powers.get(column.name, 0))
        is_plain = in_range(_CELL, kind) & (_CELL.abs() < numbers.LARGEST)
        if kind.type == "integer":
            is_plain &= _CELL.floor() == _CELL
    elif kind.type == "date" and (is_text or cells.dtype == pl.Date):
        cells = _dates(cells) if is_text else cells
        is_plain = _CELL.is_between(dates.FIRST, dates.LAST)
    elif kind.type == "code" and is_text and kind.width:
        is_plain = _CELL.is_in(kind.choices) if kind.choices else _CELL.str.contains(f"^[0-9]{{{kind.width}}}$")
    elif kind.type == "text" and is_text:
        is_plain = _CELL.str.contains(_IDENTIFIER) & ~_CELL.str.contains_any(["total"], ascii_case_insensitive=True)
    else:
        return pl.Series(dtype=data_type(kind)).clear(len(cells))
    return cells.to_frame("cell").select(pl.when(is_plain).then(_CELL).cast(data_type(kind))).to_series()


def _numbers(cells: pl.Series, conventions: Conventions, power: int) -> pl.Series:
    """Reads numbers, times ten to the `power`. A text with a point is read only where a point is the decimal mark."""
    mark = conventions.mark
    points_are_decimal = cells.dtype != pl.String or mark == "." or (not conventions.delimiter and mark is None)
    read = cells.cast(pl.Float64 if points_are_decimal else pl.Int64, strict=False).cast(pl.Float64)
    # Moving the exponent is exact, where multiplying is not.
    return (read.cast(pl.String) + f"e{power}").cast(pl.Float64, strict=False) if power else read


def _dates(texts: pl.Series) -> pl.Series:
    """Reads dates such as 2024-03-01. The pattern is checked too, as Polars would take "+2024- 3-1" for a date."""
    days = _CELL.str.to_date("%Y-%m-%d", strict=False, cache=False)
    return texts.to_frame("cell").select(pl.when(_CELL.str.contains(_ISO_DATE)).then(days)).to_series()
