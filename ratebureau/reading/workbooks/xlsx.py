"""Reads an .xlsx workbook.

fastexcel loads the values. It doesn't say what is hidden, merged or struck out, gives a blank for a formula that was
never worked out, and lays a sheet out in full before anything can be checked.
So each sheet's XML is searched first.
"""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import fromstring
from zipfile import BadZipFile, ZipFile

import polars as pl

from ratebureau.reading.archives import Allowance
from ratebureau.reading.labels import shortened
from ratebureau.reading.values import UNSAVED_CELL
from ratebureau.reading.workbooks.excel import load, part_named, sheet_parts
from ratebureau.reading.workbooks.grids import Book, Grid, Wanted, column_number
from ratebureau.reading.workbooks.xlsx_parts import shared_lengths, struck_styles

_CHUNK_BYTES = 4_000_000
_YES = ("1", "true")
_FILLED = r"<c(?:\s[^>]*[^/>])?>\s*<(?:[fi]|v[^/>]*>[^<])"
_PLACE = r"""\sr=["']([A-Z]{1,3})(\d{1,9})"""
_STYLE = r"""\ss=["'](\d{1,9})"""
_SHARED = r"""\st=["']s["'][^>]*>\s*<v[^>]*>\s*\d{1,9}"""
_HIDDEN = re.compile(rb"""<(row|col)\s(?=[^>]*\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?["']))([^>]*)>""")
_MERGED = re.compile(rb"""<mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]+(\d+)""")
_FORMULA = re.compile(rb"<c(\s[^>]*)?>\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(<v[^>]*/>|<v[^>]*>([^<]*)</v>)?\s*</c>")
_ERROR = re.compile(rb"""(<c\s[^>]*\bt=["'])e(?=["'])""")
_LONG = rb"<v>(-?\d{16,300}|-?\d(?:\.\d+)?[eE]\+?0?(?:1[5-9]|[2-9]\d))(?:\.\d*)?</v>"
_LONG_NUMBER = re.compile(rb"""<c(?![^>]*\bt=["'][^n])(\s[^>]*)?>(?:<f\b[^>]*>(?:[^<]*</f>)?)?%b</c>""" % _LONG)


