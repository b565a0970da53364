"""The one reader of tables and extracts: text, spreadsheet or Parquet, a batch of rows at a time."""

import re
from collections.abc import Iterator, Sequence

from ratebureau.reading.account import Account
from ratebureau.reading.batches import Batch, completed, listed
from ratebureau.reading.delimited import delimited_part
from ratebureau.reading.packages import format_of, readable, unpacked
from ratebureau.reading.parquet import parquet_part
from ratebureau.reading.parts import Part
from ratebureau.reading.sorting import sound_rows
from ratebureau.reading.source import Source

__all__ = ["Batch", "completed", "listed", "read_batches"]


def read_batches(source: Source, keys: Sequence[str] | None = None, total_rows: bool = False) -> Iterator[Batch]:
    """`keys` are a small table's. An extract has none.

    A fault of one row comes as a finding, and a fault of the whole file is raised.
    """
    for member in unpacked(source):
        with readable(member):
            for part in _parts(member, keys is None):
                yield from Account(part, keys is None, total_rows).batches()


def _parts(source: Source, is_extract: bool) -> list[Part]:
    match form := format_of(source):
        case "parquet":
            return [parquet_part(source)]
        case "text":
            # Spark writes a file for each partition, even one with no rows.
            is_empty_part = re.search(r"/part-\d[^/]*$", source.file) and not source.path.stat().st_size
            return [] if is_empty_part else [delimited_part(source, is_extract)]
    from ratebureau.reading.workbooks.sheets import workbook_parts

    return workbook_parts(source, form, is_extract, sound_rows)
