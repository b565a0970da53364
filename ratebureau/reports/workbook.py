"""exhibits.xlsx: a sheet for each table, with the inputs as cells and every derived figure as a formula."""

from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from io import BytesIO
from itertools import groupby, repeat
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from xlsxwriter import Workbook

from ratebureau.columns import RESERVED
from ratebureau.exhibits.arithmetic import is_fault
from ratebureau.exhibits.display import line_places, show, show_column
from ratebureau.exhibits.plans import evaluate_all
from ratebureau.exhibits.sheet import Heading, Sheet
from ratebureau.exhibits.terms import Call, Cell, Term, inside, to_serial
from ratebureau.output.results import Results
from ratebureau.reports.characters import for_workbook, spelled_out
from ratebureau.reports.derivation import origin
from ratebureau.reports.excel_formulas import FIRST_ROW, Formula, WorkingCells, position
from ratebureau.reports.grids import footnotes
from ratebureau.reports.workbook_styles import TAB_COLOURS, Styles, number_format

CONTENTS = "Contents"
ORIGINS = {
    "assumed": "Assumption",
    "supplied": "Supplied",
    "summed": "Summed from records",
    "computed": "Formulas",
}


def write_workbook(results: Results, path: Path) -> dict[str, int]:
    stream = BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": spelled_out(results.title)})
        sheets = [sheet for sheet in results.sheets.values() if sheet.rows]
        writer = _Writer(results, book, Styles(book))
        writer.contents(sheets)
        for sheet in sheets:
            writer.table(sheet)
    path.write_bytes(stream.getvalue())
    return {"sheets": len(sheets) + 1, "formulas": writer.formulas}


def count_workbook(path: Path) -> dict[str, int]:
    with ZipFile(path) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    return {"sheets": len(parts), "formulas": sum(part.count(b"<f>") for part in parts)}


