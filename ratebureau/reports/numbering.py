"""Numbers what a filing prints. An exhibit or a line that the filing lacks leaves no gap."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from string import ascii_uppercase

from ratebureau.exhibits.sheet import Sheet, Sheets

# A series, a number in it, and perhaps a letter: C-7, R-2A, or 1-E.
_NUMBER = re.compile(r"Exhibit ((?:[A-Z]-)?)(\d+)(-?)([A-Z]?)")
_CITED = re.compile(rf"({_NUMBER.pattern})\b(?:(, (?:line|column) )\((\d+)\))?|\((\d+)\)")


def renumbered(sheets: Sheets) -> dict[str, Sheet]:
    """Returns the sheets with their exhibits and lines numbered as they print, and every reference to match."""
    printed = [sheet for sheet in sheets.values() if sheet.is_exhibit and sheet.rows]
    exhibits = _exhibit_numbers([sheet.exhibit for sheet in printed])
    lines = {sheet.exhibit: own for sheet in printed if (own := _line_numbers(sheet))}
    if not (exhibits or lines):
        return dict(sheets)
    return {name: _renumbered(sheet, exhibits, lines) for name, sheet in sheets.items()}


def _exhibit_numbers(declared: list[str]) -> dict[str, str]:
    """Maps each exhibit's number that changes to its new one."""
    series: dict[str, dict[int, set[tuple[str, str]]]] = defaultdict(lambda: defaultdict(set))
    for prefix, number, dash, letter in (found.groups() for found in map(_NUMBER.fullmatch, declared) if found):
        series[prefix][int(number)].add((dash, letter))
    numbers = {}
    for prefix, own in series.items():
        for place, number in enumerate(sorted(own), start=1):
            letters = iter(ascii_uppercase)
            for dash, letter in sorted(own[number]):
                numbers[f"Exhibit {prefix}{number}{dash}{letter}"] = (
                    f"Exhibit {prefix}{place}{dash}{letter and next(letters)}"
                )
    return {old: new for old, new in numbers.items() if old != new}


def _line_numbers(sheet: Sheet) -> dict[str, str]:
    """Maps each line's number to its new one, if any line is blank.

    An exhibit that keeps a bureau's own numbers, such as (9b), is left alone. A blank line takes the number before.
    """
    lines = [line for line in sheet.columns if line.printed and line.number]
    is_used = [any(value is not None for value in sheet.values[line.name]) for line in lines]
    if all(is_used) or [line.number for line in lines] != [str(place + 1) for place in range(len(lines))]:
        return {}
    return {line.number: str(max(sum(is_used[: place + 1]), 1)) for place, line in enumerate(lines)}


def _renumbered(sheet: Sheet, exhibits: Mapping[str, str], lines: Mapping[str, Mapping[str, str]]) -> Sheet:
    own = lines.get(sheet.exhibit, {})

    def cited(found: re.Match[str]) -> str:
        exhibit, *_, link, line, bare = found.groups()
        if bare:
            return f"({own.get(bare, bare)})"
        return exhibits.get(exhibit, exhibit) + (f"{link}({lines.get(exhibit, {}).get(line, line)})" if link else "")

    def number(name: str, declared: str) -> str:
        return own.get(declared, declared) * any(value is not None for value in sheet.values[name]) if own else declared

    return replace(
        sheet,
        exhibit=exhibits.get(sheet.exhibit, sheet.exhibit),
        description=_CITED.sub(cited, sheet.description),
        columns=[replace(line, number=number(line.name, line.number)) for line in sheet.columns],
        wording=lambda column: _CITED.sub(cited, sheet.formula(column)),
    )
