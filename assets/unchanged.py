"""The rule that says when a table need not be worked out again: nothing that it reads has changed.

A what-if in memory (calculation.py) compares these values. A rerun (pipelines/build/reuse.py) compares their hashes.
"""

from ratebureau.exhibits.formulas import columns_read
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Query, Table
from ratebureau.filing.settings import Settings


def content(sheet: Sheet | None) -> object:
    """Returns all of a sheet that another table could read."""
    return sheet and (sheet.origin, sheet.rows, sheet.values)


def is_same(one: Sheet | None, other: Sheet | None) -> bool:
    """Tells whether two sheets hold the same rows and values."""
    return one is other or content(one) == content(other)


def content_read(reader: Table, sheet: Sheet | None) -> object:
    """Returns the part of a sheet that `reader` depends on.

    An exhibit depends only on the columns that its formulas name, unless it takes its rows from the sheet.
    """
    if sheet and isinstance(reader, Exhibit) and not (reader.rows and sheet.name in reader.rows.tables):
        named = columns_read(reader).get(sheet.name)
        if named is not None:
            return sheet.origin, sheet.rows, {column: sheet.values.get(column) for column in named}
    return content(sheet)


def settings_read(table: Query, settings: Settings) -> object:
    """Returns the values in filing.toml that a table from records depends on, apart from those in tables it reads.

    Any query may name a threshold under [quality], so those always count. Accepting a warning changes no table.
    """
    return settings.quality.model_dump(exclude={"accepted"}), table.settings and table.settings(settings)
