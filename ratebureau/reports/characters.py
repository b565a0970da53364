"""Characters that XML forbids and no font draws, which a label or a file's name may hold all the same."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def spelled_out(text: str) -> str:
    r"""With \x01 for the character, so that two labels that differ by it still differ."""
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def for_workbook(text: str) -> str:
    """XlsxWriter escapes them so in a cell's text, but not in a formula or its result."""
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
