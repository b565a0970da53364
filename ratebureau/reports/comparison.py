"""Finds what differs between two outputs: their assumptions, their headline results and their figures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ratebureau.exhibits.display import name_cell, show_cell
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.output.results import Results

ABSENT = "–"


@dataclass(frozen=True)
class Moved:
    """A figure or a setting that differs, as each output prints it."""

    name: str
    before: str
    after: str


def moved_assumptions(before: Results, after: Results) -> list[Moved]:
    """Lists the dotted keys of filing.toml whose values differ."""
    return _moved(*(dict(flattened(results.manifest["assumptions"])) for results in (before, after)))


def moved_headlines(before: Results, after: Results) -> list[Moved]:
    """Lists the headline results that differ as they are printed."""
    return _moved(*({headline.label: headline.text for headline in each.headlines} for each in (before, after)))


def moved_figures(before: Sheets, after: Sheets) -> dict[str, list[Moved]]:
    """Lists the figures that differ, by table. The tables of inputs come first."""
    sheets = {name: sheet for name, sheet in {**before, **after}.items() if sheet.origin != "assumed"}
    inputs_first = sorted(sheets, key=lambda name: sheets[name].origin == "computed")
    figures = {name: _moved(_figures(before.get(name)), _figures(after.get(name))) for name in inputs_first}
    return {name: moved for name, moved in figures.items() if moved}


def _moved(before: Mapping[str, str], after: Mapping[str, str]) -> list[Moved]:
    pairs = (Moved(name, before.get(name, ABSENT), after.get(name, ABSENT)) for name in {**after, **before})
    return [pair for pair in pairs if pair.before != pair.after]


def _figures(sheet: Sheet | None) -> dict[str, str]:
    if sheet is None:
        return {}
    cells = ((column, row) for row in range(len(sheet.rows)) for column in sheet.values)
    labels = [column.label for column in sheet.columns]
    return {
        name_cell(sheet, column, row) + f", line ({line.number or column})" * (labels.count(line.label) > 1): text
        for column, row in cells
        if (text := show_cell(sheet, column, row)) and (line := sheet.headings[column])
    }


def flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Yields each single value of the settings as text, with its dotted key."""
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from flattened(inner, f"{key}.{part}".lstrip("."))
    else:
        yield key, str(value).removesuffix(".0") if isinstance(value, float) else str(value)
