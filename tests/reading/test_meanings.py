"""What a table doesn't read may change what its rows mean. Such a column, title, folder or style is named."""

import errno
import gzip
import subprocess
import sys
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZipFile

import pyarrow as pa
import pytest
from openpyxl.styles import Font
from pyarrow.parquet import write_table

from assets.financial_calls.on_level import rate_levels
from assets.financial_calls.policy_year_call import CALL
from ratebureau.filing.reading_settings import FileReading
from ratebureau.findings import FilingError
from ratebureau.reading import archives
from ratebureau.reading.reader import listed, read_batches
from ratebureau.reading.source import Source
from tests.support.filings import ROOT
from tests.support.saved_files import HEADER, ROWS, Read, converted, lines, workbook
from tests.support.saved_files import read as read_call

CELLS = [(year, valued) for year in (2023, 2024, 2025) for valued in range(year, 2026)]
NAMES = [column.name for column in CALL.columns]
DATES = ("2023-12-01", "2024-12-01", "2025-12-01")


def call(heading, value):
    """A call with one more column. `value` gives a row's cell, or a list of them for as many rows."""
    cells = ((year, valued, value(year, valued)) for year, valued in CELLS)
    rows = [
        (90010, y, v, 9000, 1, 2, 3, 4, 5, one) for y, v, own in cells for one in (own if type(own) is list else [own])
    ]
    return lines(rows, [*NAMES, heading])


def read(path, columns=CALL.columns, key=CALL.key, file="inputs/call.csv", **reading):
    source = replace(Source(path, file, "call", columns, FileReading(**reading), this_year=2026), state="DE", key=key)
    got = Read([], [], [])
    try:
        for batch in read_batches(source):
            got.rows += batch.sound.to_dicts()
            got.findings += listed(batch.findings)
    except FilingError as error:
        got.findings += error.findings
    return got


def graded(path, text, **options):
    path.write_text(text)
    return [(found.severity, found.column) for found in read(path, **options).findings if found.severity != "note"]


def history(path, text, **options):
    return graded(path, text, columns=rate_levels.all_columns, key=["effective_date", "applies_to"], **options)


@pytest.mark.parametrize(
    ("heading", "value", "grade"),
    [
        ("valuation_quarter", lambda y, v: 3 if v == 2025 else 4, "error"),
        ("Qtr", lambda y, v: "Q2", "error"),
        ("eval_month", lambda y, v: "June", "error"),
        ("maturity", lambda y, v: 12 * (v - y) + 6, "error"),
        ("x", lambda y, v: 12 * (v - y + 1) - 3 * (v == 2025), "error"),
        ("cutoff", lambda y, v: f"{v}-09-30", "error"),
        ("segment", lambda y, v: ["A", "B"], "error"),
        ("State", lambda y, v: "PA" if y == 2024 else "DE", "error"),
        ("year_type", lambda y, v: "Fiscal", "error"),
        ("year_type", lambda y, v: "AY", "warning"),
        ("basis", lambda y, v: "Net of reinsurance", "warning"),
        ("market", lambda y, v: "voluntary", "warning"),
        ("status", lambda y, v: "void" if y == 2024 else "final", "warning"),
        ("valuation_quarter", lambda y, v: 4, None),
        ("month", lambda y, v: "December", None),
        ("age_months", lambda y, v: 12 * (v - y + 1), None),
        ("lag", lambda y, v: v - y + 1, None),
        ("cutoff", lambda y, v: f"{v}-12-31", None),
        ("run_date", lambda y, v: "2026-03-15", None),
        ("state", lambda y, v: "07", None),
        ("domicile_state", lambda y, v: "PA", None),
        ("company", lambda y, v: "Voluntary Mutual", None),
        ("remarks", lambda y, v: "net of deductibles was checked", None),
        ("id", lambda y, v: 10 * y + v, None),
    ],
)
@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_an_unread_column_of_a_call(tmp_path, heading, value, grade, form):
    from pyarrow.csv import read_csv

    (path := tmp_path / "call").write_text(call(heading, value))
    if form == "parquet":
        write_table(read_csv(path), path)
    found = [(one.severity, one.column, one.carrier) for one in read(path).findings if one.severity != "note"]
    assert found == [(grade, heading, "90010")] * bool(grade)
    assert not [one for one in read(path, ignore=[heading]).findings if one.severity != "note"]


@pytest.mark.parametrize(
    ("title", "grade"),
    [
        ("Fiscal policy years", "error"),
        ("Years from 1 July to 30 June", "error"),
        ("Accident year experience", "warning"),
        ("Losses net of reinsurance", "warning"),
        ("Voluntary market only", "warning"),
        ("State: Pennsylvania", "warning"),
        ("Policy year call for calendar year 2025", None),
        ("Annual report", None),
        ("Pennsylvania Manufacturers Insurance Company", None),
        ("State of Delaware", None),
        ("Voluntary and assigned risk business", None),
        ("Losses are not net of deductibles", None),
    ],
)
def test_a_title(tmp_path, title, grade):
    text = f"{title}\n{call('note', lambda y, v: '')}"
    assert graded(tmp_path / "call", text) == [(grade, "")] * bool(grade)


