"""Opens a filing's DuckDB file."""

from pathlib import Path

import duckdb
import polars as pl
from pydantic import ByteSize, TypeAdapter, ValidationError

from ratebureau.findings import FilingError

USUAL_MEMORY = "3GB"  # Beyond its share of this, DuckDB works on disk.

_OFFLINE = {"autoinstall_known_extensions": "false", "autoload_known_extensions": "false"}
_DUCKDB_SHARE = 0.65  # Of a memory limit. It doesn't count all that it uses, and extracts are read beside it.
_LEAST_MEMORY = 10**8


def quoted(name: str) -> str:
    """Quotes the name of a table or a column for SQL."""
    return '"' + name.replace('"', '""') + '"'


def as_frame(rows: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    """Fetches rows as a Polars frame, with each enum as plain text."""
    frame: pl.DataFrame = rows.pl()
    return frame.cast({name: pl.String for name, kind in frame.schema.items() if kind in (pl.Enum, pl.Categorical)})


def connect(path: Path, memory_limit: str | None = None) -> duckdb.DuckDBPyConnection:
    """Opens a database to build in. It stays offline, and older SQL clients can read it."""
    config = _OFFLINE | {
        # Users' SQL clients lag behind DuckDB's releases.
        "storage_compatibility_version": "v1.2.0",
        "preserve_insertion_order": "false",
        "checkpoint_threshold": "1TB",
        "fsync_mode": "none",  # Publishing syncs the finished file.
        "memory_limit": f"{int(_in_bytes(memory_limit or USUAL_MEMORY) * _DUCKDB_SHARE)}B",
    }
    db = duckdb.connect(path, config={**config})
    db.execute("set enable_progress_bar = false")
    # Text then reaches Polars with no copy.
    db.execute("set arrow_output_version = '1.4'; set produce_arrow_string_view = true")
    # Trying these takes a third of the time to store a table. As config, the setting has no effect.
    db.execute("set disabled_compression_methods = 'fsst, rle, zstd, alp, alprd, roaring'")
    # It would copy all the records, and spill them, to spare a second scan.
    if db.execute("from duckdb_optimizers() where name = 'common_subplan'").fetchall():
        db.execute("set disabled_optimizers = 'common_subplan'")
    return db


def _in_bytes(size: str) -> int:
    try:
        given = int(TypeAdapter(ByteSize).validate_python(size))
    except ValidationError:
        given = 0
    if given < _LEAST_MEMORY:
        raise FilingError(f"The memory limit '{size}' is not a size of 100MB or more, such as 2GB.")
    return given


def read_only(path: Path) -> duckdb.DuckDBPyConnection:
    """Opens a finished database for reading.

    It is attached to a connection of its own, as DuckDB would otherwise hand back a replaced file that is still open.
    """
    db = duckdb.connect(config={**_OFFLINE})
    try:
        db.execute("attach '" + str(path).replace("'", "''") + "' as filing (read_only); use filing")
    except duckdb.Error as error:
        db.close()
        reason = str(error).splitlines()[0]
        raise FilingError(f"{path} can't be opened. Close any program that may write to it. ({reason})") from None
    return db
