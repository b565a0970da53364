"""Makes the workbook's cell formats, and starts each sheet."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from xlsxwriter import Workbook

from ratebureau.columns import Kind
from ratebureau.reports.workbook_layout import FIRST_ROW, Page

CONTENTS = "Contents"
LINE_HEIGHT = 15  # In points.
_LONG = 100  # Rows.
NAVY = "#1F3A5F"
TAB_COLOURS = (NAVY, "#2A7F62", "#B5651D", "#7A3E8E", "#A23B3B", "#3C7DA6", "#6B6B6B")
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "note": {"font_color": "#555555"},
    "mark": {"bold": True, "font_color": "#A23B3B"},
    "head": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "bottom"},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "section": {"bold": True, "bg_color": "#E8EDF4"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", "border": 1, "border_color": "#D9D2A6"},
    "fixed": {"font_color": "#444444", "bg_color": "#EEEEEE"},
    "total": {"bold": True, "top": 1},
    "ruled": {"top": 1},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY},
    "caption": {"italic": True, "font_color": "#555555"},
    "struck": {"font_strikeout": True, "font_color": "#A23B3B"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "wrap": {"text_wrap": True, "valign": "top"},
    "": {},
}


class Styles:
    """Makes each combination of named styles and number format once."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._made: dict[tuple[str, ...], Any] = {}

    def __call__(self, *names: str, number: str = "General") -> Any:
        if (number, *names) not in self._made:
            settings = {key: value for name in names for key, value in _STYLES[name].items()}
            self._made[number, *names] = self.book.add_format(settings | {"num_format": number})
        return self._made[number, *names]


def new_sheet(style: Styles, page: Page, marks: Sequence[str]) -> Any:
    """Adds a sheet with its title, description and marks, set up for printing."""
    out, (last, room) = style.book.add_worksheet(page.name), page.prose_span
    for column, width in page.widths.items():
        out.set_column(column, column, width)
    out.write_string(0, 0, page.title, style("title"))
    out.merge_range(1, 0, 1, last, "", style("note", "wrap"))
    out.write_string(1, 0, page.description, style("note", "wrap"))
    out.set_row(1, LINE_HEIGHT * max(ceil(len(page.description) / room), 1))
    if marks:
        out.write_string(2, 0, ". ".join(marks), style("mark"))
    if page.name != CONTENTS:
        out.write_url(3, 0, f"internal:{CONTENTS}!A1", style("link"), CONTENTS)
    rows, columns = page.frozen
    out.freeze_panes(rows, columns)
    # LibreOffice paginates the whole workbook anew for each sheet that repeats its headings.
    if page.is_printed and page.height > _LONG and rows > FIRST_ROW:
        out.repeat_rows(0, rows - 1)
    # A workbook has no way to leave a sheet out, short of hiding it, so one that isn't printed keeps its title alone.
    out.print_area(0, 0, *((page.height - 1, len(page.widths) - 1) if page.is_printed else (1, last)))
    out.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # Codes keep their zeros.
    out.hide_gridlines(2)
    out.set_landscape()
    out.set_paper(1)
    out.fit_to_pages(1, 0)
    out.set_footer("&L&A&RPage &P of &N")
    return out


def number_format(kind: Kind, places: int) -> str:
    """Returns the Excel format that shows a value as the PDF does."""
    if not kind.numeric:
        return "d mmm yyyy" if kind.type == "date" else "General"
    places -= 2 * (kind.style == "percent")
    digits = ("0" if kind.style in ("plain", "percent") else "#,##0") + ("." + "0" * places) * (places > 0)
    return digits + "%" * (kind.style == "percent")
