"""Accounts for every sheet of a workbook: it is read as the table, or a finding says that it was not."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import fastexcel
import polars as pl

from ratebureau.filing.reading_settings import SHEET
from ratebureau.findings import Finding, Severity
from ratebureau.reading.archives import Allowance
from ratebureau.reading.formats import Format
from ratebureau.reading.headers import Header, Row, best_header, check_header, find_header
from ratebureau.reading.parts import Part, is_filled, rows_of
from ratebureau.reading.source import MOST_TITLE_ROWS, ROW, Source, in_words
from ratebureau.reading.workbooks.grids import Book, Grid
from ratebureau.reading.workbooks.tables import sheet_part

_FULL_SHEETS = (65_535, 65_536, 1_048_575, 1_048_576)  # Past which an export runs on to another.
# What a library, or a search of a part, raises on content that isn't what the format promises.
_MALFORMED = (fastexcel.FastExcelError, ParseError, struct.error, LookupError, ValueError, OverflowError)

SoundRows = Callable[[Part, Sequence[Row]], list[int]]


@dataclass
class _Sheet:
    """Holds a sheet's first rows, and the header among them."""

    source: Source
    grid: Grid

    def __post_init__(self) -> None:
        cells = self.grid.cells.with_row_index(ROW, 1)
        is_any = pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in self.grid.cells.columns))
        top = cells[cells.select(is_any).to_series().arg_true().head(MOST_TITLE_ROWS if cells.height else 0)]
        self.rows = rows_of(top.filter(is_filled(top)))
        self.header = find_header(self.source, self.rows)
        self.holds_table = bool(self.header and not self.header.lacks(self.source))


def workbook_parts(source: Source, form: Format, is_extract: bool, sound_rows: SoundRows) -> list[Part]:
    """Returns a part for each sheet that holds the table, with findings about the sheets that are left out."""
    given = source.reading.sheet or []
    chosen = {name.casefold(): name for name in ([given] if isinstance(given, str) else given)}
    book = _book(source, form, lambda name: not chosen or name.casefold() in chosen)
    names = [grid.name for grid in book.sheets]
    for name in sorted(chosen.keys() - set(map(str.casefold, names))):
        message = f"The workbook has no sheet called {chosen[name]}, only {', '.join(names)}."
        raise source.refusal("unreadable file", message, source.how_to_set("sheet"))
    sheets = [_Sheet(source, grid) for grid in book.sheets if not chosen or grid.name.casefold() in chosen]
    shown = [sheet for sheet in sheets if chosen or not sheet.grid.hidden]
    for grid in (sheet.grid for sheet in shown if sheet.grid.fault):
        advice = (
            f"Delete what doesn't belong, or save the table as CSV. To leave the sheet out: {_choose(source, shown)}"
        )
        raise source.refusal("sheet not read", f"The sheet {grid.name} {grid.fault}.", advice)
    if not any(sheet.holds_table for sheet in shown):
        _refuse(source, sheets, shown)

    def part(sheet: _Sheet, header: Header, own: Source) -> Part:
        return sheet_part(own, sheet.grid, header, sheet.rows, book.day_zero)

    model = next(sheet for sheet in shown if sheet.holds_table)
    read: list[tuple[_Sheet, Header]] = []
    findings: list[Finding] = []
    for sheet in sheets:
        model = sheet if sheet.holds_table and sheet in shown else model
        assert model.header
        if sheet is model:
            read.append((sheet, model.header))
            continue
        headless = replace(model.header, row=0, end=0)
        rows = _under(model.grid, sheet)
        sound = sound_rows(part(model, model.header, source), rows) if rows and not sheet.holds_table else []
        if len(sound) <= len(rows) / 2 or sheet not in shown:
            findings += _left_out(source, sheet, sheet in shown, bool(chosen), bool(sound), _choose(source, shown))
        elif sound[0] == rows[0][0] and (chosen or (read and read[-1][0].grid.cells.height in _FULL_SHEETS)):
            sheet.grid.cells = _columns_of(model.grid, sheet.grid)
            read.append((sheet, headless))
        else:
            if sheet.header and sheet.header.matches:
                check_header(_named(source, sheet), sheet.header, sheet.rows)
            message = f"The sheet {sheet.grid.name} has rows like those of {model.grid.name}, but not its header."
            advice = f"If they belong to the table, copy the header there. If not: {_choose(source, shown)}"
            raise source.refusal("sheet not read", message, advice)
    findings += _several(source, [sheet.grid for sheet, _ in read], is_extract or bool(chosen))
    if others := [name for name in names if chosen and name.casefold() not in chosen]:
        message = f"As filing.toml has it, these sheets were not read: {in_words(others)}."
        findings.append(source.finding("note", "sheet not read", message))
    parts = [part(sheet, header, _named(source, sheet) if len(read) > 1 else source) for sheet, header in read]
    # A cover sheet may say what the amounts are counted in, or when they were valued.
    covers = [sheet for sheet in shown if len(sheet.rows) < 30 and sheet not in [own for own, _ in read]]
    cover = [(sheet.grid.name, " ".join(cells)) for sheet in covers for _, cells in sheet.rows]
    parts[0] = replace(parts[0], findings=[*findings, *parts[0].findings])
    return [replace(own, cover=[*own.cover, *cover]) for own in parts]