@pytest.mark.parametrize(
    ("heading", "rows", "grade"),
    [
        ("market", [(day, kind) for day in DATES for kind in ("residual", "voluntary")], "error"),
        ("plan", [(day, kind) for day in DATES for kind in "AB"], "error"),
        ("market", [(DATES[0], "residual"), (DATES[1], "voluntary")], "error"),
        ("status", [(DATES[0], "approved"), (DATES[1], "withdrawn")], "error"),
        ("approved", [(DATES[0], "Y"), (DATES[1], "N")], "warning"),
        ("market", [(day, "residual") for day in DATES], None),
        ("type", [(day, kind) for day in DATES for kind in ("law", "experience")], None),
        ("reason", [(day, kind) for day in DATES for kind in "AB"], None),
    ],
)
def test_an_unread_column_of_a_rate_history(tmp_path, heading, rows, grade):
    text = lines([(day, n / 100, kind) for n, (day, kind) in enumerate(rows)], ["effective_date", "change", heading])
    assert history(tmp_path / "rates", text) == [(grade, heading)] * bool(grade)


def test_a_folder_fills_a_blank_column_and_must_agree_with_a_full_one(tmp_path):
    path, text = tmp_path / "rates", "effective_date,change,applies_to\n2024-12-01,0.01,\n2025-12-01,0.02,In force\n"
    assert history(path, text, file="inputs/applies_to=in_force/a.csv") == []
    rows = read(path, rate_levels.all_columns, (), "inputs/applies_to=in_force/a.csv").rows
    assert [row["applies_to"] for row in rows] == ["in_force"] * 2
    assert history(path, text, file="inputs/applies_to=new_and_renewal/a.csv") == [("error", "applies_to")]
    assert history(path, text, file="inputs/state=PA/a.csv") == [("error", "state")]


@pytest.mark.parametrize("form", ["xlsx", "ods", "xls"])
def test_a_struck_out_row_stops(tmp_path, form):
    def strike(book):
        for cell in (book["Call"]["D3"], book["Call"]["G4"]):  # The second is a remark, which is not read.
            cell.font = Font(strike=True)

    path = workbook(tmp_path / "call.xlsx", {"Call": [[*HEADER, "note"], *([*row, "x"] for row in ROWS)]}, strike)
    if form != "xlsx":
        path = converted(path, form)
    read_call(path).is_refused("Row 3 is struck out")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("{}-01-01", "This is a date, and the column takes a year. So it is in 4 rows"),
        ("PY{}x", "Write the year alone"),
    ],
)
def test_a_column_that_fails_alike_is_named_once(saved, cell, words):
    (error,) = saved(lines([(row[0], cell.format(row[1]), *row[2:]) for row in ROWS])).said("error")
    assert words in error


def test_a_header_below_the_limit(saved):
    saved("A title\n" * 150 + lines()).is_refused("limit is 99 lines")


def test_a_full_temporary_folder_is_no_fault_of_the_file(saved, monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(archives, "TemporaryDirectory", full)
    (found,) = saved(gzip.compress(lines().encode())).findings
    assert (found.edit, found.file, "TMPDIR" in found.advice) == ("temporary folder full", "", True)


LONG, TIMES = "x" * 30_000, 100_000


def repeating_parquet(path, **options):
    claims = pa.DictionaryArray.from_arrays(pa.array([0] * TIMES, pa.int32()), [LONG])
    write_table(pa.table({"claim": claims}), path, store_schema=False, compression="zstd", **options)


def repeating_xlsx(path):
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column(0, 0, ["claim", "A"])
        book.add_worksheet().write_column(0, 0, [LONG] * TIMES)


def repeating_ods(path):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    row = '<table:table-row table:number-rows-repeated="{}"><table:table-cell><text:p>{}</text:p></table:table-cell>'
    rows = "".join(row.format(*own) + "</table:table-row>" for own in ((1, "claim"), (TIMES, LONG)))
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        table = f'<table:table table:name="S">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {spaces}>{table}</office:document-content>")


@pytest.mark.skipif(sys.platform != "linux", reason="It reads the peak memory as Linux reports it")
@pytest.mark.parametrize("write", [repeating_parquet, repeating_xlsx, repeating_ods])
def test_one_text_repeated_past_the_limit_is_refused_in_little_memory(tmp_path, write):
    write(tmp_path / "tiny")
    script = (
        "import re, sys, pathlib\n"
        "from tests.support.saved_files import CLAIMS, read\n"
        "read(pathlib.Path(sys.argv[1]), CLAIMS).is_refused('repeated texts written out')\n"
        "print(re.search(r'VmHWM:\\s*(\\d+)', pathlib.Path('/proc/self/status').read_text())[1])"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "tiny"], cwd=ROOT, capture_output=True, text=True)
    assert int(done.stdout or 0) in range(1, 1_000_000), done.stderr
