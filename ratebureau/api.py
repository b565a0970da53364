"""The functions that notebooks call. This is the one module of the package that imports from `pipelines`.

Each imports what it needs when it is called, as the command line loads this module too.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ratebureau.findings import FilingError, suggest

if TYPE_CHECKING:
    import polars as pl
    from duckdb import DuckDBPyConnection

    from pipelines.model import Model


def run(
    filing: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    what_if: Mapping[str, object] | None = None,
    memory_limit: str | None = None,
) -> Path:
    """Builds a filing as `ratebureau run` does, and returns its output folder.

    Raises FilingError, with every fault, if nothing could be published.
    """
    from pipelines.child_process import run_apart
    from ratebureau.filing.loading import as_overrides

    output = Path(out or Path(filing) / "output").absolute()
    run_apart(Path(filing).absolute(), output, as_overrides(what_if or {}), memory_limit)
    return output


def load(filing: str | os.PathLike[str]) -> Model:
    """Loads a filing that has been run, or an output folder, into memory.

    Raises FilingError if the filing's inputs have changed since its run.
    """
    from pipelines.model import Model

    return Model.load(Path(filing))


def tables(output: str | os.PathLike[str]) -> list[str]:
    """Lists the tables in a filing that has been run, or in an output folder."""
    with _database(output) as db:
        return _names(db)


def read_table(output: str | os.PathLike[str], name: str) -> pl.DataFrame:
    """Reads one whole table from a filing that has been run, or from an output folder."""
    from ratebureau.storage.database import as_frame, quoted

    with _database(output) as db:
        if name not in (names := _names(db)):
            raise FilingError(f"This filing has no table called {name}. {suggest(name, names)}")
        return as_frame(db.table(quoted(name)))


@contextmanager
def _database(path: str | os.PathLike[str]) -> Iterator[DuckDBPyConnection]:
    """Opens the database of a filing or of an output folder, for reading."""
    from ratebureau.output.finished import find_output
    from ratebureau.output.results import DATABASE
    from ratebureau.storage.database import read_only

    with closing(read_only(find_output(Path(path)) / DATABASE)) as db:
        yield db


def _names(db: DuckDBPyConnection) -> list[str]:
    """Lists the tables that users may query."""
    names = [name for (name,) in db.sql("show tables").fetchall()]
    # Some outputs of format 2 keep their records in packed tables, behind views of the documented names.
    packed = {"record_texts", *(view + ending for view in names for ending in ("_stored", "_codes", "_keyed"))}
    return [name for name in names if name not in packed]
