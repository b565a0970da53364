"""Puts the exhibits in the order that every report gives them in."""

import re
from itertools import groupby

from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Results


def studies(results: Results) -> dict[str, list[Sheet]]:
    """Returns each study's exhibits by number. Those called Table stand together, before the rest or after."""
    printed, found = (sheet for sheet in results.sheets.values() if sheet.rows and sheet.is_exhibit), {}
    for group, members in groupby(printed, lambda sheet: sheet.group):
        own = list(members)
        leads = _is_table(own[0])
        found[group] = sorted(own, key=lambda sheet: (_is_table(sheet) != leads, _padded(sheet.exhibit)))
    return found


def exhibit_tables(results: Results) -> dict[str, str]:
    """Returns the name of the table that each exhibit's number stands for."""
    return {sheet.exhibit: sheet.name for own in studies(results).values() for sheet in own if sheet.exhibit}


def _is_table(sheet: Sheet) -> bool:
    return sheet.exhibit.startswith("Table")


def _padded(number: str) -> str:
    """Pads an exhibit's digits with zeros, for sorting. Roman numbers up to VIII already sort as words do."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(3), number)
