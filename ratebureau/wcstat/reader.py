"""Reads a WCSTAT file into rows of one wide table, and checks its file totals."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from ratebureau.exhibits.frames import data_type
from ratebureau.findings import FilingError, Finding
from ratebureau.reading.reader import Batch, completed
from ratebureau.reading.source import ROW, Source
from ratebureau.store import findings_frame
from ratebureau.wcstat.fields import Fields, is_blank, what_it_takes
from ratebureau.wcstat.layout import (
    FIELDS,
    FILE_TOTAL,
    HEADER,
    LINK,
    MAY_BE_BLANK,
    RECORD_TYPES,
    UNIT_TOTAL,
    Layout,
)
from ratebureau.wcstat.lines import LINE, numbered_lines

_FIELDS = {column.name: column for column in FIELDS}
_EMPTY = pl.DataFrame(schema={ROW: pl.Int64, **{column.name: data_type(column.kind) for column in FIELDS}})
_TRANSMITTAL = "$!+"
_ASK_AGAIN = "Ask for the file again, or copy it again."


def read_wcstat(source: Source, layout: Layout, state: int) -> Iterator[Batch]:
    """Another state's records land too, as a correction may move a policy. Faults in them are passed over."""
    totals = _FileTotals(source)
    try:
        for lines in numbered_lines(source):
            batch = _batch(source, lines, layout, state)
            totals.add(pl.concat([batch.sound, batch.faulty]).select(ROW, "record_type", "record_count", "unit_count"))
            yield batch
    except OSError as error:
        raise source.refusal("unreadable file", f"The file can't be read: {error.strerror}.", _ASK_AGAIN) from None
    totals.finish()


def _batch(source: Source, lines: pl.DataFrame, layout: Layout, state: int) -> Batch:
    start, end = layout[LINK]["record_type"]
    kind = pl.col(LINE).str.slice(start - 1, end - start + 1)
    lines = lines.with_columns(
        kind=pl.when(pl.col(LINE).str.starts_with(_TRANSMITTAL)).then(pl.lit("")).otherwise(kind)
    )
    is_known = pl.col("kind").is_in([str(known) for known in RECORD_TYPES])
    if (unknown := lines.filter(~is_known & ~pl.col(LINE).str.starts_with(_TRANSMITTAL))).height:
        advice = f"Position {start} takes a record type, 1 to 7 or 9. Check that the file is WCSTAT, and whole."
        place = {"row": unknown[ROW][0], "column": "record_type", "value": unknown["kind"][0]}
        raise source.refusal("unreadable file", "This is not a WCSTAT record.", advice, **place)
    parts, faults = [_EMPTY, lines.filter(~is_known).select(ROW)], [findings_frame([])]
    for (record_type,), own in lines.filter(is_known).partition_by("kind", as_dict=True).items():
        values, unread = _records(source, own, layout, int(record_type))
        parts.append(values)
        faults += unread
    table, findings = pl.concat(parts, how="diagonal"), pl.concat(faults, how="diagonal")
    if findings.height:
        findings = findings.filter(~pl.col("row").is_in(table.filter(pl.col("state") != state)[ROW].implode()))
    if findings.is_empty():
        return Batch(table, table.clear(), findings, lines.height)
    is_faulty = pl.col(ROW).is_in(findings["row"].implode())
    return Batch(table.filter(~is_faulty), table.filter(is_faulty), completed(source, findings, table), lines.height)


def _records(
    source: Source, lines: pl.DataFrame, layout: Layout, record_type: int
) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    link = {"record_type": layout[LINK]["record_type"]} if record_type == FILE_TOTAL else layout[LINK]
    places = {**link, **layout.get(record_type, {})}
    fields = Fields(lines[LINE], max(end for _, end in places.values()), source.this_year)
    values = pl.DataFrame({ROW: lines[ROW], **{n: pl.Series(fields.read(_FIELDS[n], *at)) for n, at in places.items()}})
    faults = []
    for name, (start, end) in places.items():
        is_optional = name in MAY_BE_BLANK or (record_type == UNIT_TOTAL and name not in link)
        if values[name].has_nulls() and not (is_optional and fields.is_unused(start, end)):
            unread = pl.DataFrame({"row": lines[ROW], "value": fields.text(start, end)}).filter(values[name].is_null())
            blank = is_blank(pl.col("value"), _FIELDS[name])
            faults.append(
                (unread.filter(~blank) if is_optional else unread).with_columns(
                    severity=pl.lit("error"),
                    edit=pl.lit("unreadable value"),
                    column=pl.lit(name),
                    message=pl.when(blank)
                    .then(pl.lit("The field is blank."))
                    .otherwise(pl.lit("The field can't be read.")),
                    advice=pl.lit(what_it_takes(_FIELDS[name], start, end)),
                )
            )
    return values, faults


@dataclass
class _FileTotals:
    """A file may hold several submissions, each ended by its own total."""

    source: Source
    records: int = 0
    units: int = 0
    last_row: int | None = None
    faults: list[Finding] = field(default_factory=list)

    def add(self, rows: pl.DataFrame) -> None:
        for total in rows.filter(record_type=FILE_TOTAL).sort(ROW).iter_rows(named=True):
            self._count(rows.filter(pl.col(ROW) < total[ROW]))
            rows, self.last_row = rows.filter(pl.col(ROW) > total[ROW]), total[ROW]
            for name, counted, what in (
                ("record_count", self.records, "records"),
                ("unit_count", self.units, "units"),
            ):
                if total[name] != counted:
                    message = f"The file total doesn't match the {counted:,} {what} before it."
                    place = {"row": total[ROW], "column": name, "value": str(total[name])}
                    self.faults.append(self.source.finding("error", "wrong file total", message, _ASK_AGAIN, **place))
            self.records = self.units = 0
        self._count(rows)

    def finish(self) -> None:
        if self.records or self.last_row is None:
            message = "The file doesn't end with its total record (type 9), so it may have been cut short."
            self.faults.append(self.source.finding("error", "truncated file", message, _ASK_AGAIN, row=self.last_row))
        if self.faults:
            raise FilingError(*self.faults)

    def _count(self, rows: pl.DataFrame) -> None:
        self.records += rows.height
        self.units += int((rows["record_type"] == HEADER).sum())
        if rows.height:
            self.last_row = rows.select(pl.col(ROW).max()).item()
