"""Every sheet, row and cell of a workbook is read, or told of."""

import struct
from datetime import date, datetime
from zipfile import ZipFile

import pytest
import xlsxwriter

from tests.support.saved_files import CHANGES, CLAIMS, HEADER, RATES, ROWS, converted, read, workbook

TABLE = [HEADER, *ROWS]


@pytest.fixture
def book(tmp_path):
    return lambda sheets, change=lambda book: None, **how: read(workbook(tmp_path / "a.xlsx", sheets, change), **how)


def put(sheet, cell, value, kind=None):
    def change(book):
        book[sheet][cell] = value
        book[sheet][cell].data_type = kind or book[sheet][cell].data_type

    return change


def hide(sheet):
    return lambda book: setattr(book[sheet], "sheet_state", "hidden")


def test_each_sheet_with_the_table_is_read_and_named_in_its_rows_places(book):
    got = book({"A": TABLE[:3], "Notes": [["Prepared in March"]], "B": [row[::-1] for row in [HEADER, *ROWS[2:]]]})
    got.gives()
    assert got.places[1:3] == [("inputs/a.xlsx, sheet A", 3), ("inputs/a.xlsx, sheet B", 2)]
    assert any("Notes" in note for note in got.said("note"))
    book({"A": TABLE[:3], "B": [*[[]] * 200, HEADER, *ROWS[2:]]}).gives()
    book({"A": TABLE, "A (2)": TABLE}).is_refused("copy of A")


def test_a_sheet_that_runs_on_with_no_header_is_read_only_when_it_is_named(book):
    sheets = {"A": TABLE[:3], "B": ROWS[2:]}
    book(sheets).is_refused("sheet B has rows like those of A")
    book(sheets, sheet=["a", "b"]).gives()
    book(sheets, sheet="A").gives(ROWS[:2])


def test_a_sheet_with_other_headings_is_never_passed_over(book):
    book({"A": TABLE[:3], "B": [[*HEADER[:5], "No."], *ROWS[2:]]}).is_refused("sheet B, row 1, column claims")
    book({"A": TABLE, "B": [list("uvwxyz"), *(row[::-1] for row in ROWS * 2)]}).gives(warning="sheet B")


def test_a_hidden_sheet_is_left_out_with_a_warning(book):
    book({"A": TABLE, "Old": TABLE[:2]}, hide("Old")).gives(warning="Old is hidden")
    book({"Cover": [["Call"]], "A": TABLE}, hide("A")).is_refused("Only a hidden sheet, A")


def test_what_a_cover_sheet_or_a_sheets_name_says_is_heeded(book):
    book({"Cover": [["All amounts in thousands"]], "A": TABLE}).gives(warning="scale = 1000")
    book({"A": TABLE}, put("A", "H3", "$ thousands")).gives(warning="scale = 1000")
    book({"Call $000": TABLE}).is_refused("scale = 1000")


@pytest.mark.parametrize("cell", ["XFD1048576", "Z1048576", "XFD2"])
def test_a_far_off_cell(book, cell):
    book({"A": TABLE}, put("A", cell, "x")).is_refused(cell)
    book({"A": TABLE, "B": [["x"]]}, lambda own: (put("B", cell, "x")(own), hide("B")(own))).gives(warning=cell)


def test_cells_that_have_no_value(book):
    book({"A": TABLE}, put("A", "E3", "=1+1")).is_refused("row 3, column paid_medical.*formula with no saved value")
    book({"A": TABLE}, put("A", "E3", "#SPILL!", "e")).is_refused("row 3, column paid_medical.*error")
    book({"B": [["x"]], "A": TABLE}, put("B", "A2", "#SPILL!", "e")).gives()


@pytest.mark.parametrize("value", [0, 5])
def test_a_formula_that_a_library_gave_a_zero(tmp_path, value):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as own:
        sheet = own.add_worksheet()
        sheet.write_row(0, 0, ["claim", "credit"])
        sheet.write(1, 0, "A1")
        sheet.write_formula(1, 1, "=2+3", value=value)
    got = read(path, CLAIMS)
    got.gives([("A1", 5)]) if value else got.is_refused("formula")


