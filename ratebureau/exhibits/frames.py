"""A sheet as a Polars frame, for Pandera, DuckDB and notebooks."""

from datetime import date
from typing import Any

import polars as pl

from ratebureau.columns import RESERVED, Kind
from ratebureau.exhibits.sheet import Sheet

_TYPES = {"flag": pl.Boolean(), "date": pl.Date(), "integer": pl.Int64(), "number": pl.Float64()}


def data_type(kind: Kind) -> pl.DataType:
    return _TYPES.get(kind.type, pl.String())


def in_range(value: pl.Expr, kind: Kind) -> pl.Expr:
    sound = value.cast(pl.Float64).is_finite()
    for is_within, bound in ((value.ge, kind.minimum), (value.gt, kind.above), (value.le, kind.maximum)):
        sound = sound if bound is None else sound & is_within(bound)
    return sound


def to_frame(sheet: Sheet) -> pl.DataFrame:
    """A key with `total` or `average` among its values is text."""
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
    """A frame's rows as a sheet holds them."""
    return frame.with_columns(pl.col(pl.Date).cast(pl.String)).to_dicts()
