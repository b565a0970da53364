"""Reads and writes the tables of selections. Changed rows go through a file, and the reader that every run uses."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from assets import catalog
from ratebureau.exhibits.sheet import Key, Sheet
from ratebureau.exhibits.tables import Input
from ratebureau.filing.folder import Filing
from ratebureau.filing.settings import Settings
from ratebureau.findings import FilingError, Finding
from ratebureau.output.figures import as_text, plain
from ratebureau.reading.small_tables import Spellings, read_input
from ratebureau.reading.source import FILE, ROW

Row = Mapping[str, Any]

EXCLUDED, SELECTED = "excluded_link_ratios", "selected_link_ratios"
_MARKS = (".", ",")  # The filing's [reading] may ask for a decimal comma.


@cache
def tables() -> dict[str, Input]:
    """Returns the tables of selections, which are the only inputs that the page ever writes."""
    return {
        name: table
        for name, table in catalog.inputs().items()
        if table.is_selection
        or any(own.startswith(("selected_", "excluded_")) for own in (name, *(c.name for c in table.columns)))
    }


def table_named(name: str) -> Input:
    """Returns a table of selections, and refuses any other input."""
    if name not in tables():
        raise FilingError(f"{name} is not a table of selections, so this page can't change it.")
    return tables()[name]


def rows_of(sheet: Sheet | None) -> dict[Key, Row]:
    """Returns a sheet's rows by their keys."""
    if sheet is None:
        return {}
    return {key: {name: sheet.value(name, at) for name in sheet.headings} for at, key in enumerate(sheet.rows)}


def as_read(table: Input, rows: Sequence[Row], settings: Settings, others: Iterable[Sheet]) -> tuple[Sheet, str]:
    """Returns the sheet that a run would make of these rows, and the text of their file."""
    names = [column.name for column in table.all_columns]
    numbers = [column.name for column in table.all_columns if column.kind.numeric]
    labelled, refusal = [sheet for sheet in others if sheet.name != table.name], None
    for mark in _MARKS:
        text = _as_csv([names, *([_cell(row.get(name), mark) for name in names] for row in rows)])
        try:
            sheet = _read(table, text, settings, labelled)
        except FilingError as error:
            refusal = refusal or error
            continue
        order = sorted(range(len(sheet.rows)), key=sheet.places.__getitem__)
        if [[sheet.value(n, at) for n in numbers] for at in order] == [list(map(row.get, numbers)) for row in rows]:
            return sheet, text
    advice = f"Check what [reading] in filing.toml says of inputs/{table.name}, such as a scale."
    raise refusal or FilingError(Finding("error", "cannot write", "It would not be read as it was typed.", advice))


def text_of(sheet: Sheet, earlier: Sheet | None, filing: Filing) -> tuple[str, bool]:
    """Returns the text to save, and whether it keeps the order and other columns of the file that it replaces."""
    table, paths = tables()[sheet.name], filing.inputs.get(sheet.name, [])
    if earlier and [path.name for path in paths] == [f"{sheet.name}.csv"]:
        with suppress(FilingError, ValueError, IndexError, csv.Error):
            text = _as_csv(_amended(paths[0].read_bytes().decode("utf-8-sig"), earlier, sheet))
            if rows_of(_read(table, text, filing.settings, [earlier])) == rows_of(sheet):
                return text, True
    return as_read(table, list(rows_of(sheet).values()), filing.settings, [])[1], not paths


def encoded(text: str) -> bytes:
    """Encodes a file's text. Beyond ASCII it gets a byte order mark, which tells Excel that it is UTF-8."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _amended(text: str, earlier: Sheet, sheet: Sheet) -> Iterator[list[str]]:
    """Yields the lines of a CSV file, with only the changed cells rewritten."""
    lines = dict(enumerate(csv.reader(StringIO(text, newline="")), start=1))
    top = next((at for at, line in lines.items() if set(sheet.key_names) <= set(line)), None)
    if top is None:
        raise ValueError("The header has other names.")
    old, new = rows_of(earlier), rows_of(sheet)
    used = [name for name, values in sheet.values.items() if any(value is not None for value in values)]
    header = lines[top] = [*lines[top], *(name for name in used if name not in lines[top])]
    keys = {row: key for key, (_, row) in zip(earlier.rows, earlier.places, strict=True)}
    for at, line in [*lines.items(), *((key, []) for key in new if key not in old)]:
        key = keys.get(at) if isinstance(at, int) else at
        if key is None:
            yield line
        elif key in new:
            cells = [*line, *[""] * (len(header) - len(line))]
            for name, value in new[key].items():
                if value != old.get(key, {}).get(name):
                    cells[header.index(name)] = _cell(value, ".")
            yield cells


def _read(table: Input, text: str, settings: Settings, others: Iterable[Sheet]) -> Sheet:
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / "inputs" / f"{table.name}.csv"
        path.parent.mkdir()
        path.write_bytes(encoded(text))
        return read_input(Filing(Path(scratch), settings), table, _spellings(table, others))[0]


def _spellings(table: Input, others: Iterable[Sheet]) -> Spellings:
    """Collects how the filing's other tables spell this table's labels."""
    free = {key.name for key in table.keys if key.kind.type == "label" and not key.kind.choices}
    spellings = Spellings()
    for sheet in others:
        if sheet.places and free & sheet.headings.keys():
            rows = zip(rows_of(sheet).values(), sheet.places, strict=True)
            spellings.unify(catalog.inputs()[sheet.name], [{**row, FILE: file, ROW: at} for row, (file, at) in rows])
    return spellings


def _cell(value: Any, mark: str) -> str:
    if isinstance(value, bool | date):
        return str(value).lower()
    return "" if value is None else as_text(value) if isinstance(value, str) else plain(value, 0).replace(".", mark)


def _as_csv(lines: Iterable[Sequence[str]]) -> str:
    csv.writer(stream := StringIO(), lineterminator="\n").writerows(lines)
    return stream.getvalue()
