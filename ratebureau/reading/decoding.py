"""Turns a file's bytes into text: as UTF-8, or else as its `encoding` setting says. Nothing is guessed."""

from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ratebureau.findings import FilingError
from ratebureau.reading.source import MOST_LINE_BYTES, Source

BLOCK_CHARACTERS = 8_000_000
_USUAL = {"utf-8": "UTF-8", "cp1252": "a CSV file from Excel", "utf-16": "Unicode text from SQL Server or Excel"}


def encoding_of(source: Source) -> str:
    """Returns a file's `encoding` setting, or UTF-8 if it has none or the file starts with UTF-8's mark."""
    with source.path.open("rb") as file:
        return "utf-8" if file.read(len(BOM_UTF8)) == BOM_UTF8 else source.reading.encoding or "utf-8"


def text_blocks(source: Source, characters: int | None = None) -> Iterator[str]:
    """Yields a file's text in blocks of whole lines, each of about so many `characters`, with LF for every line end.

    The last block may lack a line end. So may a block that stops within a line of over MOST_LINE_BYTES characters.
    """
    encoding = encoding_of(source)
    with source.path.open(encoding=encoding) as file:
        try:
            while block := file.read(characters or BLOCK_CHARACTERS) + file.readline(MOST_LINE_BYTES + 1):
                # UTF-16 can pass for UTF-8, but with a zero byte beside each letter.
                if "\0" in block:
                    raise _not_text(source, encoding)
                # DOS ended a file with Ctrl-Z.
                if block := block.removeprefix("\ufeff").removesuffix("\x1a"):
                    yield block
        except UnicodeError:
            raise _not_text(source, encoding) from None


def _not_text(source: Source, encoding: str) -> FilingError:
    """Words the refusal of a file that doesn't decode, with the lines of filing.toml that usually mend it."""
    choices = ", or ".join(f'encoding = "{name}" for {what}' for name, what in _USUAL.items() if name != encoding)
    advice = (
        f"If it has another encoding, add the line {source.section} to filing.toml, and under it {choices}. "
        "If a copy was cut short, copy it again."
    )
    row = _first_bad_line(source, encoding)
    return source.refusal("unreadable file", f"The file is not {encoding.upper()} text.", advice, row=row)


def _first_bad_line(source: Source, encoding: str) -> int | None:
    """Finds the first line that can't be decoded. Python's error only gives a place in its own buffer."""
    line = 1
    with suppress(UnicodeError), source.path.open(encoding=encoding, errors="replace") as file:
        for block in iter(partial(file.read, BLOCK_CHARACTERS), ""):
            before, bad, _ = block.replace("\0", "\ufffd").partition("\ufffd")
            line += before.count("\n")
            if bad:
                return line
    return None
