"""Puts the workbook's sheets in order: the assumptions, each exhibit, and then the tables behind them."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, groupby
from textwrap import shorten

from ratebureau.exhibits.sheet import Sheet
from ratebureau.output.results import Results
from ratebureau.reports.origins import origin
from ratebureau.reports.outline import studies
from ratebureau.reports.workbook_layout import Page, PlacedTable
from ratebureau.reports.workbook_styles import CONTENTS

ASSUMPTIONS, INDEX = "Assumptions", "Index of figures"
_LONGEST_NAME = 31  # Excel's limit.
_WORKINGS = " workings"
_SHORT = 40  # Tables of up to so many rows come first on a sheet.
_LOOSE_END = re.compile(r"(\W|\b(a|and|at|by|each|for|from|in|of|on|the|to|with))+$")


def lay_out(results: Results) -> dict[str, PlacedTable]:
    """Returns each table's place, in the order of the sheets."""
    layout, taken = {}, {name.casefold() for name in (CONTENTS, INDEX, "History")}  # Excel keeps the last for itself.
    for page, sheets in _pages(results):
        page.name = _sheet_name(page.name, taken)
        for sheet in sheets:
            layout[sheet.name] = PlacedTable(sheet, page)
            layout[sheet.name].lay_out(results.sheets, partial(origin, results), page.title == sheet.full_title)
        page.finish()
    return layout


def _pages(results: Results) -> Iterator[tuple[Page, Sequence[Sheet]]]:
    sheets = [sheet for sheet in results.sheets.values() if sheet.rows]
    rest = [sheet for sheet in sheets if not sheet.is_exhibit]
    if assumed := [sheet for sheet in rest if sheet.origin == "assumed"]:
        yield Page(ASSUMPTIONS, ASSUMPTIONS, "The values in filing.toml, study by study."), assumed
    yield from (_alone(sheet) for own in studies(results).values() for sheet in own)
    for group, members in groupby((sheet for sheet in rest if sheet.origin != "assumed"), lambda sheet: sheet.group):
        study = results.group_titles[group]
        name = f"{_shortened(re.sub(' (data|tables)$', '', study), _LONGEST_NAME - len(_WORKINGS))}{_WORKINGS}"
        about = "The data and the working tables behind the exhibits. They don't print. Contents links to each."
        own = sorted(members, key=lambda sheet: (sheet.origin == "computed", len(sheet.rows) > _SHORT))
        yield Page(name, f"{study}: data and workings", about, group, is_printed=False), own


def _alone(sheet: Sheet) -> tuple[Page, Sequence[Sheet]]:
    return Page(sheet.exhibit or sheet.title, sheet.full_title, sheet.description, sheet.group), [sheet]


def _sheet_name(wanted: str, taken: set[str]) -> str:
    allowed = re.sub(r"[][:*?/\\\x00-\x1f]", " ", wanted).strip("' ")
    endings = (f" ({number})" * (number > 1) for number in count(1))
    names = ((_shortened(allowed, _LONGEST_NAME - len(ending)) or "Table") + ending for ending in endings)
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else _LOOSE_END.sub("", shorten(text, most - 1, placeholder="")) + "…"
