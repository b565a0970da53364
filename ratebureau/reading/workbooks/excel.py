"""Finds the sheets in Excel's two zipped formats, .xlsx and .xlsb, and has fastexcel load their values."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from posixpath import join, normpath
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import fastexcel
import polars as pl

from ratebureau.reading.values import ERROR_CELL
from ratebureau.reading.workbooks.grids import Grid


def part_named(archive: ZipFile, name: str) -> str:
    """Finds a file in a workbook's archive. Some programs write the names in another case, or with backslashes."""
    return {own.lower().replace("\\", "/"): own for own in archive.namelist()}[name.lower()]


def optional_part(archive: ZipFile, name: str) -> str | None:
    """Finds a file that a workbook need not have."""
    with suppress(KeyError):
        return part_named(archive, name)
    return None


def sheet_parts(archive: ZipFile, workbook: str) -> dict[str, str]:
    """Returns the name of each worksheet's file, by its id in the workbook. Chart sheets are left out."""
    links = fromstring(archive.read(part_named(archive, f"xl/_rels/{workbook}.rels")))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/worksheet")}
    return {
        key: part_named(archive, normpath(join("/" if target.startswith("xl/") else "/xl", target)).lstrip("/"))
        for key, target in targets.items()
    }


def load(path: Path, grids: Iterable[Grid]) -> None:
    """Loads each grid's cells as text, or notes in the grid why they can't be loaded."""
    # From bytes, so that the format is told from the content and not from the ending.
    book = cache(lambda: fastexcel.read_excel(path.read_bytes()))
    for grid in grids:
        try:
            sheet = book().load_sheet(grid.name, header_row=None, skip_rows=0, dtypes="string")
            if not sheet.width:
                continue
            cells, errors = sheet.to_arrow_with_errors()
        except BaseException as error:
            # A panic in its Rust code is not an Exception, and its class can't be imported.
            if not isinstance(error, fastexcel.FastExcelError) and type(error).__name__ != "PanicException":
                raise
            grid.fault = "is damaged, or holds a kind of value that can't be loaded"
            continue
        columns = pl.DataFrame(cells).get_columns()
        # A cell such as #REF! comes as a blank, and must not pass for one.
        places = pl.DataFrame([e.offset_position for e in errors.errors] if errors else [], ["r", "c"], orient="row")
        for (column,), own in places.partition_by("c", as_dict=True).items():
            columns[column] = columns[column].scatter(own["r"], ERROR_CELL)
        first = sheet.available_columns()[0].absolute_index
        grid.cells = pl.DataFrame([column.alias(str(n)) for n, column in enumerate(columns, first)])
