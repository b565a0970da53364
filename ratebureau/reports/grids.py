"""Arranges a sheet as an exhibit prints it, with years or groups across. Every report shares this."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from string import ascii_lowercase
from typing import Any, NamedTuple

from ratebureau.exhibits.display import show_column, show_line
from ratebureau.exhibits.sheet import Heading, Key, Sheet, Sheets, Triangle, in_order, once_per_sheet
from ratebureau.exhibits.terms import Cell
from ratebureau.printing import lower_first, show


class Entry(NamedTuple):
    """One cell of a printed table."""

    text: str
    cell: Cell | None = None
    is_struck: bool = False
    reason: str = ""
    mark: str = ""  # The letter of the note that gives its reason.
    is_gap: bool = False  # Something that was due is missing.


@dataclass(frozen=True)
class GridRow:
    """One row of a printed table."""

    labels: Sequence[str]
    entries: Sequence[Entry] = ()  # A row without any heads a section, or is a note.
    is_total: bool = False
    is_ruled: bool = False  # It is the first under a triangle.
    mark: str = ""  # A note's letter.


@dataclass(frozen=True)
class Grid:
    """A table as it is printed, with its headings and rows of text."""

    label_heads: Sequence[str]
    heads: Sequence[str]
    rows: Sequence[GridRow]
    caption: str = ""  # What the figures are, where no row or column says.
    is_triangle: bool = False
    down: str = ""  # The key that labels the rows of a table with a key across, if one does.

    def sections(self) -> list["Grid"]:
        """Splits the table at each row that heads a section."""
        starts = sorted({0, *(at for at, row in enumerate(self.rows) if not row.entries and not row.mark)})
        return [replace(self, rows=self.rows[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]


_BLANK = Entry("")
Block = Mapping[Any, int]  # A sheet's rows, by the key that runs across.


def grid(sheet: Sheet, working_lines: bool = False, sheets: Sheets | None = None) -> Grid:
    """Arranges a sheet for printing. `sheets` has the tables that print under a triangle."""
    source = _Source(sheet)
    lines = source.lines(working_lines)
    if not sheet.keys:
        return Grid([""], [""], [GridRow([numbered(line)], source.entries(line)) for line in lines])
    if sheet.across:
        return _spread(source, [line for line in lines if line.name not in sheet.reasons.values()], sheets or {})
    labels, columns = [show_column(sheet, key) for key in sheet.key_names], list(map(source.entries, lines))
    body = [
        GridRow([key[row] for key in labels], [column[row] for column in columns], sheet.is_total(row))
        for row in source.rows
    ]
    return Grid([key.label for key in sheet.keys], [numbered(line) for line in lines], body)


def grids_of_cells(sheet: Sheet, sheets: Sheets) -> list[Grid]:
    """Arranges a table with a key across for the workbook: the printed lines, and then the working lines."""
    source = _Cells(sheet)
    lines = [line for line in sheet.columns if any(entry.cell for entry in source.entries(line))]
    printed = [line for line in lines if line.printed and line.name not in sheet.reasons.values()]
    rest = [line for line in lines if line not in printed]
    return [_spread(source, own, beneath) for own, beneath in ((printed, sheets), (rest, {})) if own]


def numbered(line: Heading) -> str:
    """Returns a line's label after its number, as in (3) Credibility."""
    return f"({line.number}) {line.label}" if line.number else line.label


def footnotes(sheet: Sheet) -> Iterator[tuple[str, str]]:
    """Yields the name and formula of each line in use, unless the line only repeats an input of its own name."""
    for line in sheet.columns:
        is_used = any(value is not None for value in sheet.values[line.name])
        formula = sheet.formula(line.name) if is_used and line.kind.type != "text" else ""
        if formula not in ("", lower_first(line.label)):
            yield f"({line.number})" if line.number and line.printed else line.label, formula


def footnote_separator(formula: str) -> str:
    """Returns what stands between a line's name and its footnote: a colon for a sentence, or else an equals sign."""
    return ": " if formula.endswith(".") else " = "


def printed_footnotes(sheet: Sheet) -> list[tuple[str, str]]:
    """Lists a sheet's footnotes, without those of working lines that no printed line leads to."""
    notes, unseen = list(footnotes(sheet)), {line.label for line in sheet.columns if not line.printed}
    while named := {
        label for label in unseen for line, formula in notes if line not in unseen and lower_first(label) in formula
    }:
        unseen -= named
    return [(line, formula) for line, formula in notes if line not in unseen]


