"""Escapes the characters that XML forbids and no font draws, which a label or a file's name may still hold."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def spelled_out(text: str) -> str:
    """Writes each unprintable character as its code, so that two labels that differ by one still differ."""
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def for_workbook(text: str) -> str:
    """Escapes unprintable characters in a formula or its result, as XlsxWriter does in a cell's text."""
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
