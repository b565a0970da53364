"""Unpacks zip, gzip, bzip2 and xz files, within limits on their size and depth."""

import bz2
import errno
import gzip
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, gettempdir
from typing import IO
from zipfile import BadZipFile, ZipFile

from ratebureau.filing.clutter import is_clutter
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.formats import Format, format_of
from ratebureau.reading.source import ASK_AGAIN, Source

Opener = Callable[[], IO[bytes] | BufferedIOBase]

# Real extracts shrink 5 to 50 times. A small file may shrink more, and does no harm.
MOST_GROWTH = 200
FREE_BYTES = 20_000_000
MOST_MEMBERS = 5_000
MOST_TEXT = 500_000_000  # Characters that are held at once.
_MOST_DEPTH = 2
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_STREAMS: dict[Format, Callable[[Path], BufferedIOBase]] = {
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}
DAMAGE = (BadZipFile, EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, NotImplementedError, RuntimeError)


@contextmanager
def readable(source: Source) -> Iterator[None]:
    """Turns an error in opening or unpacking a file into a refusal that names it."""
    try:
        yield
    except DAMAGE:
        message = "The file can't be opened: it is damaged, cut short or protected by a password."
        raise source.refusal("unreadable file", message, ASK_AGAIN) from None
    except OSError as error:
        # Reading writes only to the temporary folder, so this is no fault of the file or of its carrier.
        if error.errno in _NO_ROOM:
            message = f"The temporary folder, {gettempdir()}, has no room to unpack the input files."
            advice = "Make room there, or name another folder in the environment variable TMPDIR."
            raise FilingError(Finding("error", "temporary folder full", message, advice)) from None
        advice = "Close any program that is writing it, and check that you may read it."
        message = f"The file can't be read: {error.strerror or error}."
        raise source.refusal("unreadable file", message, advice) from None


@dataclass
class Allowance:
    """Counts how many more bytes a file may unpack to."""

    source: Source

    def __post_init__(self) -> None:
        self.left = max(FREE_BYTES, MOST_GROWTH * self.source.path.stat().st_size)

    def spend(self, size: int) -> None:
        """Takes some bytes from the allowance, and refuses the file if it runs out."""
        self.left -= size
        if self.left < 0:
            message = f"Unpacked, the file is over {MOST_GROWTH} times its size, which is the limit."
            raise self.source.refusal("over a limit", message, "If it is sound, deliver it as plain CSV.")

    def spend_on_text(self, characters: int) -> None:
        """Takes some cells' text from the allowance. A format may store a text once for any number of cells."""
        self.left -= characters
        if self.left < 0 or characters > MOST_TEXT:
            message = (
                f"With its repeated texts written out, the file is past the limit: {MOST_GROWTH} times its size, or "
                f"{MOST_TEXT:,} characters at a time."
            )
            raise self.source.refusal("over a limit", message, "Delete the long texts, or deliver it as plain CSV.")


def unpacked(source: Source) -> Iterator[Source]:
    """Yields the file itself, or each file in an archive. An unpacked file lasts until the next is asked for."""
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
    """Yields the name of each file in a zip archive, in order, with a function that opens it."""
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
