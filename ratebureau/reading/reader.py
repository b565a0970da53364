"""Reads a table or an extract from text, a workbook or Parquet, a batch of rows at a time.

A file is unpacked (archives.py) and opened as one or more tables of cells (delimited.py, parquet.py, workbooks/).
Each table's cells are then read as values, and its other rows are accounted for (table_reader.py).
"""

import re
from collections.abc import Iterator, Sequence

from ratebureau.reading.archives import readable, unpacked
from ratebureau.reading.batches import Batch, completed, listed
from ratebureau.reading.delimited import delimited_part
from ratebureau.reading.formats import format_of
from ratebureau.reading.parquet import parquet_part
from ratebureau.reading.parts import Part
from ratebureau.reading.row_classifier import sound_rows
from ratebureau.reading.source import Source
from ratebureau.reading.table_reader import TableReader

__all__ = ["Batch", "completed", "listed", "read_batches"]


def read_batches(source: Source, keys: Sequence[str] | None = None, total_rows: bool = False) -> Iterator[Batch]:
    """Yields a file's rows in batches. A small table has `keys`, and an extract has none.

    A fault of one row comes as a finding, and a fault of the whole file is raised.
    """
    for member in unpacked(source):
        with readable(member):
            for part in _parts(member, keys is None):
                yield from TableReader(part, keys is None, total_rows).batches()


def _parts(source: Source, is_extract: bool) -> list[Part]:
    """Opens a file as the tables that it holds."""
    match form := format_of(source):
        case "parquet":
            return [parquet_part(source)]
        case "text":
            # Spark writes a file for each partition, even one with no rows.
            is_empty_part = re.search(r"/part-\d[^/]*$", source.file) and not source.path.stat().st_size
            return [] if is_empty_part else [delimited_part(source, is_extract)]
    from ratebureau.reading.workbooks.sheets import workbook_parts

    return workbook_parts(source, form, is_extract, sound_rows)
