"""Tells a file's format from its content, whatever its name ends in."""

import re
from typing import Literal
from zipfile import ZipFile

from ratebureau.reading.decoding import encoding_of
from ratebureau.reading.source import Source

Format = Literal["text", "parquet", "xlsx", "xlsb", "xls", "ods", "zip", "gzip", "bzip2", "xz"]

_MARKS: dict[bytes, Format] = {
    rb"PAR1": "parquet",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"\x1f\x8b": "gzip",
    rb"BZh\d(1AY|\x17rE)": "bzip2",
    rb"\xfd7zXZ": "xz",
}
_WORKBOOK_PARTS: dict[str, Format] = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_OTHERS = {
    rb"(?is)\s*(mime-version:|<(!doctype html|html|head|body|meta|style|table)\b|<[^\n]*>.*<(html|table)\b(?! ss:))": (
        "a web page (HTML)"
    ),
    rb"\s*<\?xml": "XML",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"%PDF": "a PDF",
    rb"SQLite format 3": "a SQLite database",
    rb"(?s).{4}Standard (Jet|ACE) DB": "an Access database",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS data set",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257}ustar)": "an archive other than zip, gzip, bzip2 or xz",
    rb"version https://git-lfs": "a pointer to a file in Git LFS",
}


def format_of(source: Source) -> Format:
    """Returns a file's format. One that is not read, such as a PDF, is refused with a word on what it is."""
    with source.path.open("rb") as file:
        head = file.read(2_000)
    found: Format = next((name for mark, name in _MARKS.items() if re.match(mark, head)), "text")
    if found == "zip":
        with ZipFile(source.path) as archive:
            names = {name.lower().replace("\\", "/") for name in archive.namelist()}
        found = next((name for part, name in _WORKBOOK_PARTS.items() if part in names), found)
    elif found == "text":
        text = head.decode(encoding_of(source), "replace").removeprefix("\ufeff").encode()
        for what in (what for mark, what in _OTHERS.items() if re.match(mark, head) or re.match(mark, text)):
            message = f"Whatever its name, the file is {what}, which is not read."
            raise source.refusal("unreadable file", message, "Open it, and save the table as CSV or as .xlsx.")
    return found
