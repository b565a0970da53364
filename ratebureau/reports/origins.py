"""Says where an input came from: a file's row, a key of filing.toml, or the records of an extract."""

import shlex

from ratebureau.exhibits.terms import Cell
from ratebureau.exhibits.wording import listed
from ratebureau.filing.loading import FILE
from ratebureau.output.results import Results
from ratebureau.printing import counted


def origin(results: Results, cell: Cell) -> str:
    """Says which file, setting or extract an input came from."""
    sheet = results.sheets[cell.table]
    if sheet.origin == "supplied":
        file, row = sheet.places[cell.row]
        return f"{file}, row {row}, column {cell.column}"
    if sheet.origin == "summed":
        return _extracts(results, cell) or f"the records, summed by sql/{sheet.query}.sql"
    key = sheet.setting_keys[cell.column][cell.row] if sheet.origin == "assumed" else ""
    if key in results.manifest.get("defaults", ()):
        is_blank = sheet.value(cell.column, cell.row) is None
        return f"{'nowhere' if is_blank else 'the default'}, as {FILE} doesn't give {key}"
    is_set = any(override.partition("=")[0].strip() == key for override in results.manifest["what_if"])
    return f"{'--set' if is_set else FILE}: {key}" if key else FILE


def listing_command(results: Results, cell: Cell) -> str:
    """Returns the command that lists the records behind a sum."""
    row = results.sheets[cell.table].row_name(cell.row)
    return shlex.join(
        ["ratebureau", "explain", "FILING", cell.table, cell.column, *["--row", row] * bool(row), "--records"]
    )


def _extracts(results: Results, cell: Cell) -> str:
    """Names each extract behind a sum, with its size and columns. A file's own name may be a carrier's."""
    keys, parts = set(results.sheets[cell.table].rows[cell.row]), []
    for table, columns in results.manifest.get("summed_from", {}).get(cell.table, {}).get(cell.column, {}).items():
        # A row that is for one measure is summed from that column alone.
        own, facts = [column for column in columns if column in keys] or columns, results.facts.get(table, {})
        size = f" ({counted(facts['files'], 'file')}, {counted(facts['rows_read'], 'row')})" if "files" in facts else ""
        parts.append(f"inputs/{table.removeprefix('raw_')}{size}, column{'s' * (len(own) > 1)} {listed(own)}")
    return "; ".join(parts)
