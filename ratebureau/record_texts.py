"""Numbers the texts of a filing's records: files, codes, and the prefixes of identifiers.

A text has one number in all tables, and keeps it from run to run, so that records can be matched and grouped by
numbers alone. The numbers follow the order of arrival, so nothing may be sorted by them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Lock

import polars as pl
from duckdb import DuckDBPyConnection

TEXTS = "record_texts"


@dataclass
class RecordTexts:
    """The table `record_texts`, in memory. A kind is a column's name. Lanes share it."""

    _numbers: dict[str, dict[str, int]] | None = None
    _unsaved: list[tuple[str, int, str]] = field(default_factory=list)
    _lock: Lock = field(default_factory=Lock)

    def numbers(self, db: DuckDBPyConnection, kind: str, texts: Sequence[str]) -> list[int]:
        """They count from 1."""
        with self._lock:
            known = self._known(db, kind)
            for text in (text for text in texts if text not in known):
                known[text] = len(known) + 1
                self._unsaved.append((kind, len(known), text))
            return [known[text] for text in texts]

    def save(self, db: DuckDBPyConnection) -> None:
        with self._lock:
            if self._unsaved:
                rows = pl.DataFrame(self._unsaved, ["kind", "number", "text"], orient="row")
                db.from_arrow(rows.to_arrow()).insert_into(TEXTS)
                self._unsaved.clear()

    def of(self, db: DuckDBPyConnection, kind: str) -> list[str]:
        """In the order of their numbers."""
        with self._lock:
            return list(self._known(db, kind))

    def would_pass(self, db: DuckDBPyConnection, kind: str, texts: Sequence[str], most: int) -> bool:
        with self._lock:
            known = self._known(db, kind)
            return len(known) + sum(text not in known for text in texts) > most

    def _known(self, db: DuckDBPyConnection, kind: str) -> dict[str, int]:
        if self._numbers is None:
            self._numbers = {}
            for own, number, text in db.execute(f"select kind, number, text from {TEXTS} order by number").fetchall():
                self._numbers.setdefault(own, {})[text] = number
        return self._numbers.setdefault(kind, {})