@once_per_sheet
def _entries(sheet: Sheet, column: str) -> list[Entry]:
    """Makes an entry for each cell of a column that is in use, even if it is blank."""
    given = sheet.values.get(sheet.reasons.get(column, ""))
    reasons = [str(why or "") for why in given] if given else [""] * len(sheet.rows)
    may_have_gaps, name = sheet.group == "deliveries", sheet.name
    cells = zip(sheet.in_use(column), show_line(sheet, column), reasons, sheet.values[column], strict=True)
    return [
        Entry(text, Cell(name, row, column), False, why, "", may_have_gaps and "missing" in str(value))
        if is_used
        else _BLANK
        for row, (is_used, text, why, value) in enumerate(cells)
    ]


@once_per_sheet
def _figures(sheet: Sheet, column: str) -> list[Entry]:
    pairs = zip(_entries(sheet, column), sheet.values[column], strict=True)
    return [_BLANK if value is None else entry for entry, value in pairs]


def cells_in_use(sheet: Sheet, column: str) -> list[Cell]:
    """Lists a column's cells in the rows that its line applies to."""
    return [entry.cell for entry in _entries(sheet, column) if entry.cell]


@dataclass
class _Source:
    """Gives a sheet's figures as entries."""

    sheet: Sheet

    @cached_property
    def rows(self) -> list[int]:
        sheet = self.sheet
        if sheet.origin != "computed" or any(None not in values for values in sheet.values.values()):
            return list(range(len(sheet.rows)))
        return [row for row in range(len(sheet.rows)) if not sheet.is_blank(row)]

    def lines(self, working_lines: bool = False) -> list[Heading]:
        shown = (line for line in self.sheet.columns if line.printed or working_lines)
        return [line for line in shown if any(value is not None for value in self.sheet.values[line.name])]

    def entries(self, line: Heading) -> list[Entry]:
        return _figures(self.sheet, line.name)

    def blocks(self, down: Sequence[str], across: str) -> dict[Key, dict[Any, int]]:
        found: dict[Key, dict[Any, int]] = {}
        keys = list(zip(*map(self.sheet.column, (*down, across)), strict=True))
        for row in self.rows:
            found.setdefault(keys[row][:-1], {})[keys[row][-1]] = row
        return found

    def spread(self, line: Heading, block: Block, values: Sequence[Any]) -> list[Entry]:
        entries = self.entries(line)
        return [entries[block[value]] if value in block else _BLANK for value in values]


class _Cells(_Source):
    """Gives the blank cells too, as a workbook's user may fill one in, or change what it follows from."""

    @cached_property
    def rows(self) -> list[int]:
        in_use = zip(*map(self.sheet.in_use, self.sheet.values), strict=True)
        return [row for row, lines in enumerate(in_use) if any(lines)]

    def entries(self, line: Heading) -> list[Entry]:
        return _entries(self.sheet, line.name)


def _spread(source: _Source, lines: Sequence[Heading], sheets: Sheets) -> Grid:
    key, triangle = source.sheet.headings[str(source.sheet.across)], source.sheet.triangle
    return _triangles(source, triangle, key, lines, sheets) if triangle else _across(source, key, lines)


def _across(source: _Source, key: Heading, lines: Sequence[Heading]) -> Grid:
    down = [own for own in source.sheet.keys if own is not key]
    blocks, spread = source.blocks([own.name for own in down], key.name), _values_of(key, [source])
    heads, body = [show(key.kind, value) for value in spread], []
    if len(lines) == 1 and down:
        for outer, members in groupby(blocks.items(), lambda block: block[0][:-1]):
            own = [
                GridRow([show(down[-1].kind, keys[-1])], source.spread(lines[0], block, spread), keys[-1] == "total")
                for keys, block in members
            ]
            body += _section(_title(down[:-1], outer), own)
        return Grid([down[-1].label], heads, body, f"{lines[0].label}, by {lower_first(key.label)}", down=down[-1].name)
    for values, block in blocks.items():
        own = [GridRow([numbered(line)], source.spread(line, block, spread)) for line in lines]
        body += _section(_title(down, values), own)
    return Grid([key.label], heads, body)


