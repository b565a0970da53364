"""Reads a Parquet file's cells, a batch at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl

from ratebureau.reading.archives import Allowance
from ratebureau.reading.headers import Header, check_header
from ratebureau.reading.labels import shortened
from ratebureau.reading.parts import BATCH_ROWS, Part
from ratebureau.reading.source import ASK_AGAIN, ROW, Cells, Source

# From these, a float no longer holds every whole number.
_WHOLE_BELOW: dict[pl.DataType, int] = {pl.Float32(): 2**24, pl.Float64(): 2**53}


def parquet_part(source: Source) -> Part:
    """Opens a Parquet file as a table, with its column names as the header."""
    with _opened(source) as file:
        header = Header.of(source, 0, file.schema_arrow.names)
        sizes = sum(file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups))
        Allowance(source).spend(max(sizes, file.metadata.num_rows * len(source.columns)))
    return Part(source, header, lambda: _cells(source, header), findings=check_header(source, header))


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        with source.path.open("rb") as handle, ParquetFile(handle) as file:
            yield file
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError):
        message = "The Parquet file is damaged or cut short, or holds lists where values belong."
        raise source.refusal("unreadable file", message, ASK_AGAIN) from None


def _cells(source: Source, header: Header) -> Iterator[Cells]:
    """Yields the wanted columns in batches, with the rows numbered from 1."""
    words = {column.name for column in source.columns if column.kind.type in ("text", "code", "label")}
    with _opened(source) as file:
        pairs = zip(file.schema_arrow.names, header.schema, strict=True)
        names = {own: name for own, name in pairs if not name.startswith("ignored")}
        row = 1
        for batch in file.iter_batches(BATCH_ROWS, columns=list(names)):
            frame = pl.DataFrame(batch).rename(names)
            cells = [_identifiers(column) if column.name in words else _values(column) for column in frame]
            yield Cells(pl.DataFrame(cells).with_columns(pl.int_range(row, row + frame.height).alias(ROW)))
            row += frame.height


def _values(column: pl.Series) -> pl.Series:
    """Turns a column into text unless its type is read exactly, so that a 32-bit 0.1 doesn't become 0.100000001."""
    return column if column.dtype.is_integer() or column.dtype in (pl.Float64, pl.Date) else column.cast(pl.String)


def _identifiers(column: pl.Series) -> pl.Series:
    """Turns a column of codes into text, without the decimals that a numeric type gave them."""
    texts = column.cast(pl.String)
    if column.dtype.is_float():
        is_whole = column.is_finite() & (column == column.floor())
        texts = column.cast(pl.Int64, strict=False).cast(pl.String).zip_with(is_whole.fill_null(False), texts)
        lost = (is_whole & (column.abs() >= _WHOLE_BELOW.get(column.dtype, 2**11))).arg_true()
        return texts.scatter(lost, [shortened(value) for value in column.gather(lost)]) if len(lost) else texts
    return texts.str.replace(r"\.0+$", "") if column.dtype.is_decimal() else texts
