"""Reads a Parquet file's cells, a batch at a time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import polars as pl

from ratebureau.reading.archives import Allowance
from ratebureau.reading.headers import Header, check_header
from ratebureau.reading.labels import shortened
from ratebureau.reading.parts import BATCH_ROWS, Part
from ratebureau.reading.source import ASK_AGAIN, ROW, Cells, Source

_BATCH_CELLS, _START = 5_000_000, 80
# From these, a float no longer holds every whole number.
_WHOLE_BELOW: dict[pl.DataType, int] = {pl.Float32(): 2**24, pl.Float64(): 2**53}


def parquet_part(source: Source) -> Part:
    """Opens a Parquet file as a table, with its column names as the header."""
    with _opened(source) as file:
        header = Header.of(source, 0, file.schema_arrow.names)
        sizes = sum(file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups))
        Allowance(source).spend(max(sizes, file.metadata.num_rows * len(source.columns)))
        fields = dict(zip(file.schema_arrow, header.schema, strict=True))
    return Part(source, header, lambda: _cells(source, fields), findings=check_header(source, header))


@contextmanager
def _opened(source: Source, texts: Sequence[str] = ()) -> Iterator[Any]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        with source.path.open("rb") as handle, ParquetFile(handle, read_dictionary=texts) as file:
            yield file
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError):
        message = "The Parquet file is damaged or cut short, or holds lists where values belong."
        raise source.refusal("unreadable file", message, ASK_AGAIN) from None


def _cells(source: Source, fields: Mapping[Any, str]) -> Iterator[Cells]:
    """Yields the cells in batches, with the rows numbered from 1. `fields` gives each column's name in the frame."""
    import pyarrow as pa

    words = {column.name for column in source.columns if column.kind.type in ("text", "code", "label")}
    kinds = {field.name: getattr(field.type, "value_type", field.type) for field in fields}
    texts = [name for name, kind in kinds.items() if str(kind).endswith(("string", "string_view"))]
    is_plain = {field.name: field.name in texts or pa.types.is_primitive(field.type) for field in fields}
    names = {
        field.name: name
        for field, name in fields.items()
        if not name.startswith("ignored") or (is_plain[field.name] and not pa.types.is_nested(field.type))
    }
    allowance, row = Allowance(source), 1
    # Texts come as dictionaries, so that their size is known before they are written out.
    encoded = [name for name in names if name in texts or str(kinds[name]).endswith("binary")]
    with _opened(source, encoded) as file:
        for batch in file.iter_batches(min(BATCH_ROWS, _BATCH_CELLS // len(names)), columns=list(names)):
            columns = {names[own]: _written_out(batch[own], names[own], allowance) for own in batch.column_names}
            frame = pl.DataFrame(pa.table(columns))
            cells = [_identifiers(column) if column.name in words else _values(column) for column in frame]
            yield Cells(pl.DataFrame(cells).with_columns(pl.int_range(row, row + frame.height).alias(ROW)))
            row += frame.height


def _written_out(column: Any, name: str, allowance: Allowance) -> Any:
    """Turns a dictionary of texts into plain cells. Of a column that is not read, only the start of each is kept."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if not pa.types.is_dictionary(column.type) or pa.types.is_primitive(column.type.value_type):
        return column
    texts = column.dictionary.cast(pa.large_string())
    if name.startswith("ignored"):
        return pc.utf8_slice_codeunits(texts, 0, _START).take(column.indices)
    allowance.spend_on_text(pc.sum(pc.binary_length(texts).take(column.indices)).as_py() or 0)
    return texts.take(column.indices)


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