def _triangles(source: _Source, triangle: Triangle, key: Heading, lines: Sequence[Heading], sheets: Sheets) -> Grid:
    sheet, down = source.sheet, source.sheet.headings[triangle.down]
    outer = [own for own in sheet.keys if own not in (down, key)]
    names = [own.name for own in outer]
    named = [name.partition(".") for name in triangle.beneath]
    beneath = [(_Source(sheets[table]), column) for table, _, column in named if table in sheets]
    spread = _values_of(key, [source, *(other for other, _ in beneath)])
    struck, body = _struck(sheet, sheets.get(triangle.struck)), []

    def shown(line: Heading, block: Block) -> list[Entry]:
        """A ratio on a zero base is blank, and still shows that it is excluded: its amounts would have counted."""
        entries = zip(source.spread(line, block, spread), map(block.get, spread), strict=True)
        return [
            entry._replace(text=entry.text or "n/a", is_struck=True, reason=struck[row]) if row in struck else entry
            for entry, row in entries
        ]

    def under(keys: Mapping[str, Any], line: Heading) -> Iterator[GridRow]:
        for other, column in beneath:
            pattern = tuple(... if name == key.name else keys.get(name, line.name) for name in other.sheet.key_names)
            block = {other.sheet.value(key.name, row): row for row in other.sheet.matching(pattern)}
            for own in [other.sheet.headings[column]] if column else other.lines():
                is_selection = f"{other.sheet.name}.{own.name}" == triangle.selection
                yield GridRow([own.label], other.spread(own, block, spread), is_selection)

    for values, members in groupby(source.blocks([*names, down.name], key.name).items(), lambda b: b[0][:-1]):
        years = [(show(down.kind, keys[-1]), block) for keys, block in members]
        for line in lines:
            rows = [GridRow([year], shown(line, block)) for year, block in years]
            more = list(filter(_has_figures, under(dict(zip(names, values, strict=True)), line)))
            rows += [replace(row, is_ruled=not at) for at, row in enumerate(more)]
            body += _section(": ".join(filter(None, [_title(outer, values), line.label * (len(lines) > 1)])), rows)
    caption = f"{lines[0].label}, by" if len(lines) == 1 else "By"
    heads = [show(key.kind, value) for value in spread]
    return Grid([down.label], heads, body, f"{caption} {lower_first(key.label)}", True, down.name)


def _struck(sheet: Sheet, listed: Sheet | None) -> dict[int, str]:
    """Finds the rows that another table lists, each with its reason."""
    if listed is None:
        return {}
    reasons = listed.values.get("reason", [None] * len(listed.rows))
    pairs = zip(listed.rows, reasons, strict=True)
    return {sheet.index[keys]: str(reason or "") for keys, reason in pairs if keys in sheet.index}


def _values_of(key: Heading, sources: Iterable[_Source]) -> list[Any]:
    values = {value for source in sources for value in map(source.sheet.column(key.name).__getitem__, source.rows)}
    return [found[key.name] for found in in_order([key], ({key.name: value} for value in values))]


def _title(keys: Sequence[Heading], values: Sequence[Any]) -> str:
    """Names a section by its keys. A word such as Total stands alone, and a number or code follows its key's name."""
    texts = ((key, value, show(key.kind, value)) for key, value in zip(keys, values, strict=True))
    return ", ".join(
        text if key.kind.choices or (isinstance(value, str) and text != value) else f"{key.label} {text}"
        for key, value, text in texts
    )


def _has_figures(row: GridRow) -> bool:
    return any(entry.text or entry.cell for entry in row.entries)


def _section(title: str, rows: Iterable[GridRow]) -> list[GridRow]:
    """Returns a section's heading, its rows that have figures, and a lettered note for each reason."""
    body = list(filter(_has_figures, rows))
    reasons = dict.fromkeys(entry.reason for row in body for entry in row.entries if entry.reason)
    marks = {reason: ascii_lowercase[at % 26] * (1 + at // 26) for at, reason in enumerate(reasons)}
    if marks:
        body = [replace(r, entries=[e._replace(mark=marks.get(e.reason, "")) for e in r.entries]) for r in body]
    notes = [GridRow([reason], mark=mark) for reason, mark in marks.items()]
    return [*[GridRow([title])] * bool(title and body), *body, *notes]
