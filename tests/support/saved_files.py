"""Saves one small call in many forms, and reads it back with no run."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from datetime import date

import openpyxl
import pytest

from ratebureau.columns import (
    CARRIER,
    CHANGE,
    COUNT,
    DATE,
    DOLLARS,
    INJURY_TYPE,
    POLICY_YEAR,
    SIGNED_DOLLARS,
    TEXT,
    YEAR,
    Column,
)
from ratebureau.filing.reading_settings import FileReading
from ratebureau.findings import FilingError
from ratebureau.reading.reader import listed, read_batches
from ratebureau.reading.source import ROW, Source

CALL = [
    Column("carrier", "", CARRIER),
    POLICY_YEAR,
    Column("valuation_year", "", YEAR),
    Column("paid_indemnity", "", SIGNED_DOLLARS),
    Column("paid_medical", "", SIGNED_DOLLARS),
    Column("claims", "", COUNT),
]
HEADER = [column.name for column in CALL]
ROWS = [
    ("90010", 2023, 2024, 1_001, 2_500, 3),
    ("90010", 2023, 2025, 4_100, 0, 4),
    ("90010", 2024, 2024, 0, 700, 1),
    ("90010", 2024, 2025, 1_234_567, 8_200, 12),
]
RATES = [Column("effective_date", "", DATE), Column("change", "", CHANGE)]
CHANGES = [(date(2021, 7, 1), 0.05), (date(2023, 12, 1), -0.02), (date(2025, 12, 1), 0.004)]
CLAIMS = [Column("claim", "", TEXT), Column("credit", "", DOLLARS, optional=True, default="0")]
INJURIES = [POLICY_YEAR, Column("injury", "", INJURY_TYPE), Column("medical", "", DOLLARS)]


def lines(rows=ROWS, header=HEADER, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [*[header] * bool(header), *rows])


def workbook(path, sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(path)
    return path


def converted(path, form):
    """Has LibreOffice save a workbook in another format."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--convert-to", form, path.name], cwd=path.parent, check=True)
    return path.with_suffix(f".{form}")


@dataclass
class Read:
    rows: list
    places: list
    findings: list

    def said(self, severity):
        return [f"{found.edit}: {found}" for found in self.findings if found.severity == severity]

    def gives(self, rows=ROWS, warning=None):
        assert self.said("error") == [], self.findings
        assert self.rows == list(rows), self.rows
        warnings = self.said("warning")
        assert [bool(re.search(warning or "$^", text)) for text in warnings] == [True] * bool(warning), warnings

    def is_refused(self, words):
        assert self.said("error"), self.findings
        assert all(re.search(words, text) for text in self.said("error")), self.said("error")


def read(path, columns=CALL, file=None, keys=None, **reading):
    source = Source(path, file or f"inputs/{path.name}", "call", columns, FileReading(**reading), this_year=2026)
    got = Read([], [], [])
    try:
        for batch in read_batches(source, keys):
            got.rows += batch.sound.drop(ROW).rows()
            got.places += [(batch.file, row) for row in batch.sound[ROW]]
            got.findings += listed(batch.findings)
    except FilingError as error:
        got.findings += error.findings
    return got
