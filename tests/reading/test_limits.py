"""Past a limit a file is refused, and no damage to one gives anything but a finding."""

import gzip
import random
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl
import pytest

from tests.support.saved_files import HEADER, ROWS, lines, read, workbook


@pytest.mark.parametrize("before", ["", lines(), lines(ROWS * 50)], ids=["header", "early", "late"])
def test_a_line_of_too_many_columns(saved, before):
    saved(before + "x," * 498_999 + "x\n").is_refused("499,000 columns")


@pytest.mark.parametrize("row", [lambda n: (*ROWS[0][:5], f"x{n}"), lambda n: (*ROWS[0][:5], "x"), lambda n: (n,)])
def test_a_flood_of_faulty_rows_is_one_finding(saved, row):
    got = saved(lines(map(row, range(11_000))))
    got.is_refused("row 2.*limit of 10,000 faulty rows")
    assert len(got.findings) == 1


def test_a_flood_of_rows_that_are_not_data(saved):
    saved(lines() + "--\n" * 20_000).is_refused("rows that are not data")


def test_bombs(saved, tmp_path):
    saved(gzip.compress(b"\n" * 21_000_000)).is_refused("over 200 times")
    with ZipFile(path := workbook(tmp_path / "a.xlsx", {"A": [HEADER]}), "a", ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 21_000_000)
    read(path).is_refused("over 200 times")
    saved(gzip.compress(gzip.compress(gzip.compress(lines().encode())))).is_refused("within two others")
    constant = pl.select(pl.repeat(2024, 4_000_000, dtype=pl.Int16).alias(name) for name in HEADER)
    constant.write_parquet(path := tmp_path / "a.parquet", row_group_size=4_000_000)
    read(path).is_refused("over 200 times")


def mangled(content, chance, pieces):
    content = bytearray(content)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(content))
        content[at : at + chance.choice([0, 1, 1, 9])] = chance.choice(pieces)
    return bytes(content)


def test_a_mangled_text_file_has_each_line_read_or_told_of(saved):
    chance = random.Random(1)
    pieces = [b"", b",", b'"', b"\n", b"\r", b"-", b" ", b";", b"Total", b"\xff", b"$000", b"|", b".", b"(2 rows)"]
    for _ in range(100):
        got = saved(text := mangled(lines().encode(), chance, pieces))
        filled = [line for line in text.splitlines() if line.strip(b' ,"-')]
        assert got.findings or len(got.rows) >= min(4, len(filled) - 1), text


def test_a_mangled_workbook_gives_rows_or_a_finding(tmp_path):
    chance = random.Random(1)
    with ZipFile(workbook(tmp_path / "a.xlsx", {"A": [HEADER, *ROWS]})) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(40):
        broken = chance.choice(["xl/worksheets/sheet1.xml"] * 3 + ["xl/workbook.xml", "xl/_rels/workbook.xml.rels"])
        with ZipFile(path := tmp_path / "b.xlsx", "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, mangled(part, chance, [b"", b"9", b"Z", b"<", b'"']) if name == broken else part)
        got = read(path)
        assert got.rows or got.findings


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"PAR1", bytes(range(256)), b"policy_year\n2002\n"])
def test_a_file_that_holds_no_table_is_named(saved, content):
    saved(content).is_refused("inputs/call.csv")


def test_a_line_that_is_too_long(saved):
    saved(b"policy_year," + b"x" * 2_000_000).is_refused("over a limit")
