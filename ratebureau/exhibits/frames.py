"""Turns a sheet into a Polars frame, for Pandera, DuckDB and notebooks."""

from datetime import date
from typing import Any

import polars as pl

from ratebureau.columns import RESERVED, Kind
from ratebureau.exhibits.sheet import Sheet

_TYPES = {"flag": pl.Boolean(), "date": pl.Date(), "integer": pl.Int64(), "number": pl.Float64()}


def data_type(kind: Kind) -> pl.DataType:
    return _TYPES.get(kind.type, pl.String())


def in_range(value: pl.Expr, kind: Kind) -> pl.Expr:
    """Tests whether each value is finite, and within its kind's range."""
    within = (limit.test(value, limit.bound) for limit in kind.limits)
    return pl.all_horizontal(value.cast(pl.Float64).is_finite(), *within)


def to_frame(sheet: Sheet) -> pl.DataFrame:
    """Makes a frame of a sheet. A key with `total` or `average` among its values is text."""
    columns = []
    for name, heading in sheet.headings.items():
        values = sheet.column(name)
        if name in sheet.key_names and not set(values).isdisjoint(RESERVED):
            columns.append(pl.Series(name, list(map(str, values)), pl.String))
        elif heading.kind.type == "date":
            columns.append(pl.Series(name, [day and date.fromisoformat(str(day)) for day in values], pl.Date))
        else:
            columns.append(pl.Series(name, values, data_type(heading.kind)))
    return pl.DataFrame(columns)


def plain_rows(frame: pl.DataFrame) -> list[dict[str, Any]]:
    """Lists a frame's rows as a sheet holds them."""
    return frame.with_columns(pl.col(pl.Date).cast(pl.String)).to_dicts()
