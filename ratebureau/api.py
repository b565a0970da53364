"""For notebooks: run a filing, and read its tables. Imports wait, as the command line loads this too."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ratebureau.findings import FilingError, suggest

if TYPE_CHECKING:
    from datetime import date

    import polars as pl
    from duckdb import DuckDBPyConnection


def run(
    filing: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    what_if: Mapping[str, float | str | bool | date] | None = None,
    memory_limit: str | None = None,
) -> Path:
    """Builds a filing as `ratebureau run` does, and returns its output folder.

    Raises FilingError, with every fault, if nothing could be published.
    """
    output = Path(out or Path(filing) / "output").absolute()
    options = [f"--set={key}={_as_toml(value)}" for key, value in (what_if or {}).items()]
    options += [f"--memory-limit={memory_limit}"] * bool(memory_limit)
    # A process of its own keeps Dagster's signal handlers and DuckDB's memory out of the notebook.
    command = [sys.executable, "-P", "-X", "utf8", "-m", "pipelines", "run", f"--out={output}", *options]
    done = subprocess.run([*command, str(Path(filing).absolute())], capture_output=True, encoding="utf-8")
    if done.returncode:
        lines = [line.removeprefix("Error: ") for line in done.stderr.splitlines() if not line.startswith("[")]
        raise FilingError(*lines or ["The run was stopped."])
    return output


def tables(output: str | os.PathLike[str]) -> list[str]:
    """The names of the tables in a filing that has been run, or in an output folder."""
    with _database(output) as db:
        return _names(db)


def read_table(output: str | os.PathLike[str], name: str) -> pl.DataFrame:
    """One table, whole, from a filing that has been run or from an output folder."""
    from ratebureau.database import quoted

    with _database(output) as db:
        if name not in (names := _names(db)):
            raise FilingError(f"This filing has no table called {name}. {suggest(name, names)}")
        frame: pl.DataFrame = db.table(quoted(name)).pl()
    return frame


@contextmanager
def _database(path: str | os.PathLike[str]) -> Iterator[DuckDBPyConnection]:
    from ratebureau.database import read_only
    from ratebureau.output.finished import open_output
    from ratebureau.output.results import DATABASE

    with closing(read_only(open_output(Path(path))[0] / DATABASE)) as db:
        yield db


def _names(db: DuckDBPyConnection) -> list[str]:
    return [name for (name,) in db.sql("show tables").fetchall()]


def _as_toml(value: float | str | bool | date) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
