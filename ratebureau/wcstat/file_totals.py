"""Checks that a WCSTAT file is whole, by its total records."""

from dataclasses import dataclass, field

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.source import ASK_AGAIN, ROW, Source
from ratebureau.wcstat.layout import FILE_TOTAL, HEADER

WRONG_FILE_TOTAL = "wrong file total"
_MOST_FAULTS = 100


def truncated(source: Source, row: int | None) -> Finding:
    """Words the fault of a file that ends too soon."""
    message = "The file doesn't end with its total record (type 9), so it may have been cut short."
    return source.finding("error", "truncated file", message, ASK_AGAIN, row=row)


@dataclass
class FileTotals:
    """Counts a file's records and units. A file may hold several submissions, each ended by its own total."""

    source: Source
    records: int = 0  # Since the last total.
    units: int = 0
    last_row: int | None = None
    faults: list[Finding] = field(default_factory=list)

    def add(self, records: pl.DataFrame) -> None:
        """Counts the file's next records, and holds each total among them against the count."""
        ordered = records.select(ROW, "record_type", "record_count", "unit_count").sort(ROW)
        types, begun = ordered["record_type"], 0
        for at, row, _, count, units in ordered.with_row_index().filter(record_type=FILE_TOTAL).rows():
            self._count(types[begun:at])
            if count != self.records:
                self._fault(row, "record_count", count, f"{self.records:,} records")
            elif units != self.units:
                self._fault(row, "unit_count", units, f"{self.units:,} units")
            self.records, self.units, begun = 0, 0, at + 1
        self._count(types[begun:])
        self.last_row = ordered[ROW][-1]

    def finish(self) -> None:
        """Refuses the file if a total was wrong, or if it doesn't end with one."""
        if self.records or self.last_row is None:
            self.faults.append(truncated(self.source, self.last_row))
        if self.faults:
            raise FilingError(*self.faults)

    def _count(self, types: pl.Series) -> None:
        self.records += len(types)
        self.units += int((types == HEADER).sum())

    def _fault(self, row: int, column: str, stated: int | None, counted: str) -> None:
        if len(self.faults) >= _MOST_FAULTS:
            return
        verb = "can't be read, and should give" if stated is None else "doesn't match"
        message, value = f"The file total {verb} the {counted} before it.", "" if stated is None else str(stated)
        place = {"row": row, "column": column, "value": value}
        self.faults.append(self.source.finding("error", WRONG_FILE_TOTAL, message, ASK_AGAIN, **place))
