"""The workbook's cell formats."""

from typing import Any

from xlsxwriter import Workbook

from ratebureau.columns import Kind

NAVY = "#1F3A5F"
TAB_COLOURS = (NAVY, "#2A7F62", "#B5651D", "#7A3E8E", "#A23B3B", "#3C7DA6", "#6B6B6B")
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "note": {"font_color": "#555555"},
    "mark": {"bold": True, "font_color": "#A23B3B"},
    "head": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "top"},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "section": {"bold": True, "bg_color": "#E8EDF4"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", "border": 1, "border_color": "#D9D2A6"},
    "fixed": {"font_color": "#444444", "bg_color": "#EEEEEE"},
    "total": {"bold": True, "top": 1},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "wrap": {"text_wrap": True, "valign": "top"},
    "": {},
}


class Styles:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._made: dict[tuple[str, ...], Any] = {}

    def __call__(self, *names: str, number: str = "General") -> Any:
        if (number, *names) not in self._made:
            settings = {key: value for name in names for key, value in _STYLES[name].items()}
            self._made[number, *names] = self._book.add_format(settings | {"num_format": number})
        return self._made[number, *names]


def number_format(kind: Kind, places: int) -> str:
    if not kind.numeric:
        return "d mmm yyyy" if kind.type == "date" else "General"
    places -= 2 * (kind.style == "percent")
    digits = ("0" if kind.style in ("plain", "percent") else "#,##0") + ("." + "0" * places) * (places > 0)
    return digits + "%" * (kind.style == "percent")
