"""Decides where a table's cells and its text stand on a sheet of the workbook."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ratebureau.exhibits.display import show_column
from ratebureau.exhibits.sheet import Sheet, Sheets
from ratebureau.exhibits.terms import Cell
from ratebureau.reports.grids import Entry, Grid, GridRow, footnote_separator, footnotes, grids_of_cells, numbered

Position = tuple[int, int]  # A row and a column, from 0.
Looks = tuple[str, ...]  # Names of styles.

FIRST_ROW = 4  # Under a sheet's title, its description, the filing's marks and a link to the contents.
_NARROWEST, _WIDEST, _WIDEST_LABEL = 13, 36, 58  # Columns, in characters.
_SOURCE_ENDS = 5  # The column that a key of filing.toml may run on to.
_PROSE = 100  # A sentence is given at least so many characters to run across.


class TextCell(NamedTuple):
    """A cell of text, with its place and styles."""

    at: Position
    text: str
    looks: Looks = ()
    is_prose: bool = False  # It runs across the page.


class CellStyle(NamedTuple):
    """The styles and the note's letter that set a cell apart from the rest of its line."""

    looks: Looks = ()
    mark: str = ""


@dataclass(eq=False)
class Page:
    """One sheet of the workbook, as it is laid out from the top down."""

    name: str
    title: str
    description: str
    group: str = ""
    is_printed: bool = True
    tables: list[PlacedTable] = field(default_factory=list)
    words: list[TextCell] = field(default_factory=list)
    copies: list[tuple[Position, Cell, CellStyle]] = field(
        default_factory=list
    )  # Other tables' lines under a triangle.
    widths: dict[int, int] = field(default_factory=dict)
    height: int = FIRST_ROW
    frozen: Position = (FIRST_ROW, 0)

    @cached_property
    def prefix(self) -> str:
        """Returns what a reference from another sheet starts with."""
        return "'" + self.name.replace("'", "''") + "'!"

    @cached_property
    def prose_span(self) -> tuple[int, int]:
        """Returns the last column that a sentence runs to, and how many characters fit up to there."""
        sums = list(accumulate(self.widths[column] for column in range(len(self.widths))))
        last = min(max(bisect_left(sums, _PROSE), 1), len(sums) - 1)
        return last, sums[last]

    def widen(self, column: int, characters: int, most: int = _WIDEST) -> None:
        """Makes a column wide enough for so many characters, up to `most`."""
        self.widths[column] = max(self.widths.get(column, _NARROWEST), min(characters + 2, most))

    def say(self, text: str, *looks: str) -> None:
        """Adds a sentence that runs across the sheet."""
        self.words.append(TextCell((self.height, 0), text, looks, is_prose=True))
        self.height += 1

    def finish(self) -> None:
        """Gives every column a width, and adds columns until a sentence has room."""
        for column in range(max(self.widths, default=0)):
            self.widen(column, 0)
        while sum(self.widths.values()) < _PROSE or len(self.widths) < 2:
            self.widen(len(self.widths), 0)


