"""Writes exhibits.xlsx: the filing's exhibits, with the inputs as cells and every derived figure as a formula."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from io import BytesIO
from itertools import repeat
from math import ceil
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from ratebureau.exhibits.arithmetic import is_fault
from ratebureau.exhibits.display import line_places
from ratebureau.exhibits.plans import evaluate_all
from ratebureau.exhibits.sheet import Heading
from ratebureau.exhibits.terms import Call, Cell, Range, Term, Value, inside
from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import Results
from ratebureau.printing import show
from ratebureau.reports.characters import for_workbook, spelled_out
from ratebureau.reports.excel_formulas import LONGEST_FORMULA, ExcelFormula, WorkingCells, as_stored
from ratebureau.reports.workbook_contents import write_contents, write_index
from ratebureau.reports.workbook_layout import FIRST_ROW, CellStyle, Page, PlacedTable, Position
from ratebureau.reports.workbook_pages import lay_out
from ratebureau.reports.workbook_styles import LINE_HEIGHT, TAB_COLOURS, Styles, new_sheet, number_format


def write_workbook(results: Results, path: Path) -> dict[str, int]:
    """Writes the workbook, and returns how many sheets and formulas it should have."""
    stream, layout = BytesIO(), lay_out(results)
    pages = list(dict.fromkeys(placed.page for placed in layout.values()))
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": spelled_out(results.title)})
        writer = _Writer(results, layout, Styles(book))
        writer.formulas += write_contents(results, layout, writer.style)
        for page in pages:
            writer.page(page)
        write_index(results, layout, writer.style)
        for name, placed in layout.items():
            book.define_name(name, f"={placed.page.prefix}{xl_range_abs(*placed.first, *placed.last)}")
    path.write_bytes(stream.getvalue())
    return {"sheets": len(pages) + 2, "formulas": writer.formulas}


def count_workbook(path: Path) -> dict[str, int]:
    """Counts the sheets and formulas of the written workbook, to show that it is whole."""
    with ZipFile(path) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    return {"sheets": len(parts), "formulas": sum(part.count(b"<f>") for part in parts)}


@dataclass
class _Writer:
    """Writes the workbook's sheets of tables, one at a time."""

    results: Results
    layout: Mapping[str, PlacedTable]
    style: Styles
    formulas: int = 0
    _out: Any = field(init=False)  # The worksheet that is being written,
    _writer: ExcelFormula = field(init=False)  # and its formulas.

    def page(self, page: Page) -> None:
        out = self._out = new_sheet(self.style, page, self.results.marks)
        working = WorkingCells(len(page.widths) + 1)
        self._writer = ExcelFormula(self.results.sheets, self.layout, page, working.spill, working.work)
        if page.group:
            out.set_tab_color(TAB_COLOURS[list(self.results.group_titles).index(page.group) % len(TAB_COLOURS)])
        self._words(page)
        for placed in page.tables:
            for heading in placed.sheet.headings.values():
                self._column(placed, heading)
        self._copies(page)
        self._working_cells(working)

    def _words(self, page: Page) -> None:
        """Writes a sheet's text and sets its rows' heights, as a spreadsheet makes no room in a merged cell."""
        heights: dict[int, int] = {}
        style_for = cache(lambda looks, is_prose: self.style(*looks, *["wrap"] * is_prose))
        for (row, column), text, looks, is_prose in page.words:
            style, room = style_for(looks, is_prose), page.widths.get(column, 0)
            if is_prose:
                last, room = page.prose_span
                self._out.merge_range(row, 0, row, last, "", style)
            if text:
                self._out.write_string(row, column, text, style)
            else:
                self._out.write_blank(row, column, None, style)
            if is_prose or "wrap" in looks or "head" in looks:
                lines = ceil(len(text) * (1.25 if "head" in looks and " " in text else 1) / room)
                heights[row] = max(heights.get(row, 1), lines)
        for row, lines in heights.items():
            if lines > 1:
                self._out.set_row(row, LINE_HEIGHT * lines)

    def _column(self, placed: PlacedTable, heading: Heading) -> None:
        sheet, kind = placed.sheet, heading.kind
        is_key, number = heading.name in sheet.key_names, number_format(kind, line_places(sheet, heading.name))
        side = "left" if is_key and heading.name != sheet.across else "right"
        if is_key:
            looks = ["head"] * 3 if heading.name == sheet.across else ["", "total" * (not sheet.across), ""]
        elif sheet.origin == "computed":
            looks = ["", "total" * (not sheet.across), "fixed"]
        else:
            is_idle = sheet.origin == "assumed" and sheet.name not in self._tables_read
            looks = ["fixed" if kind.fixed or is_idle or not (kind.numeric or kind.type == "date") else "input"] * 3
        styles = [self.style(look, side, number=number) for look in looks]
        totals, text, out = sheet.totals, cache(partial(show, kind)), self._out
        terms, is_date = sheet.terms.get(heading.name) or repeat(None), kind.type == "date"
        for row, (at, value, term) in enumerate(zip(placed.cells[heading.name], sheet.column(heading.name), terms)):  # noqa: B905
            if at is None:
                continue
            which = 2 if term is None and value is not None and not is_key else row in totals
            style = (
                self._own_format(placed.cell_styles[at], number, looks[which])
                if at in placed.cell_styles
                else styles[which]
            )
            value = as_stored(kind, value) if is_date else value
            if term is not None:
                self._formula(at, term, value, style)
            elif value is None:
                out.write_blank(*at, None, style)
            elif isinstance(value, (str, bool)):
                out.write_string(*at, text(value), style)
            else:
                out.write_number(*at, value, style)

    def _own_format(self, cell_style: CellStyle, number: str, look: str = "") -> Any:
        """Returns a cell's format. A note's letter is part of the format, so that the cell stays a number."""
        return self.style(
            look, "right", *cell_style.looks, number=f'{number}" ({cell_style.mark})"' if cell_style.mark else number
        )

    def _copies(self, page: Page) -> None:
        @cache
        def number(table: str, column: str) -> str:
            sheet = self.results.sheets[table]
            return number_format(sheet.headings[column].kind, line_places(sheet, column))

        for at, cell, cell_style in page.copies:
            value = self.results.sheets[cell.table].value(cell.column, cell.row)
            self._formula(at, cell, value, self._own_format(cell_style, number(cell.table, cell.column)))

    @cached_property
    def _tables_read(self) -> set[str]:
        terms = [term for sheet in self.results.sheets.values() for column in sheet.terms.values() for term in column]
        read: set[str] = set()
        while terms:
            read.update([term.table for term in terms if type(term) is Cell])
            terms = [part for term in terms if type(term) in (Call, Range) for part in inside(term)]
        return read

    def _formula(self, at: Position, term: Term, value: Value, style: Any) -> None:
        shown = for_workbook(value or "") if value is None or isinstance(value, str) else value
        self._write_formula(at, for_workbook(self._writer.whole(term)), style, shown)

    def _write_formula(self, at: Position, formula: str, style: Any, value: Value) -> None:
        """Writes one formula, and refuses one that would make Excel reject the whole workbook."""
        if len(formula) >= LONGEST_FORMULA:  # Its equals sign counts too.
            message = (
                f"The formula in cell {xl_rowcol_to_cell(*at)} of the workbook's sheet {self._out.get_name()} would "
                f"have {len(formula) + 1:,} characters, and Excel allows {LONGEST_FORMULA:,}."
            )
            advice = "Nothing was published. That is a fault in ratebureau: please report it."
            raise FilingError(Finding("error", "formula too long", message, advice))
        self._out.write_formula(*at, formula, style, value)
        self.formulas += 1

    def _working_cells(self, working: WorkingCells) -> None:
        column, note, done = working.column, self.style("note"), 0
        while terms := working.terms[done:]:  # Writing one may add others.
            for term, value in zip(terms, evaluate_all(terms, self.results.sheets), strict=True):
                self._formula((FIRST_ROW + done, column), term, None if is_fault(value) else value, note)
                done += 1
        for row, (formula, step) in enumerate(working.steps, start=FIRST_ROW):
            self._write_formula((row, column + 1), formula, note, step)
        for at, head, cells in ((column, "Working cells", done), (column + 1, "Steps of the search", working.steps)):
            if cells:
                self._out.write_string(FIRST_ROW - 1, at, head, note)
                self._out.set_column(at, at, 18)
