"""Reads an .xls workbook, of Excel 2003 or earlier."""

from io import StringIO
from pathlib import Path
from zipfile import BadZipFile

import xlrd

from ratebureau.reading.archives import Allowance
from ratebureau.reading.values import ERROR_CELL
from ratebureau.reading.workbooks.grids import Book, Grid, Wanted, number_text


def read_xls(path: Path, wanted: Wanted, allowance: Allowance) -> Book:
    """Reads the wanted sheets of an .xls file into grids."""
    try:
        options = {"logfile": StringIO(), "formatting_info": True, "on_demand": True, "ragged_rows": True}
        with xlrd.open_workbook(file_contents=path.read_bytes(), **options) as book:
            grids = [_grid(book, name, allowance) if wanted(name) else Grid(name) for name in book.sheet_names()]
            return Book(grids, 1904 if book.datemode else 1900)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError):
        raise BadZipFile from None


def _grid(book: xlrd.Book, name: str, allowance: Allowance) -> Grid:
    sheet = book.sheet_by_name(name)
    grid = Grid(
        name,
        hidden=sheet.visibility != 0,
        hidden_rows=sorted(row for row, info in sheet.rowinfo_map.items() if info.hidden),
        hidden_columns=[range(column, column + 1) for column, info in sheet.colinfo_map.items() if info.hidden],
        merged=[(range(top, bottom), left) for top, bottom, left, _ in sheet.merged_cells],
    )
    rows, struck = {}, {n for n, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    for row in range(sheet.nrows):
        cells = enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True))
        rows[row] = {column: _text(kind, value, book.datemode) for column, (kind, value) in cells if value != ""}
        grid.struck += [(row, column) for column in rows[row] if sheet.cell_xf_index(row, column) in struck]
    grid.fill(rows, allowance)
    book.unload_sheet(name)
    return grid


def _text(kind: int, value: float | str, datemode: int) -> str:
    if isinstance(value, str):
        return value
    if kind == xlrd.XL_CELL_DATE and 0 <= value < 2_000_000:
        return str(xlrd.xldate_as_datetime(value, datemode))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "true" if value else "false"
    return ERROR_CELL if kind == xlrd.XL_CELL_ERROR else number_text(value)
