"""Reads a Parquet file's cells, a batch at a time."""

from collections.abc import Iterator

import polars as pl

from ratebureau.reading.headers import Header, accept
from ratebureau.reading.source import ROW, Cells, Source

_BATCH_ROWS = 250_000


def parquet_cells(source: Source) -> Iterator[Cells]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        with source.path.open("rb") as handle, ParquetFile(handle) as file:
            header = Header.of(source, 0, file.schema_arrow.names)
            findings = accept(source, header)
            pairs = zip(file.schema_arrow.names, header.names, strict=True)
            names = {own: name for own, name in pairs if name}
            row = 1
            for batch in file.iter_batches(_BATCH_ROWS, columns=list(names)):
                frame = pl.DataFrame(batch).rename(names)
                cells = [column if _is_exact(column.dtype) else column.cast(pl.String) for column in frame]
                rows = pl.int_range(row, row + frame.height).alias(ROW)
                yield Cells(pl.DataFrame(cells).with_columns(rows), "", findings, header.headings)
                findings, row = [], row + frame.height
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError):
        raise source.refusal(
            "unreadable file",
            "The Parquet file is damaged or cut short, or holds lists where values belong.",
            "Ask for the file again, or copy it again.",
        ) from None


def _is_exact(dtype: pl.DataType) -> bool:
    """Other types go through text, which keeps a 32-bit 0.1 from becoming 0.100000001."""
    return dtype.is_integer() or dtype in (pl.Float64, pl.Date)
