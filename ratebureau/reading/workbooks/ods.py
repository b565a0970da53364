"""Reads an OpenDocument spreadsheet. It states repeats as counts, so nothing is laid out before its size is known."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ratebureau.reading.archives import Allowance
from ratebureau.reading.values import ERROR_CELL, UNSAVED_CELL
from ratebureau.reading.workbooks.grids import MOST_CELLS, Book, Grid, Wanted, number_text

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_FILLED = MOST_CELLS // 4  # These are held as Python objects.
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14


def read_ods(path: Path, wanted: Wanted, allowance: Allowance) -> Book:
    """Reads the wanted sheets of an .ods file into grids."""
    grids, hidden_styles, day_zero = [], set(), 1900
    with ZipFile(path) as archive, archive.open("content.xml") as content:
        struck = (
            set(_struck_styles(fromstring(archive.read("styles.xml")))) if "styles.xml" in archive.namelist() else set()
        )
        events = iterparse(content, ("start", "end"))
        for event, element in events:
            if event == "start" and element.tag == f"{_TABLE}table":
                grid = Grid(element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name") in hidden_styles)
                grids.append(grid)
                if wanted(grid.name):
                    _read_sheet((element for event, element in events if event == "end"), grid, struck, allowance)
            elif event == "end" and element.tag == f"{_STYLE}style":
                struck.update(_struck_styles(element))
                if any(child.get(f"{_TABLE}display") == "false" for child in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                element.clear()
            elif element.tag == f"{_TABLE}null-date" and element.get(f"{_TABLE}date-value", "").startswith("1904"):
                day_zero = 1904
    return Book(grids, day_zero)


def _struck_styles(element: Element) -> Iterator[str]:
    """Yields the names of the styles in an element whose text is struck through."""
    for style in element.iter(f"{_STYLE}style"):
        if any(child.get(f"{_STYLE}text-line-through-style", "none") != "none" for child in style):
            yield style.get(f"{_STYLE}name", "")


def _read_sheet(elements: Iterator[Element], grid: Grid, struck: set[str], allowance: Allowance) -> None:
    """Fills a grid from a sheet's XML elements."""
    rows: dict[int, dict[int, str]] = {}
    row = column = count = 0
    for element in elements:
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if element.tag == f"{_TABLE}table":
            break
        if element.tag == f"{_TABLE}table-column":
            columns = range(column, column := column + _count(element, "columns-repeated"))
            grid.hidden_columns += [columns] * is_hidden
        elif element.tag == f"{_TABLE}table-row":
            numbers = range(row, row := row + _count(element, "rows-repeated"))
            cells = {} if grid.fault else _cells(element, numbers.start, grid, struck)
            if (count := count + len(cells) * len(numbers)) > _MOST_FILLED:
                grid.fault = f"has over {_MOST_FILLED:,} cells, which is the limit in this format"
            elif cells:
                rows |= dict.fromkeys(numbers, cells)
                grid.hidden_rows += numbers if is_hidden else ()
            element.clear()
    if not grid.fault:
        grid.fill(rows, allowance)


def _cells(element: Element, row: int, grid: Grid, struck: set[str]) -> dict[int, str]:
    """Returns a row's filled cells by column, and notes its merged and struck-out cells in the grid."""
    cells: dict[int, str] = {}
    column = 0
    for cell in element:
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            cells |= dict.fromkeys(columns[: max(1, _LAST_COLUMN - len(cells))], text)
            if cell.get(f"{_TABLE}style-name") in struck:
                grid.struck.append((row, columns.start))
            if (spanned := _count(cell, "rows-spanned")) > 1:
                grid.merged.append((range(row, row + spanned), columns.start))
    return cells


def _count(element: Element, name: str) -> int:
    return min(_LAST_ROW, int(element.get(f"{_TABLE}number-{name}", 1)))


def _text(cell: Element) -> str:
    if cell.get(f"{_CALC}value-type") == "error":
        return ERROR_CELL
    if number := cell.get(f"{_OFFICE}value"):
        return number_text(float(number))
    if value := next(
        filter(None, (cell.get(f"{_OFFICE}{kind}-value") for kind in ("date", "boolean", "string"))), None
    ):
        return value
    paragraphs = cell.findall(f"{_TEXT}p")
    if cell.get(f"{_TABLE}formula") and not paragraphs and not cell.get(f"{_OFFICE}value-type"):
        return UNSAVED_CELL
    for blank in cell.iter(f"{_TEXT}s"):
        blank.text = " " * min(100, int(blank.get(f"{_TEXT}c", 1)))
    return "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
