"""Reads what an .xlsx workbook keeps apart from its sheets: its styles, and its shared texts."""

from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

import polars as pl

from ratebureau.reading.workbooks.excel import optional_part


def struck_styles(archive: ZipFile) -> set[int]:
    """Finds the numbers of the cell styles whose font is struck through."""
    if not (part := optional_part(archive, "xl/styles.xml")):
        return set()
    styles = fromstring(archive.read(part))
    strikes = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
    fonts = {
        str(n) for n, strike in enumerate(strikes) if strike is not None and strike.get("val") not in ("0", "false")
    }
    return {n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts}


def shared_lengths(archive: ZipFile) -> pl.Series:
    """Returns the length of each shared text. A cell holds only its number, however long it is."""
    lengths = []
    if part := optional_part(archive, "xl/sharedStrings.xml"):
        with archive.open(part) as file:
            for _, element in iterparse(file):
                if element.tag.rpartition("}")[2] == "si":
                    lengths.append(sum(map(len, element.itertext())))
                    element.clear()
    return pl.Series(lengths, dtype=pl.Int64)