@dataclass(eq=False)
class PlacedTable:
    """A table on its page. A cell has no position if its line doesn't apply there, or it is a key in a heading."""

    sheet: Sheet
    page: Page
    cells: dict[str, list[Position | None]] = field(default_factory=dict)
    cell_styles: dict[Position, CellStyle] = field(default_factory=dict)
    first: Position = (0, 0)
    last: Position = (0, 0)

    def lay_out(self, sheets: Sheets, source: Callable[[Cell], str], is_alone: bool) -> None:
        """Places the table below what its page has. `source` says where an input came from."""
        sheet, page = self.sheet, self.page
        self.cells = {name: [None] * len(sheet.rows) for name in sheet.headings}
        if not is_alone:
            page.words.append(TextCell((page.height, 0), sheet.full_title, ("heading",)))
            page.height += 1
            if sheet.origin != "assumed" or sheet.keys:
                page.say(sheet.description, "note")
        self.first = (page.height, 0)
        if sheet.keys and sheet.across:
            corners = [self._across(grid, bool(at)) for at, grid in enumerate(grids_of_cells(sheet, sheets))]
        else:
            corners = [self._listed() if sheet.keys else self._down(source)]
        self.last = (max(page.height - 1, self.first[0]), self.last[1])
        if is_alone and corners:
            page.frozen = corners[0]
        page.height += 1
        if notes := list(footnotes(sheet)):
            for line, formula in notes:
                page.say(f"{line}{footnote_separator(formula)}{formula}", "note")
            page.height += 1
        page.tables.append(self)

    def _heads(self, labels: list[str], heads: list[str]) -> Position:
        """Adds the row of headings, and returns the corner that the figures start from."""
        page = self.page
        for column, text in enumerate([*labels, *heads]):
            page.words.append(
                TextCell((page.height, column), text, ("head", "left" if column < len(labels) else "right"))
            )
            page.widen(column, max(len(text) // 3, *map(len, text.split()), 0))
        page.height += 1
        self.last = (0, max(self.last[1], len(labels) + len(heads) - 1))
        return page.height, len(labels)

    def _fit(self, name: str, columns: set[int]) -> None:
        kind, texts = self.sheet.headings[name].kind, self.sheet.column(name)
        figures = [abs(value) for value in texts if isinstance(value, int | float)]
        widest = len(f"-{max(figures):,.{kind.decimals}f}") if figures else max(map(len, show_column(self.sheet, name)))
        for column in columns:
            self.page.widen(column, widest)

    def _down(self, source: Callable[[Cell], str]) -> Position:
        sheet, page = self.sheet, self.page
        self._heads(["Line"], ["Value"])
        corner = page.height, 0
        for line in sheet.columns:
            page.words.append(TextCell((page.height, 0), numbered(line), ("wrap", "" if line.printed else "caption")))
            page.widen(0, len(numbered(line)), _WIDEST_LABEL)
            self._fit(line.name, {1})
            self.cells[line.name][0] = (page.height, 1)
            if sheet.origin in ("assumed", "supplied"):
                page.words.append(TextCell((page.height, 2), f"  {source(Cell(sheet.name, 0, line.name))}", ("note",)))
                page.widen(_SOURCE_ENDS, 0)
            page.height += 1
        return corner

    def _listed(self) -> Position:
        sheet, page = self.sheet, self.page
        lines = sorted(sheet.columns, key=lambda line: not line.printed)
        lines = [line for line in lines if any(sheet.in_use(line.name))]
        corner = self._heads([key.label for key in sheet.keys], list(map(numbered, lines)))
        for column, heading in enumerate([*sheet.keys, *lines]):
            self.cells[heading.name] = [(page.height + row, column) for row in range(len(sheet.rows))]
            self._fit(heading.name, {column})
        column = len(sheet.keys) + len(lines)
        for row, (file, number) in enumerate(sheet.places):
            page.words.append(TextCell((page.height + row, column), f"  {file}, row {number}", ("note",)))
            page.widen(column, len(file) + 12, _WIDEST_LABEL)
        page.height += len(sheet.rows)
        return corner

    def _across(self, grid: Grid, is_working: bool) -> Position:
        page = self.page
        page.height += is_working
        if caption := ". ".join(filter(None, ["Working lines" * is_working, grid.caption])):
            page.words.append(TextCell((page.height, 0), caption, ("caption",)))
            page.height += 1
        corner = self._heads(list(grid.label_heads), list(grid.heads))
        for row in grid.rows:
            if row.mark:
                page.say(f"({row.mark}) {row.labels[0]}", "caption")
                continue
            if row.entries:
                page.words.append(TextCell((page.height, 0), row.labels[0], ("left", "wrap", *_looks(row))))
                page.widen(0, len(row.labels[0]), _WIDEST_LABEL)
                for column, entry in enumerate(row.entries, start=1):
                    self._entry(entry, row, column, corner[0] - 1, grid.down)
            else:
                texts = enumerate([row.labels[0], *[""] * len(grid.heads)])
                page.words += [TextCell((page.height, column), text, ("section",)) for column, text in texts]
            page.height += 1
        for name in self.sheet.values:
            self._fit(name, {at[1] for at in self.cells[name] if at})
        return corner

    def _entry(self, entry: Entry, row: GridRow, column: int, head: int, down: str) -> None:
        at, cell = (self.page.height, column), entry.cell
        cell_style = CellStyle((*_looks(row), *["struck"] * entry.is_struck, *["mark"] * entry.is_gap), entry.mark)
        if cell is None:
            if cell_style.looks:
                self.page.words.append(TextCell(at, "", cell_style.looks))
        elif cell.table != self.sheet.name:
            self.page.copies.append((at, cell, cell_style))
        else:
            self.cells[cell.column][cell.row] = at
            if cell_style.looks or cell_style.mark:
                self.cell_styles[at] = cell_style
            for key, place in ((str(self.sheet.across), (head, column)), (down, (at[0], 0))):
                if key and not self.cells[key][cell.row]:
                    self.cells[key][cell.row] = place


def _looks(row: GridRow) -> Looks:
    return ("total",) if row.is_total else ("ruled",) if row.is_ruled else ()