@dataclass
class _Writer:
    results: Results
    book: Workbook
    style: Styles
    formulas: int = 0
    _working: WorkingCells = field(init=False)  # Of the page that is being written,
    _writer: Formula = field(init=False)  # as this is.

    def contents(self, sheets: list[Sheet]) -> None:
        page = self._page(CONTENTS, self.results.title, "Change a yellow cell, and every figure follows.")
        for column, width in enumerate((48, 14, 32, 22)):
            page.set_column(column, column, width)
        page.write_string(3, 0, "Input", self.style("input"))
        page.write_string(4, 0, "Shapes the tables: change it in the filing and run again", self.style("fixed"))
        page.write_row(6, 0, ["Results", "", "", ""], self.style("head"))
        for row, headline in enumerate(self.results.headlines, start=7):
            page.write_string(row, 0, headline.label)
            cell = Cell(headline.table, headline.row, headline.column)
            kind = self.results.sheets[cell.table].headings[cell.column].kind
            number = "0.00%" if headline.text.endswith("%") else number_format(kind, kind.decimals)
            term: Term = cell
            if headline.is_change:
                term, number = Call("-", (cell, 1)), "+0.00%;-0.00%"
            self._formula(page, (row, 1), term, headline.value - headline.is_change, self.style(number=number))
        row = len(self.results.headlines) + 8
        page.write_row(row, 0, ["Table", "Exhibit", "Sheet", "Holds"], self.style("head"))
        for group, members in groupby(sheets, lambda sheet: sheet.group):
            page.write_row(row := row + 1, 0, [self.results.group_titles[group], "", "", ""], self.style("section"))
            for sheet in members:
                page.write_url(row := row + 1, 0, f"internal:{sheet.name}!A1", self.style("link"), sheet.title)
                page.write_row(row, 1, [sheet.exhibit, sheet.name, ORIGINS[sheet.origin]])

    def table(self, sheet: Sheet) -> None:
        page = self._page(sheet.name, ": ".join(filter(None, (sheet.exhibit, sheet.title))), sheet.description)
        page.set_tab_color(TAB_COLOURS[list(self.results.group_titles).index(sheet.group) % len(TAB_COLOURS)])
        page.freeze_panes(FIRST_ROW, len(sheet.keys))
        page.repeat_rows(0, FIRST_ROW - 1)
        (self._heads_across if sheet.keys else self._heads_down)(page, sheet)
        for heading in sheet.headings.values():
            self._column(page, sheet, heading)
        self._working_cells(page)

    def _page(self, name: str, title: str, description: str) -> Any:
        page, sheet = self.book.add_worksheet(name), self.results.sheets.get(name)
        self._working = WorkingCells(max(len(sheet.headings) if sheet else 0, 6) + 2)
        self._writer = Formula(self.results.sheets, name, self._working.spill, self._working.work)
        for row, (text, style) in enumerate(
            ((title, "title"), (description, "note"), (". ".join(self.results.marks), "mark"))
        ):
            if text:
                page.write_string(row, 0, text, self.style(style))
        page.hide_gridlines(2)
        page.set_landscape()
        page.set_paper(1)
        page.fit_to_pages(1, 0)
        page.set_footer("&L&A&RPage &P of &N")
        return page

    def _heads_across(self, page: Any, sheet: Sheet) -> None:
        for column, heading in enumerate(sheet.headings.values()):
            side = "left" if heading in sheet.keys else "right"
            texts = show_column(sheet, heading.name)
            page.set_column(column, column, min(40, max(15, max(map(len, texts)) + 3)))
            page.write_string(3, column, f"({heading.number})" if heading.number else "", self.style("head", side))
            page.write_string(4, column, heading.label, self.style("head", side))
        page.set_row(4, 15 * (1 + max(len(heading.label) for heading in sheet.headings.values()) // 13))
        column = len(sheet.headings) + 1
        if sheet.places:
            page.set_column(column, column, 45)
            for row, (file, number) in enumerate(sheet.places):
                page.write_string(FIRST_ROW + row, column, f"{file}, row {number}", self.style("note"))
        for row, (line, formula) in enumerate(footnotes(sheet), start=FIRST_ROW + len(sheet.rows) + 1):
            width = max(len(sheet.headings), 6)
            page.merge_range(row, 0, row, width - 1, "", self.style("note", "wrap"))
            page.write_string(row, 0, f"{line} = {formula}", self.style("note", "wrap"))
            page.set_row(row, 15 * (1 + len(formula) // (15 * width)))

    def _heads_down(self, page: Any, sheet: Sheet) -> None:
        last = "Formula" if sheet.origin == "computed" else "From"
        for column, (head, width) in enumerate((("Line", 7), ("", 52), ("Value", 16), ("", 2), (last, 80))):
            page.set_column(column, column, width)
            page.write_string(4, column, head, self.style("head", "right" if head == "Value" else "left"))
        for row, heading in enumerate(sheet.columns, start=FIRST_ROW):
            source = heading.formula or origin(self.results, Cell(sheet.name, 0, heading.name))
            page.write_string(row, 0, f"({heading.number})" if heading.number else "")
            page.write_string(row, 1, heading.label)
            page.write_string(row, 4, source, self.style("note", "wrap"))

    def _column(self, page: Any, sheet: Sheet, heading: Heading) -> None:
        kind, number = heading.kind, number_format(heading.kind, line_places(sheet, heading.name))
        is_key, is_date = heading.name in sheet.key_names, kind.type == "date"
        if is_key or sheet.origin == "computed":
            looks = ["", "total", "" if is_key else "fixed"]
        else:
            is_idle = sheet.origin == "assumed" and sheet.name not in self._tables_read
            looks = ["fixed" if kind.fixed or is_idle or not (kind.numeric or is_date) else "input"] * 3
        usual, total, found = (self.style(look, "left" if is_key else "right", number=number) for look in looks)
        first, column = position(sheet, heading.name, 0)
        values, body, text = sheet.column(heading.name), set(sheet.body), cache(partial(show, kind))
        for row, (value, term) in enumerate(zip(values, sheet.terms.get(heading.name) or repeat(None), strict=False)):
            style = found if term is None and value is not None and not is_key else usual if row in body else total
            if is_date and isinstance(value, str) and value not in RESERVED:
                value = to_serial(value)
            if term is not None:
                self._formula(page, (first + row, column), term, "" if value is None else value, style)
            elif value is None:
                page.write_blank(first + row, column, None, style)
            elif isinstance(value, (str, bool)):
                page.write_string(first + row, column, text(value), style)
            else:
                page.write_number(first + row, column, value, style)

    @cached_property
    def _tables_read(self) -> set[str]:
        terms = [term for sheet in self.results.sheets.values() for column in sheet.terms.values() for term in column]
        read = set()
        while terms:
            if isinstance(term := terms.pop(), Cell):
                read.add(term.table)
            else:
                terms += inside(term)
        return read

    def _formula(self, page: Any, at: tuple[int, int], term: Term, value: Any, style: Any) -> None:
        formula = for_workbook(self._writer.whole(term))
        page.write_formula(*at, formula, style, for_workbook(value) if isinstance(value, str) else value)
        self.formulas += 1

    def _working_cells(self, page: Any) -> None:
        column, note, done = self._working.column, self.style("note"), 0
        while terms := self._working.terms[done:]:  # Writing one may add others.
            for term, value in zip(terms, evaluate_all(terms, self.results.sheets), strict=True):
                self._formula(page, (FIRST_ROW + done, column), term, "" if is_fault(value) else value, note)
                done += 1
        for row, (formula, value) in enumerate(self._working.steps, start=FIRST_ROW):
            page.write_formula(row, column + 1, formula, note, value)
            self.formulas += 1
        for at, head, cells in (
            (column, "Working cells", done),
            (column + 1, "Steps of the search", self._working.steps),
        ):
            if cells:
                page.write_string(FIRST_ROW - 1, at, head, note)
