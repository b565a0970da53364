"""Arranges a sheet as an exhibit prints it, with years or groups across. The PDF and the page share this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ratebureau.exhibits.display import line_places, lower_first, show, show_cell
from ratebureau.exhibits.sheet import Heading, Sheet, in_order
from ratebureau.exhibits.terms import Cell


@dataclass(frozen=True)
class Entry:
    text: str
    cell: Cell | None = None


@dataclass(frozen=True)
class GridRow:
    labels: Sequence[str]
    entries: Sequence[Entry] = ()  # A row without any heads a section.
    is_total: bool = False


@dataclass(frozen=True)
class Grid:
    label_heads: Sequence[str]
    heads: Sequence[str]
    rows: Sequence[GridRow]
    caption: str = ""  # What the figures are, where no row or column says.


def grid(sheet: Sheet, working_lines: bool = False) -> Grid:
    lines = [
        line
        for line in sheet.columns
        if (line.printed or working_lines) and any(value is not None for value in sheet.values[line.name])
    ]
    rows = [row for row in range(len(sheet.rows)) if not sheet.is_blank(row)]
    entries = {line.name: _entries(sheet, line) for line in lines}
    if not sheet.keys:
        return Grid([""], [""], [GridRow([numbered(line)], entries[line.name]) for line in lines])
    if sheet.across:
        return _across(sheet, sheet.across, lines, rows, entries)
    body = [
        GridRow(
            [show_cell(sheet, key, row) for key in sheet.key_names],
            [entries[line.name][row] for line in lines],
            sheet.is_total(row),
        )
        for row in rows
    ]
    return Grid([key.label for key in sheet.keys], [numbered(line) for line in lines], body)


def numbered(line: Heading) -> str:
    return f"({line.number}) {line.label}" if line.number else line.label


def footnotes(sheet: Sheet) -> Iterator[tuple[str, str]]:
    """The formula of each line in use, but for a line that only repeats an input of its own name."""
    for line in sheet.columns:
        is_used = any(value is not None for value in sheet.values[line.name])
        if is_used and line.formula and line.formula != lower_first(line.label) and line.kind.type != "text":
            yield f"({line.number})" if line.number and line.printed else line.label, line.formula


def _entries(sheet: Sheet, line: Heading) -> list[Entry]:
    values, places = sheet.values[line.name], line_places(sheet, line.name)
    return [
        Entry("") if value is None else Entry(show(line.kind, value, places), Cell(sheet.name, row, line.name))
        for row, value in enumerate(values)
    ]


def _across(
    sheet: Sheet, across: str, lines: Sequence[Heading], rows: Sequence[int], entries: dict[str, list[Entry]]
) -> Grid:
    key, down = sheet.headings[across], [key for key in sheet.keys if key.name != across]
    spread = [found[across] for found in in_order([key], ({across: v} for v in {sheet.value(across, r) for r in rows}))]
    blocks: dict[tuple[Any, ...], dict[Any, int]] = {}
    for row in rows:
        blocks.setdefault(tuple(sheet.value(key.name, row) for key in down), {})[sheet.value(across, row)] = row

    def row_of(labels: Sequence[str], line: Heading, block: dict[Any, int], is_total: bool = False) -> GridRow:
        return GridRow(labels, [entries[line.name][block[v]] if v in block else Entry("") for v in spread], is_total)

    def names(keys: Sequence[Heading], values: Sequence[Any]) -> list[str]:
        return [show(key.kind, value) for key, value in zip(keys, values, strict=True)]

    def section(keys: Sequence[Heading], values: Sequence[Any]) -> list[GridRow]:
        texts = zip(keys, names(keys, values), strict=True)
        title = ", ".join(text if key.kind.choices else f"{key.label} {text}" for key, text in texts)
        return [GridRow([title])] if title else []

    heads, body = [show(key.kind, value) for value in spread], []
    if len(lines) == 1 and down:
        for outer, members in groupby(blocks.items(), lambda block: block[0][:-1]):
            body += section(down[:-1], outer)
            body += [row_of(names(down[-1:], k[-1:]), lines[0], block, k[-1] == "total") for k, block in members]
        return Grid([down[-1].label], heads, body, f"{lines[0].label}, by {lower_first(key.label)}")
    for values, block in blocks.items():
        own = (row_of([numbered(line)], line, block) for line in lines)
        body += [*section(down, values), *(row for row in own if any(entry.text for entry in row.entries))]
    return Grid([key.label], heads, body)
