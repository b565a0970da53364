"""Writes a table's cells, rows and columns as a reader sees them."""

from typing import cast

from ratebureau.exhibits.sheet import Sheet, once_per_sheet
from ratebureau.printing import format_spec, has_at_most, places_needed, show


@once_per_sheet
def line_places(sheet: Sheet, column: str) -> int:
    """Returns the decimals that show a whole column alike."""
    kind = sheet.headings[column].kind
    return kind.decimals if is_rounded(sheet, column) else places_needed(kind, sheet.values.get(column, ()))


@once_per_sheet
def is_rounded(sheet: Sheet, column: str) -> bool:
    """Tells whether a column holds only blanks and figures with no more than its own decimals."""
    kind, figures = sheet.headings[column].kind, set(sheet.values.get(column, [""])) - {None}
    return all(type(value) in (int, float) and has_at_most(cast(float, value), kind.decimals) for value in figures)


@once_per_sheet
def show_line(sheet: Sheet, column: str) -> list[str]:
    """Writes each cell of a column, all to the same decimals."""
    kind, values, places = sheet.headings[column].kind, sheet.column(column), line_places(sheet, column)
    if is_rounded(sheet, column) and kind.style != "percent":
        form = format_spec(kind.style, places)
        return ["" if value is None else format(cast(float, value) + 0.0, form) for value in values]
    texts = {value: show(kind, value, places) for value in set(values)}
    return [texts[value] for value in values]


def show_cell(sheet: Sheet, column: str, row: int) -> str:
    return show(sheet.headings[column].kind, sheet.value(column, row))


@once_per_sheet
def show_column(sheet: Sheet, column: str) -> list[str]:
    """Writes each cell of a column to the decimals that it needs, as `show_cell` does."""
    if is_rounded(sheet, column):
        return show_line(sheet, column)
    kind, values = sheet.headings[column].kind, sheet.column(column)
    texts = {value: show(kind, value) for value in set(values)}
    return [texts[value] for value in values]


def show_row(sheet: Sheet, row: int) -> str:
    return ", ".join(show_cell(sheet, key, row) for key in sheet.key_names)


def name_cell(sheet: Sheet, column: str, row: int) -> str:
    """Names a cell by its label and row, such as "Trended loss ratio (Medical, 2008)"."""
    label = sheet.headings[column].label
    return f"{label} ({show_row(sheet, row)})" if sheet.keys and column in sheet.values else label
