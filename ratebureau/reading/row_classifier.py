"""Sorts a table's rows into the sound, the faulty, and those that are not data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.batches import NO_FINDINGS, Batch, completed, listed, once_for_a_column, parsed, too_many_faults
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.headers import Row, is_rule
from ratebureau.reading.non_data_rows import NonDataRows
from ratebureau.reading.parts import BATCH_ROWS, Part, cells_of, is_filled, rows_of
from ratebureau.reading.source import ROW, Cells
from ratebureau.reading.splitting import TRUNCATED
from ratebureau.reading.units import is_units_row
from ratebureau.reading.values import UNSAVED_CELL, read_column
from ratebureau.storage.store import findings_frame

_ROWS_IN_PYTHON = 5_000  # At a time.


def sound_rows(part: Part, rows: Sequence[Row]) -> list[int]:
    """Returns the numbers of the rows that would be data if they stood under the header."""
    needed = sum(column.name in part.header.names for column in part.source.required)
    rows = [
        row for row in rows if sum(map(bool, row[1])) >= needed and not is_units_row(row[1]) and not is_rule(row[1])
    ]
    if not rows:
        return []
    cells = _with_given(part, cells_of(part.header, rows))
    conventions = Conventions(replace(part, cells=lambda: iter([cells])))
    conventions.day_zero = conventions.day_zero or 1900
    try:
        _, findings = parsed(cells.frame, conventions, False)
    except FilingError:  # Only a cell that reads as a value can be in doubt.
        return [number for number, _ in rows]
    return [number for number, _ in rows if number not in findings["row"]]


def _with_given(part: Part, cells: Cells) -> Cells:
    """Adds the columns that folders such as year=2025 give, or fills in their blanks."""

    def filled(name: str, text: str) -> pl.Expr:
        if name not in cells.frame:
            return pl.lit(text)
        own = pl.col(name).cast(pl.String)
        return pl.when(own.str.strip_chars() != "").then(own).otherwise(pl.lit(text))

    given = {name: filled(name, text) for name, text in part.header.given.items()}
    return replace(cells, frame=cells.frame.with_columns(**given)) if given else cells


def disagreeing_folders(conventions: Conventions, rows: pl.DataFrame) -> Iterator[Finding]:
    """Yields an error for each folder such as carrier=90010 whose value some of the file's own rows don't have."""
    header, source = conventions.part.header, conventions.source
    for column in (
        column for column in source.columns if column.name in header.names and header.given.get(column.name)
    ):
        text = header.given[column.name]
        values, _ = read_column(pl.Series([text]), column, conventions)
        if (others := rows.filter(pl.col(column.name).ne_missing(values[0]))).height:
            message = f"The file is in a folder that gives {column.name} as {text}, and its own rows say otherwise."
            place = {"row": others[ROW][0], "column": column.name, "value": str(others[column.name][0])}
            yield source.finding("error", "folder disagrees", message, "Move the file, or correct its rows.", **place)


@dataclass
class RowClassifier:
    """Reads a table's cells as values, and keeps count of its sound, faulty and other rows."""

    conventions: Conventions
    allow_total: bool
    rows: int = 0  # Of data, sound or faulty.
    faulty: int = 0
    others: int = 0
    cut: list[Finding] = field(default_factory=list)  # Of a last row that is not whole.

    def __post_init__(self) -> None:
        self.part, self.source = self.conventions.part, self.conventions.source
        self.non_data = NonDataRows(self.part, self.allow_total)

    def batches(self, cells: Cells) -> Iterator[tuple[Batch, pl.DataFrame]]:
        """Yields batches of values, each with the cells that it was read from."""
        frame, file = cells.frame, self.source.file
        if frame.to_series().has_nulls():
            frame = frame.filter(is_filled(frame))
        for own in frame.iter_slices(BATCH_ROWS):
            texts = _with_given(self.part, Cells(own)).frame
            table, findings = parsed(texts, self.conventions, self.allow_total)
            if cells.findings or findings.height:
                findings = pl.concat([findings_frame(cells.findings), findings])
                yield self._classified(own, table.filter(own.select(is_filled(own)).to_series()), findings), texts
            else:
                self.rows += table.height
                yield Batch(table, table.clear(), NO_FINDINGS, table.height, file=file), texts

    def _classified(self, cells: pl.DataFrame, table: pl.DataFrame, findings: pl.DataFrame) -> Batch:
        """Makes a batch of rows that have findings, leaving out those that turn out not to be data."""
        is_faulty = pl.col(ROW).is_in(findings.filter(severity="error")["row"].implode())
        suspects = table.with_row_index("position").filter(is_faulty)
        self.faulty += suspects.height
        doubtful = suspects.filter(~self._is_surely_data())
        taken: list[int] = []
        for number, some in enumerate(doubtful.iter_slices(_ROWS_IN_PYTHON)):
            self._keep_to_limits(findings, doubtful.height - number * _ROWS_IN_PYTHON, some["position"][0] - len(taken))
            texts = rows_of(cells.filter(pl.col(ROW).is_in(some[ROW].implode())))
            for (row, own), values in zip(texts, some.drop(ROW).iter_rows(named=True), strict=True):
                if self.non_data.add_if_not_data(row, self.rows + values.pop("position") - len(taken), own, values):
                    taken.append(row)
                    self.faulty, self.others = self.faulty - 1, self.others + 1
        table = table.filter(~pl.col(ROW).is_in(taken))
        findings = findings.filter(pl.col("row").is_in(table[ROW].implode()))
        self._keep_to_limits(findings, 0, table.height)
        if (unsaved := findings.filter(value=UNSAVED_CELL).sort("row")).height:
            first = listed(unsaved.head(1))[0]
            more = f" So do {unsaved.height - 1:,} more." * (unsaved.height > 1)
            raise self.source.refusal(
                "unsaved formulas", first.message + more, first.advice, row=first.row, column=first.column
            )
        for cut in listed(findings.filter(edit=TRUNCATED)):
            self.cut.append(cut)
            table, findings = table.filter(pl.col(ROW) != cut.row), findings.filter(pl.col("row") != cut.row)
        self.rows += table.height
        findings = once_for_a_column(completed(self.source, findings, table), table)
        return Batch(table.filter(~is_faulty), table.filter(is_faulty), findings, table.height, file=self.source.file)

    def _is_surely_data(self) -> pl.Expr:
        """Tests whether each row has all its keys, a year or a date among them, and another figure."""
        figures = [c for c in self.source.required if c.kind.numeric or c.kind.type == "date"]
        keys = [pl.col(c.name).is_not_null() for c in self.source.required if not c.kind.additive]
        count = pl.sum_horizontal(pl.lit(0), *(pl.col(c.name).is_not_null() for c in figures))
        return pl.all_horizontal(count > 1, *keys) & any(not column.kind.additive for column in figures)

    def _keep_to_limits(self, findings: pl.DataFrame, unclassified: int, rows: int) -> None:
        """Refuses a file with too many faulty rows, or too many that are not data."""
        if self.faulty - unclassified > self.source.most_faulty:
            raise too_many_faults(self.source, findings)
        if self.others > self.source.most_faulty + 2 * (self.rows + rows):
            message = f"Reading stopped at the limit of {self.source.most_faulty:,} rows that are not data."
            raise self.source.refusal("over a limit", message, "Check that it is the right file.")