def read_xlsx(path: Path, wanted: Wanted, allowance: Allowance) -> Book:
    """Reads the wanted sheets of an .xlsx file into grids."""
    with ZipFile(path) as archive, TemporaryDirectory(prefix="ratebureau-") as folder:
        book = fromstring(archive.read(part_named(archive, "xl/workbook.xml")))
        parts = sheet_parts(archive, "workbook.xml")
        is_stale = any(found.get("fullCalcOnLoad") in _YES for found in book.iterfind("{*}calcPr"))
        lengths, struck = shared_lengths(archive), struck_styles(archive)
        grids, loadable, to_mend = [], [], dict[str, bool]()
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            grids.append(grid := Grid(sheet.attrib["name"], sheet.get("state", "visible") != "visible"))
            part = next((parts.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
            if part and wanted(grid.name):
                needs_mending, saved = _survey(_chunks(archive, part), grid, struck, lengths, allowance)
                # A library that writes formulas but can't work them out gives each a 0, and asks for a recalculation.
                are_zeros_unsaved = is_stale and saved == {b"0"}
                if not grid.fault:
                    loadable.append(grid)
                    to_mend |= {part: are_zeros_unsaved} if needs_mending or are_zeros_unsaved else {}
        if to_mend:
            _write_mended(archive, path := Path(folder, "mended"), to_mend)
        load(path, loadable)
    is_mac = any(found.get("date1904") in _YES for found in book.iterfind("{*}workbookPr"))
    return Book(grids, 1904 if is_mac else 1900)


def _chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Yields a sheet's XML in chunks of whole rows, with no prefix on its tags."""
    rest, prefix = b"", None
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK_BYTES):
            if prefix is None:
                prefix = root[1] if (root := re.search(rb"<(\w+:)worksheet\b", chunk[:2000])) else b""
            chunk = rest + chunk
            if prefix:
                chunk = chunk.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            end = max(0, chunk.rfind(b"<row "), chunk.rfind(b"<row>"), chunk.rfind(b"<mergeCell "))
            yield chunk[:end]
            if len(rest := chunk[end:]) > 16 * _CHUNK_BYTES:
                raise BadZipFile
    yield rest


def _survey(
    chunks: Iterator[bytes], grid: Grid, struck: set[int], lengths: pl.Series, allowance: Allowance
) -> tuple[bool, set[bytes]]:
    """Notes the sheet's layout in `grid`. Returns whether it needs mending, and some of its formulas' values."""
    count, characters, lowest, rightmost = 0, 0, (0, 0), (0, 0)
    needs_mending, saved = False, set[bytes]()
    for chunk in chunks:
        text = pl.Series([chunk.decode(errors="replace")])
        cells = text.str.extract_all(_FILLED)[0]
        count += len(cells)
        places = cells.str.extract_groups(_PLACE).struct.unnest().drop_nulls()
        shared = text.str.extract_all(_SHARED)[0].str.extract(r"(\d+)$").cast(pl.Int64)
        characters += int(lengths.gather(shared.filter(shared < len(lengths))).sum())
        is_struck = cells.str.extract(_STYLE).cast(pl.Int64).is_in(list(struck))
        for letters, row in cells.filter(is_struck).str.extract_groups(_PLACE).struct.unnest().drop_nulls().rows():
            grid.struck.append((int(row) - 1, column_number(letters)))
        ends = places.group_by("1").agg(pl.col("2").cast(pl.Int64).max())
        for place in ((row - 1, column_number(letters)) for letters, row in ends.iter_rows()):
            lowest, rightmost = max(lowest, place), max(rightmost, place, key=lambda cell: cell[::-1])
        for tag, attributes in _HIDDEN.findall(chunk) if text.str.contains(r"""hidden=.[1t]|[th]=.0\W""")[0] else ():
            numbers = {key: int(value) for key, value in re.findall(rb"""\b(r|min|max)=["'](\d+)""", attributes)}
            if tag == b"col":
                grid.hidden_columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
            elif b"r" in numbers:
                grid.hidden_rows.append(numbers[b"r"] - 1)
        for letters, top, bottom in _MERGED.findall(chunk):
            grid.merged.append((range(int(top) - 1, int(bottom)), column_number(letters.decode())))
        for formula in _FORMULA.finditer(chunk) if b"<f" in chunk else ():
            needs_mending |= _is_unsaved(formula)
            saved |= {formula[3]} if formula[3] and len(saved) < 2 else set()
        needs_mending |= text.str.contains(r"""\st=["']e["']|""" + _LONG.decode())[0]
    if grid.fits(lowest, rightmost, count):
        allowance.spend_on_text(characters)
    return needs_mending, saved


def _is_unsaved(formula: re.Match[bytes]) -> bool:
    """Tells whether a formula has no saved value. An empty value counts as one only if the formula gives text."""
    return not formula[3] and not (formula[2] and re.search(rb"""\bt=["']str""", formula[1] or b""))


def _write_mended(archive: ZipFile, path: Path, to_mend: dict[str, bool]) -> None:
    """Copies a workbook, with text that says so in place of each error, unsaved formula and shortened number."""
    with ZipFile(path, "w") as copy:
        for part in dict.fromkeys(archive.namelist()):
            with copy.open(part, "w") as mended, archive.open(part) as original:
                if part not in to_mend:
                    copyfileobj(original, mended)
                    continue
                for chunk in _chunks(archive, part):
                    chunk = _FORMULA.sub(partial(_formula, to_mend[part]), _ERROR.sub(rb"\1str", chunk))
                    mended.write(_LONG_NUMBER.sub(lambda cell: _as_text(cell, shortened(float(cell[2]))), chunk))


def _formula(are_zeros_unsaved: bool, cell: re.Match[bytes]) -> bytes:
    return _as_text(cell, UNSAVED_CELL) if are_zeros_unsaved or _is_unsaved(cell) else cell[0]


def _as_text(cell: re.Match[bytes], text: str) -> bytes:
    attributes = re.sub(rb"""\st=["']\w+["']""", b"", cell[1] or b"")
    return b'<c%b t="str"><v>%b</v></c>' % (attributes, text.encode())
