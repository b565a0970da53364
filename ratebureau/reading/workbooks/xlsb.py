"""Reads an .xlsb workbook. fastexcel loads the values, and the layout is taken from the records of [MS-XLSB]."""

from collections.abc import Iterator
from itertools import dropwhile
from pathlib import Path
from struct import unpack_from
from zipfile import ZipFile

from ratebureau.reading.archives import Allowance
from ratebureau.reading.workbooks.excel import load, optional_part, part_named, sheet_parts
from ratebureau.reading.workbooks.grids import LONGEST_NUMBER, Book, Grid, Wanted, number_text

_ROW, _COLUMNS, _PROPERTIES, _SHEET, _MERGED = 0, 60, 153, 156, 176
_SHARED_CELL, _SHARED_TEXT, _FONT, _STYLE, _CELL_STYLES = 7, 19, 43, 47, 617
_FILLED_CELLS = range(2, 12)
_FLOATS = (5, 9)


def read_xlsb(path: Path, wanted: Wanted, allowance: Allowance) -> Book:
    """Reads the wanted sheets of an .xlsb file into grids."""
    grids, loadable, day_zero = [], [], 1900
    with ZipFile(path) as archive:
        parts = sheet_parts(archive, "workbook.bin")
        lengths = [
            unpack_from("<I", data, 1)[0] for kind, data in _part(archive, "sharedStrings") if kind == _SHARED_TEXT
        ]
        struck = _struck_styles(archive)
        for kind, data in _records(archive.read(part_named(archive, "xl/workbook.bin"))):
            if kind == _PROPERTIES and data[0] & 1:
                day_zero = 1904
            elif kind == _SHEET:
                key, end = _text(data, 8)
                grids.append(grid := Grid(_text(data, end)[0], hidden=data[0] != 0))
                if key in parts and wanted(grid.name):
                    long_numbers = _survey(archive.read(parts[key]), grid, struck, lengths, allowance)
                    loadable += [] if grid.fault else [(grid, long_numbers)]
    load(path, (grid for grid, _ in loadable))
    for grid, long_numbers in loadable:
        for column, texts in long_numbers.items() if not grid.fault else ():
            grid.cells = grid.cells.with_columns(grid.cells[str(column)].scatter(list(texts), list(texts.values())))
    return Book(grids, day_zero)


def _part(archive: ZipFile, name: str) -> Iterator[tuple[int, bytes]]:
    """Yields the records of a part that a workbook need not have."""
    part = optional_part(archive, f"xl/{name}.bin")
    return _records(archive.read(part) if part else b"")


def _struck_styles(archive: ZipFile) -> set[int]:
    """Finds the numbers of the cell styles whose font is struck through."""
    records = list(_part(archive, "styles"))
    is_struck = [data[2] & 8 for kind, data in records if kind == _FONT]
    styles = (data for kind, data in dropwhile(lambda record: record[0] != _CELL_STYLES, records) if kind == _STYLE)
    return {number for number, data in enumerate(styles) if is_struck[unpack_from("<H", data, 4)[0]]}


def _survey(
    sheet: bytes, grid: Grid, struck: set[int], lengths: list[int], allowance: Allowance
) -> dict[int, dict[int, str]]:
    """Notes the sheet's layout in `grid`. Returns the numbers that have lost digits, by column and row."""
    row, count, characters, lowest, rightmost = 0, 0, 0, (0, 0), (0, 0)
    long_numbers: dict[int, dict[int, str]] = {}
    for kind, data in _records(sheet):
        if kind in _FILLED_CELLS:
            (column,) = unpack_from("<I", data)
            count, lowest = count + 1, max(lowest, (row, column))
            rightmost = (row, column) if column > rightmost[1] else rightmost
            characters += lengths[unpack_from("<I", data, 8)[0]] if kind == _SHARED_CELL else 0
            grid.struck += [(row, column)] * (int.from_bytes(data[4:7], "little") in struck)
            if kind in _FLOATS and abs(value := unpack_from("<d", data, 8)[0]) >= LONGEST_NUMBER:
                long_numbers.setdefault(column, {})[row] = number_text(value)
        elif kind == _ROW:
            (row,) = unpack_from("<I", data)
            grid.hidden_rows += [row] if data[11] & 0x10 else []
        elif kind == _COLUMNS and data[16] & 1:
            first, last = unpack_from("<II", data)
            grid.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGED:
            top, bottom, column = unpack_from("<III", data)
            grid.merged.append((range(top, bottom + 1), column))
    if grid.fits(lowest, rightmost, count):
        allowance.spend_on_text(characters)
    return long_numbers


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Yields the type and the content of each record."""
    at = 0
    while at < len(part):
        kind, at = _number(part, at)
        size, at = _number(part, at)
        yield kind, part[at : at + size]
        at += size


def _number(part: bytes, at: int) -> tuple[int, int]:
    """Reads a record's type or size, and where it ends. It has seven bits to a byte, and the eighth says "more"."""
    value = 0
    for place in range(4):
        value |= (part[at + place] & 0x7F) << 7 * place
        if part[at + place] < 0x80:
            break
    return value, at + place + 1


def _text(data: bytes, at: int) -> tuple[str, int]:
    """Reads a string that starts with its length, and where it ends."""
    end = at + 4 + 2 * max(0, unpack_from("<i", data, at)[0])
    return data[at + 4 : end].decode("utf-16-le"), end
