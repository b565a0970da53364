"""Streams a text file as UTF-8 with LF line ends, whatever it was saved as."""

import codecs
import os
import re
from collections.abc import Iterator

import numpy as np

from ratebureau.reading.source import MOST_COLUMNS, MOST_LINE_BYTES, Source

BLOCK_BYTES = 16_000_000
_IN_CACHE = 250_000
_NEAR = 2_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def count(block: bytes, character: str) -> int:
    """Several times as fast as bytes.count, and it lets other threads run."""
    data = np.frombuffer(block, np.uint8)
    pieces = (data[at : at + _IN_CACHE] for at in range(0, len(data), _IN_CACHE))
    return sum(int(np.count_nonzero(piece == ord(character))) for piece in pieces)


def text_blocks(source: Source) -> Iterator[bytes]:
    """Blocks of whole lines. Only the last may lack a line end."""
    rest, done = b"", 0
    for chunk in text_chunks(source):
        chunk = rest + chunk
        _refuse_long_lines(source, chunk, done)
        if end := chunk.rfind(b"\n") + 1:
            yield chunk[:end]
        rest, done = chunk[end:], done + end
    if rest:
        yield rest


def text_chunks(source: Source, wanted: str = "utf-8") -> Iterator[bytes]:
    """A character that the `wanted` encoding lacks becomes a question mark."""
    held = b""  # A CR may be the first half of a CRLF.
    for chunk in _encoded(source, wanted):
        chunk = held + chunk
        held = b"\r" if chunk.endswith(b"\r") else b""
        chunk = chunk.removesuffix(held)
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in chunk:
            raise source.refusal(
                "unreadable file",
                "The file holds bytes that are not text.",
                "If a copy was cut short, copy it again. Otherwise save it as CSV, Excel or Parquet.",
            )
        # DOS ended a file with Ctrl-Z.
        yield chunk.removesuffix(b"\x1a")
    if held:
        yield b"\n"


def _refuse_long_lines(source: Source, data: bytes, bytes_before: int) -> None:
    start = 0
    while len(data) - start > MOST_LINE_BYTES:
        end = data.rfind(b"\n", start, start + MOST_LINE_BYTES + 1)
        if end < 0:
            raise source.refusal(
                "over a limit",
                f"A line is over the limit of {MOST_LINE_BYTES:,} bytes or {MOST_COLUMNS:,} columns.",
                "Check that this is a table, with one row to a line.",
                row=_line_at(source, bytes_before + start),
            )
        start = end + 1


def _line_at(source: Source, position: int) -> int:
    line = 1
    for chunk in text_chunks(source):
        line += chunk.count(b"\n", 0, position)
        if (position := position - len(chunk)) <= 0:
            break
    return line


def _chunks(source: Source) -> Iterator[bytes]:
    """Each runs on to a line end if one is near, so that it needn't be copied to make whole lines."""
    with source.path.open("rb") as file:
        start = 0
        while True:
            file.seek(start + BLOCK_BYTES)
            more = len(file.readline(_NEAR))
            file.seek(start)
            if not (chunk := file.read(BLOCK_BYTES + more)):
                return
            start += len(chunk)
            if hasattr(os, "posix_fadvise"):  # The disk then fetches the next while this one is parsed.
                os.posix_fadvise(file.fileno(), start, 2 * BLOCK_BYTES, os.POSIX_FADV_WILLNEED)
            yield chunk


def _encoded(source: Source, wanted: str) -> Iterator[bytes]:
    encoding = _marked(source) or source.reading.encoding
    decoder = None
    try:
        for number, chunk in enumerate(_chunks(source)):
            if encoding is None and chunk.isascii():
                yield chunk
            else:
                encoding = encoding or _utf8_or_cp1252(source)
                decoder = decoder or codecs.getincrementaldecoder(encoding)()
                text = decoder.decode(chunk).removeprefix("" if number else "\ufeff")
                yield text.encode(wanted, "strict" if wanted == "utf-8" else "replace")
        if decoder:
            decoder.decode(b"", final=True)
    except UnicodeError:
        advice = source.how_to_set('encoding (such as "cp850" or "mac-roman")')
        message = f"The file is not valid {encoding} text, or was cut short."
        raise source.refusal("unreadable file", message, advice) from None


def _marked(source: Source) -> str | None:
    with source.path.open("rb") as file:
        head = file.read(200)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and 0 not in low:
            return encoding
    return None


def _utf8_or_cp1252(source: Source) -> str:
    """Decided on the whole file."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in _chunks(source):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        if any(_UTF8_CHARACTER.search(chunk) for chunk in _chunks(source)):
            message = "Part of the file is UTF-8 and part is not."
            advice = f"Save it again as UTF-8. Or: {source.how_to_set('encoding')}"
            raise source.refusal("ambiguous file", message, advice) from None
        return "cp1252"
    return "utf-8"
