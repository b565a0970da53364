"""Reads a filing's PDFs and its workbook."""

import openpyxl
import pytest
from pypdf import PdfReader

from ratebureau.exhibits.terms import to_serial
from ratebureau.output.results import Results
from ratebureau.reports.workbook_pages import lay_out


def pages_of(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def cell(book, placed, column, row):
    down, across = placed.cells[column][row]
    return book[placed.page.name].cell(down + 1, across + 1)


def layout(output):
    return lay_out(Results.load(output))


def cells_of(book, name):
    """The rows of cells that a table's defined name covers."""
    ((page, cells),) = book.defined_names[name].destinations
    return book[page][cells]


def differences(book, output, sheets=None, but=()):
    """`sheets` stands in for the figures of the output that the book was written for."""
    for name, placed in layout(output).items():
        sheet = sheets[name] if sheets else placed.sheet
        for column, values in sheet.values.items() if sheet.origin == "computed" and name not in but else ():
            for row, value in enumerate(values):
                found = placed.cells[column][row] and cell(book, placed, column, row).value
                if hasattr(found, "date"):
                    found, value = to_serial(found.date().isoformat()), value and to_serial(value)
                expected = pytest.approx(value, rel=1e-12, abs=1e-12) if isinstance(value, float) else value
                if (None if found == "" else found) != expected:
                    yield sheet.name, sheet.row_name(row), column, value, found


def recalculates(folder, recalculated):
    """Whether LibreOffice comes to every figure of a filing from its workbook's formulas alone."""
    openpyxl.load_workbook(folder / "output/exhibits.xlsx").save(folder / "formulas.xlsx")
    return list(differences(*recalculated(folder / "formulas.xlsx"), folder / "output")) == []
