"""Tells what a file is from its content, and unpacks one that is compressed."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO, Literal
from zipfile import BadZipFile, ZipFile

from ratebureau.filing.clutter import is_clutter
from ratebureau.reading.decoding import encoding_of
from ratebureau.reading.source import ASK_AGAIN, Source

Format = Literal["text", "parquet", "xlsx", "xlsb", "xls", "ods", "zip", "gzip", "bzip2", "xz"]
Opener = Callable[[], IO[bytes] | BufferedIOBase]

# Real extracts shrink 5 to 50 times. A small file may shrink more, and does no harm.
MOST_GROWTH = 200
FREE_BYTES = 20_000_000
MOST_MEMBERS = 5_000
_MOST_DEPTH = 2

_MARKS: dict[bytes, Format] = {
    rb"PAR1": "parquet",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"\x1f\x8b": "gzip",
    rb"BZh\d(1AY|\x17rE)": "bzip2",
    rb"\xfd7zXZ": "xz",
}
_WORKBOOK_PARTS: dict[str, Format] = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_STREAMS: dict[Format, Callable[[Path], BufferedIOBase]] = {
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}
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
DAMAGE = (BadZipFile, EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, NotImplementedError, RuntimeError)


@contextmanager
def readable(source: Source) -> Iterator[None]:
    try:
        yield
    except DAMAGE:
        message = "The file can't be opened: it is damaged, cut short or protected by a password."
        raise source.refusal("unreadable file", message, ASK_AGAIN) from None
    except OSError as error:
        advice = "Close any program that is writing it, and check that you may read it."
        message = f"The file can't be read: {error.strerror or error}."
        raise source.refusal("unreadable file", message, advice) from None


def format_of(source: Source) -> Format:
    """Refuses a format that is not read, as what it is."""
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


@dataclass
class Allowance:
    """How many bytes a file may still unpack to."""

    source: Source

    def __post_init__(self) -> None:
        self.left = max(FREE_BYTES, MOST_GROWTH * self.source.path.stat().st_size)

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            message = f"Unpacked, the file is over {MOST_GROWTH} times its size, which is the limit."
            raise self.source.refusal("over a limit", message, "If it is sound, deliver it as plain CSV.")


def unpacked(source: Source) -> Iterator[Source]:
    """The file itself, or each that it holds. An unpacked file lasts until the next is asked for."""
    if folder := next((part for part in source.file.split("/") if part in ("_temporary", "_delta_log")), None):
        message = f"A {folder} folder shows that some of the files beside it may be unfinished or replaced."
        raise source.refusal("unreadable file", message, "Export the table again, as plain Parquet or CSV.")
    with readable(source):
        yield from _unpacked(source, Allowance(source), 0)


def _unpacked(source: Source, allowance: Allowance, depth: int) -> Iterator[Source]:
    packing = format_of(source)
    if packing != "zip" and packing not in _STREAMS:
        yield source
        return
    if depth == _MOST_DEPTH:
        raise source.refusal("over a limit", "This archive lies within two others.", "Unpack it.")
    for file, opened in (
        _members(source) if packing == "zip" else [(source.file, partial(_STREAMS[packing], source.path))]
    ):
        with TemporaryDirectory(prefix="ratebureau-") as folder:
            path = Path(folder, "unpacked")  # Never the member's own name, which could lead anywhere.
            with opened() as packed, path.open("wb") as plain:
                while chunk := packed.read(1_000_000):
                    allowance.spend(len(chunk))
                    plain.write(chunk)
            yield from _unpacked(source.renamed(file, path), allowance, depth + 1)


def _members(source: Source) -> Iterator[tuple[str, Opener]]:
    with ZipFile(source.path) as archive:
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not any(map(is_clutter, PurePosixPath(member.filename).parts))
        ]
        if not members:
            raise source.refusal("unreadable file", "The archive is empty.", ASK_AGAIN)
        if len(members) > MOST_MEMBERS:
            message = f"The archive holds {len(members):,} files, and the limit is {MOST_MEMBERS:,}."
            raise source.refusal("over a limit", message, "Unpack it.")
        if len({member.filename for member in members}) < len(members):
            raise source.refusal("ambiguous file", "The archive holds two files of one name.", "Keep one of them.")
        for member in sorted(members, key=lambda member: member.filename):
            yield f"{source.file}/{member.filename}", partial(archive.open, member)
