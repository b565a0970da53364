"""Text is UTF-8 unless the settings say otherwise, and no other encoding is ever guessed."""

import re
import tomllib
from unittest.mock import patch

import pytest

from ratebureau.filing.loading import read_document
from ratebureau.filing.reading_settings import Reading
from ratebureau.findings import FilingError
from ratebureau.reading import decoding
from tests.support.saved_files import CLAIMS, lines, read

TEXT = "claim,credit\r\nA1,5\r\nPeña-2,6\r\n"
ROWS = [("A1", 5), ("Peña-2", 6)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_utf8_needs_no_setting(saved, encoding):
    saved(TEXT.encode(encoding), CLAIMS).gives(ROWS)


@pytest.mark.parametrize(
    ("encoding", "row"), [("cp850", 3), ("cp1252", 3), ("utf-16", 1), ("utf-16-le", 1), ("utf-16-be", 1), ("utf-32", 1)]
)
def test_any_other_encoding_is_refused_until_it_is_set(saved, encoding, row):
    got = saved(TEXT.encode(encoding), CLAIMS)
    got.is_refused(f"inputs/call.csv, row {row}: The file is not UTF-8 text")
    assert (got.rows, len(got.findings)) == ([], 1)
    saved(TEXT.encode(encoding), CLAIMS, encoding=encoding).gives(ROWS)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le"])
def test_utf16_of_plain_letters_gets_the_same_error(saved, encoding):
    saved(lines().encode(encoding)).is_refused("not UTF-8 text")


@pytest.mark.parametrize(
    ("program", "encoding"), [("a CSV file from Excel", "cp1252"), ("Unicode text from SQL", "utf-16")]
)
def test_the_lines_that_the_error_gives_mend_it(tmp_path, program, encoding):
    (path := tmp_path / "a.csv").write_bytes(TEXT.encode(encoding))
    file = 'inputs/claims/"Peña" [2].csv'
    (found,) = read(path, CLAIMS, file).findings
    section = re.search(r"add the line (.*) to filing.toml", found.advice)[1]
    setting = re.search(rf'(encoding = "[\w-]+") for {program}', found.advice)[1]
    reading = Reading(**tomllib.loads(f"{section}\n{setting}")["reading"]).of(file)
    read(path, CLAIMS, file, **reading.model_dump()).gives(ROWS)


def test_a_bad_byte_is_named_by_its_line_in_a_later_block(saved):
    with patch.object(decoding, "BLOCK_CHARACTERS", 20_000):
        got = saved(b"claim,credit\r" + b"A1,5\r" * 10_000 + b"Pe\xa4a,6\r", CLAIMS)
    got.is_refused("row 10002: The file is not UTF-8 text")


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "utf-16"])
def test_a_file_that_is_marked_as_utf8_is_never_read_as_something_else(saved, encoding):
    saved(f"Claims\n{TEXT}".encode("utf-8-sig"), CLAIMS, encoding=encoding).gives(ROWS)


def test_a_copy_that_ends_in_zero_bytes(saved):
    saved(lines().encode() + bytes(100)).is_refused("row 6.*cut short")


def test_a_web_page_is_known_in_the_encoding_that_is_set(saved):
    saved("<html><body><table>".encode("utf-16"), encoding="utf-16").is_refused("web page")


@pytest.mark.parametrize(("encoding", "row"), [("cp1252", 2), ("utf-16", 1), ("utf-16-le", 2)])
def test_filing_toml_is_utf8(tmp_path, encoding, row):
    text = 'state = "DE"\r\ntitle = "Peña"\r\n'
    (tmp_path / "filing.toml").write_bytes(text.encode("utf-8-sig"))
    assert read_document(tmp_path) == {"state": "DE", "title": "Peña"}
    (tmp_path / "filing.toml").write_bytes(text.encode(encoding))
    with pytest.raises(FilingError, match=rf"filing.toml, row {row}: .*Save it as UTF-8"):
        read_document(tmp_path)