def _book(source: Source, form: Format, wanted: Callable[[str], bool]) -> Book:
    """Loads a workbook with the reader of its format."""
    allowance = Allowance(source)
    if form != "xls":
        with ZipFile(source.path) as archive:
            allowance.spend(sum(part.file_size for part in archive.infolist()))
    read = getattr(import_module(f"ratebureau.reading.workbooks.{form}"), f"read_{form}")
    try:
        book: Book = read(source.path, wanted, allowance)
    except _MALFORMED:
        raise BadZipFile from None
    return book


def _named(source: Source, sheet: _Sheet) -> Source:
    return source.renamed(f"{source.file}{SHEET}{sheet.grid.name}")


def _choose(source: Source, sheets: Sequence[_Sheet]) -> str:
    """Words the advice to name the sheets in filing.toml."""
    names = ", ".join(f'"{sheet.grid.name}"' for sheet in sheets if sheet.holds_table)
    return source.how_to_set(f"sheet = [{names}]" if names else "sheet")


def _refuse(source: Source, sheets: Sequence[_Sheet], shown: Sequence[_Sheet]) -> None:
    """Refuses a workbook in which no visible sheet holds the table, and says what the nearest one lacks."""
    for sheet in (sheet for sheet in sheets if sheet.holds_table):
        message = f"Only a hidden sheet, {sheet.grid.name}, holds the table."
        raise source.refusal("sheet not read", message, f"Unhide it. Or: {_choose(source, sheets)}")
    header = best_header(source, (sheet.header for sheet in shown if sheet.header))
    nearest = next((sheet for sheet in shown if header and sheet.header is header), None)
    check_header(
        _named(source, nearest) if nearest and len(shown) > 1 else source, header, nearest.rows if nearest else ()
    )


def _columns_of(model: Grid, grid: Grid) -> pl.DataFrame:
    """Returns a sheet's cells in the model's columns, and then in any others that it has."""
    return pl.concat([model.cells.clear(), grid.cells], how="diagonal")


def _under(model: Grid, sheet: _Sheet) -> list[Row]:
    """Returns a sheet's first rows as they would lie under the model's header."""
    spare = model.cells.columns
    positions = [sheet.grid.cells.columns.index(name) if name in sheet.grid.cells else None for name in spare]
    return [(number, ["" if at is None else cells[at] for at in positions]) for number, cells in sheet.rows]


def _left_out(
    source: Source, sheet: _Sheet, is_shown: bool, is_chosen: bool, has_like_rows: bool, choose: str
) -> Iterator[Finding]:
    """Yields the finding for a sheet that is not read: a warning if it looks like a table, or else a note."""
    name, header, needed = sheet.grid.name, sheet.header, len(source.required)
    is_nearly = header and header.matches > 1 and len(header.lacks(source)) <= max(1, needed / 4)
    if is_shown and sheet.rows and (is_chosen or (is_nearly and needed > 3)):
        check_header(_named(source, sheet), header, sheet.rows)
    figures = sum(sum(map(bool, cells)) >= needed and any(c[-1:].isdigit() for c in cells) for _, cells in sheet.rows)
    is_named_alike = bool(header and header.matches >= needed / 2 and figures)
    is_table = sheet.holds_table or sheet.grid.fault or has_like_rows or is_named_alike or figures > 4 * (needed < 4)
    if sheet.rows or sheet.grid.fault:
        why = "doesn't have the table's columns" if is_shown else "is hidden"
        more = f" It {sheet.grid.fault}." if sheet.grid.fault else " It has the table's columns." * sheet.holds_table
        severity: Severity = "warning" if is_table else "note"
        advice = f"If its rows belong, {'give it the same header' if is_shown else 'unhide it'}. If not: {choose}"
        message = f"The sheet {name} {why}, and was not read.{more}"
        yield source.finding(severity, "sheet not read", message, advice * (severity == "warning"))


def _several(source: Source, grids: Sequence[Grid], is_usual: bool) -> Iterator[Finding]:
    """Says that several sheets were read, and refuses one that is a copy of another."""
    firsts: dict[tuple[int, int], Grid] = {}
    for grid in grids if len(grids) > 1 else ():
        first = firsts.setdefault((grid.cells.height, int(grid.cells.hash_rows().sum())), grid)
        if first is not grid and grid.cells.height > 3 and grid.cells.equals(first.cells):
            message = f"The sheet {grid.name} is a copy of {first.name}."
            raise source.refusal("file delivered twice", message, f"Remove it. Or: {source.how_to_set('sheet')}")
    if len(grids) > 1:
        message = f"The sheets {in_words([grid.name for grid in grids])} hold this table, and all were read."
        advice = f"If one is a draft or a copy: {source.how_to_set('sheet')}"
        yield source.finding("note" if is_usual else "warning", "several sheets read", message, advice)
