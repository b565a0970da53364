"""What becomes of each assumption and each table next year, as their declarations say."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from assets import catalog
from assets.contents import Contents
from pipelines.build.plan import awaited_row
from ratebureau.exhibits.rows import Row
from ratebureau.exhibits.sheet import Sheets
from ratebureau.exhibits.tables import Input, Records
from ratebureau.exhibits.terms import Value
from ratebureau.filing.editing import Editor
from ratebureau.filing.folder import Filing
from ratebureau.filing.keys import Key, all_keys, values_of
from ratebureau.filing.section import NextYear
from ratebureau.filing.settings import Settings
from ratebureau.output.figures import as_text, plain, write_csv

_REVIEWED = (NextYear.REVIEW, NextYear.MOVE_ON_AND_REVIEW, NextYear.REVIEW_AND_EXTEND)


def carry_settings(settings: Settings, sheets: Sheets, editor: Editor) -> Iterator[str]:
    """Edits filing.toml for next year as each key's declaration says, and yields the keys to review."""
    for key, value in values_of(settings):
        rule = key.declared.next_year
        if rule in (NextYear.MOVE_ON, NextYear.MOVE_ON_AND_REVIEW) and isinstance(value, date | int):
            editor.set(key.dotted, _a_year_on(value))
        elif rule in (NextYear.AWAIT, NextYear.CLEAR):
            editor.blank(key.dotted)
        elif key.declared.current_of and (current := _current_value(key, settings, sheets)) is not None:
            editor.set(key.dotted, current)
        in_entries = all_keys(key.entries) if key.entries and value else ()
        is_reviewed = rule in _REVIEWED or any(own.declared.next_year in _REVIEWED for own in in_entries)
        if is_reviewed and editor.has(key.dotted):
            yield key.dotted


def _a_year_on(value: date | int) -> date | int:
    if isinstance(value, int):
        return value + 1
    return date(value.year + 1, value.month, min(value.day, 28) if value.month == 2 else value.day)


def _current_value(key: Key, settings: Settings, sheets: Sheets) -> object:
    table, _, name = key.declared.current_of.rpartition(".")
    if not table:
        return settings.at(key.home).model_dump(by_alias=True)[name]
    sheet = sheets[table]
    # A section such as a series' trend is named for its row.
    value = sheet.value(name, sheet.index[(key.home.rpartition(".")[2],)] if sheet.keys else 0)
    return round(value) if sheet.headings[name].kind.style == "dollars" else value


def rewritten_rows(table: Input, settings: Settings, sheets: Sheets) -> list[Row]:
    """Returns next year's rows of a table that holds this year's results or gains rows, and none for any other."""
    sources = {column: source.split(".") for column, source in table.current.items()}
    results = {column: (sheets[name], read) for column, (name, read) in sources.items() if name in sheets}
    gained = [dict(row) for row in table.gains(settings, sheets)] if table.gains else []
    if not results and not gained:
        return []
    if holds_only_results(table) and results:
        first, _ = next(iter(results.values()))
        rows = [first.keyed(row) for row in range(len(first.rows)) if not first.is_total(row)]
    else:
        rows = own_rows(table, sheets)
    for row in rows:
        key = tuple(row[column.name] for column in table.keys)
        row |= {c: sheet.value(read, sheet.index[key]) for c, (sheet, read) in results.items() if key in sheet.index}
    # A row that was typed ahead of its time would be compounded with the one that is gained.
    taken = [[row[column.name] for column in table.keys] for row in gained]
    return [row for row in rows if [row[column.name] for column in table.keys] not in taken] + gained


def own_rows(table: Input, sheets: Sheets) -> list[Row]:
    """Returns the rows that a filing supplied for a table."""
    if (own := sheets.get(table.name)) is None or own.origin != "supplied":
        return []
    added = {key.name: key.default for key in table.keys}  # An earlier release lacked some.
    return [added | {name: own.value(name, row) for name in own.headings} for row in own.body]


def write_rows(folder: Path, name: str, rows: Sequence[Row]) -> None:
    """Writes a table into a new filing's inputs/."""
    write_csv(folder / "inputs" / f"{name}.csv", rows[0], ([_as_text(row[head]) for head in rows[0]] for row in rows))


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else as_text(value) if isinstance(value, str) else plain(value, 0)


def holds_only_results(table: Input) -> bool:
    return all(column.name in table.current for column in table.columns)


def _is_derivable(filing: Filing, name: str) -> bool:
    """Tells whether the filing's other inputs would give a table that it supplies."""
    return (
        name in catalog.inputs() and Contents(filing.settings, filing.inputs.keys() - {name}).choose(name) is not None
    )


def awaited(filing: Filing, sheets: Sheets) -> Iterator[str]:
    """Yields each file, key and row that next year must wait for, which includes this year's optional extracts."""
    extracts = {table.source for table in catalog.tables().values() if isinstance(table, Records)}
    yearly = extracts | {name for name, table in catalog.inputs().items() if not table.carried}
    yield from (f"inputs/{name}" for name in filing.inputs if name in yearly and not _is_derivable(filing, name))
    for key, value in values_of(filing.settings):
        if key.declared.next_year is NextYear.AWAIT and not (
            key.declared.fed_by and filing.has_section(key.declared.fed_by)
        ):
            yield key.dotted
        elif key.declared.next_year is NextYear.REVIEW_AND_EXTEND and isinstance(value, dict) and value:
            yield f"{key.dotted}.{int(max(value)) + 1}"
    for name, table in catalog.inputs().items():
        if table.awaits and (row := table.awaits(filing.settings, sheets)):
            yield awaited_row(name, row)