def test_a_figure_beside_the_table(book):
    book({"A": TABLE}, put("A", "H3", 17)).gives(warning="no heading.*H3")


def test_a_number_too_long_for_a_spreadsheet(book):
    book({"A": [["claim"], ["1234567890123450"], [123456789012345]]}, columns=CLAIMS).gives(
        [("1234567890123450", 0), ("123456789012345", 0)]
    )
    book({"A": [["claim"], [1234567890123450]]}, columns=CLAIMS).is_refused("digits")


def test_a_mac_workbook(book):
    def from_1904(own):
        own.epoch = datetime(1904, 1, 1)

    book({"A": [["effective_date", "change"], *CHANGES]}, from_1904, columns=RATES).gives(CHANGES)
    numbers = {
        "A": [["effective_date", "change"], *([(day - date(1904, 1, 1)).days, change] for day, change in CHANGES)]
    }
    book(numbers, from_1904, columns=RATES).is_refused("count from 1904")
    book(numbers, from_1904, columns=RATES, day_numbers_from=1904).gives(CHANGES)


def test_a_merged_amount_is_not_counted_twice(book):
    book({"A": TABLE}, lambda own: own["A"].merge_cells("D2:D3")).is_refused("row 3, column paid_indemnity.*blank")


@pytest.fixture(scope="module")
def untidy(tmp_path_factory):
    """One workbook, and the same as LibreOffice saves it in other formats."""

    def change(own):
        own.epoch = datetime(1904, 1, 1)
        own["Call"].merge_cells("B2:B5")
        own["Call"].row_dimensions[4].hidden = True
        own["Call"].column_dimensions["G"].hidden = True
        hide("Old")(own)
        put("Far", "IV65536", "x")(own)
        hide("Far")(own)

    sheets = {
        "Call": [[None, *row] for row in TABLE],
        "Old": TABLE[:2],
        "Far": [["x"]],
        "Rates": [["effective_date", "change"], *CHANGES],
        "Claims": [["claim", "credit"], [1234567890123450, 1], ["A1", "#DIV/0!"]],
    }
    path = workbook(tmp_path_factory.mktemp("untidy") / "a.xlsx", sheets, change)

    return lambda form: path if form == "xlsx" else converted(path, form)


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_each_format_shows_what_is_hidden_merged_and_far_off(untidy, form):
    got = read(path := untidy(form))
    assert (got.rows, got.said("error")) == (ROWS, [])
    warnings = " ".join(got.said("warning"))
    assert [w for w in ("Old is hidden", "IV65536", "Row 4 is hidden", "Column G") if w not in warnings] == []
    read(path, RATES, sheet="Rates").gives(CHANGES)
    assert [found.row for found in read(path, CLAIMS, sheet="Claims").findings if found.severity == "error"] == [2, 3]


def binary_workbook(path, rows, hidden_row, merged):
    """No free program writes .xlsb, so this lays out the few records of [MS-XLSB] that a sheet needs."""

    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 4, 0, 5)) + record(145)
    for number, row in rows.items():
        sheet += record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0x10 * (number == hidden_row), 0, 0))
        for column, value in row.items():
            cell = struct.pack("<II", column, 0)
            sheet += (
                record(6, cell + text(value)) if isinstance(value, str) else record(5, cell + struct.pack("<d", value))
            )
    sheet += record(146) + record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", *merged)) + record(178)
    sheets = record(143) + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Call")) + record(144)
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/></Relationships>'.format  # noqa: E501
    with ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", links("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", links("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", record(131) + sheets + record(132))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(130))
    return path


def test_a_binary_workbook(tmp_path):
    rows = {n: {c: value for c, value in enumerate(row) if c or n < 2} for n, row in enumerate(TABLE)}
    read(binary_workbook(tmp_path / "a.xlsb", rows, 3, (1, 4, 0, 0))).gives(warning="Row 4 is hidden")
    far = rows | {1_048_575: {16_383: "x"}}
    read(binary_workbook(tmp_path / "a.xlsb", far, 3, (1, 4, 0, 0))).is_refused("XFD1048576")
