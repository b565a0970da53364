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
    _lock: Lock = field(default_factory=Lock)

    def numbers(self, db: DuckDBPyConnection, kind: str, texts: Sequence[str]) -> list[int]:
        """They count from 1. A new text is stored at once."""
        with self._lock:
            known = self._known(db, kind)
            if new := [text for text in dict.fromkeys(texts) if text not in known]:
                numbers = range(len(known) + 1, len(known) + len(new) + 1)
                rows = pl.DataFrame({"kind": kind, "number": numbers, "text": new}).to_arrow()
                db.from_arrow(rows).insert_into(TEXTS)
                known.update(zip(new, numbers, strict=True))
            return [known[text] for text in texts]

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
