"""Opens a filing's DuckDB file."""

from pathlib import Path

import duckdb

from ratebureau.findings import FilingError

_OFFLINE = {"autoinstall_known_extensions": "false", "autoload_known_extensions": "false"}


def quoted(name: str) -> str:
    """A table's or a column's name, for SQL."""
    return '"' + name.replace('"', '""') + '"'


def connect(path: Path, memory_limit: str | None = None) -> duckdb.DuckDBPyConnection:
    config = _OFFLINE | {
        # Users' SQL clients lag behind DuckDB's releases.
        "storage_compatibility_version": "v1.2.0",
        "preserve_insertion_order": "false",
        "checkpoint_threshold": "1TB",
        "disabled_compression_methods": "fsst",  # It takes a quarter of the time to land an extract.
    }
    db = duckdb.connect(path, config={**config})
    db.execute("set enable_progress_bar = false")
    if memory_limit:
        try:
            db.execute("set memory_limit = ?", [memory_limit])
        except duckdb.Error:
            db.close()
            raise FilingError(f"The memory limit '{memory_limit}' is not a size, such as 2GB or 500MB.") from None
    return db


def read_only(path: Path) -> duckdb.DuckDBPyConnection:
    """Attached to a database of its own, as DuckDB would hand back a replaced file that is still open."""
    db = duckdb.connect(config={**_OFFLINE})
    try:
        db.execute("attach '" + str(path).replace("'", "''") + "' as filing (read_only); use filing")
    except duckdb.Error as error:
        db.close()
        reason = str(error).splitlines()[0]
        raise FilingError(f"{path} can't be opened. Close any program that may write to it. ({reason})") from None
    return db
