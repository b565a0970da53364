"""The one reader of tables and extracts: CSV, spreadsheet or Parquet, a batch of rows at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.delimited import delimited_cells
from ratebureau.reading.labels import is_total
from ratebureau.reading.parquet import parquet_cells
from ratebureau.reading.source import ROW, Cells, Source
from ratebureau.reading.totals import total_findings
from ratebureau.reading.values import read_column
from ratebureau.reading.workbooks import workbook_cells
from ratebureau.store import FINDING_SCHEMA, findings_frame

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LONGEST_QUOTE = 80


@dataclass(frozen=True)
class Batch:
    """Each frame has the source's columns, and ROW. Blank rows and totals are in neither."""

    sound: pl.DataFrame
    faulty: pl.DataFrame  # With whatever could be read of them.
    findings: pl.DataFrame
    rows_read: int
    headings: Sequence[str] = ()


def read_batches(source: Source, keys: Sequence[str] | None = None, total_rows: bool = False) -> Iterator[Batch]:
    """`keys` are a small table's, by which its subtotals are checked. An extract has none.

    A fault of one row comes as a finding, and a fault of the whole file is raised.
    """
    cells_of = partial(_cells, source, is_extract=keys is None)
    conventions = Conventions(source, cells_of)
    amounts = [column.name for column in source.columns if column.kind.additive]
    totals: list[dict[str, Any]] = []
    body: list[pl.DataFrame] = []
    rows, is_sound = 0, True
    for cells in cells_of():
        batch, found = _batch(source, cells, conventions, total_rows)
        totals += found
        body.append(batch.sound if keys is not None else batch.sound.select(amounts).sum())
        rows, is_sound = rows + batch.rows_read, is_sound and batch.faulty.is_empty()
        yield replace(batch, headings=cells.headings)
    wrong = [f for total in totals for f in total_findings(source, total, pl.concat(body), keys or (), rows)]
    if wrong and is_sound:
        raise FilingError(*wrong)


def _cells(source: Source, is_extract: bool) -> Iterator[Cells]:
    try:
        with source.path.open("rb") as file:
            mark = file.read(4)
        if mark in _WORKBOOK_MARKS:
            yield from workbook_cells(source)
        elif mark == b"PAR1":
            yield from parquet_cells(source)
        else:
            yield from delimited_cells(source, warn_of_open_end=is_extract)
    except OSError as error:
        advice = "Close any program that is writing it, and check that you may read it."
        raise source.refusal("unreadable file", f"The file can't be read: {error.strerror}.", advice) from None


def _batch(
    source: Source, cells: Cells, conventions: Conventions, total_rows: bool
) -> tuple[Batch, list[dict[str, Any]]]:
    frame = cells.frame
    values, faults = [frame[ROW]], [findings_frame(cells.findings)]
    for column in source.columns:
        texts = frame[column.name] if column.name in frame else pl.repeat("", frame.height, eager=True)
        read, unread = read_column(texts, column, conventions, cells.delimiter, total_rows)
        values.append(read.alias(column.name))
        if unread:
            reasons = [(text, fault.message, fault.advice) for text, fault in unread.items()]
            faults.append(
                pl.DataFrame({"row": frame[ROW], "value": texts.cast(pl.String).fill_null("")})
                .join(pl.DataFrame(reasons, ["value", "message", "advice"], orient="row"), on="value")
                .with_columns(severity=pl.lit("error"), edit=pl.lit("unreadable value"), column=pl.lit(column.name))
            )
    table = pl.DataFrame(values)
    findings = pl.concat([*faults, findings_frame(conventions.findings)], how="diagonal")
    conventions.findings.clear()
    if findings.is_empty():
        return Batch(table, table.clear(), findings, frame.height), []

    at_fault = findings.filter(severity="error")["row"].implode()
    blank, total = _blank_and_total_rows(frame.filter(pl.col(ROW).is_in(at_fault)), findings)
    findings = findings.filter(~pl.col("row").is_in([*blank, *total]).fill_null(False))
    rows = table.filter(~pl.col(ROW).is_in([*blank, *total]))
    is_faulty = pl.col(ROW).is_in(at_fault)
    batch = Batch(
        rows.filter(~is_faulty),
        rows.filter(is_faulty),
        completed(source, findings, table),
        frame.height - len(blank) - len(total),
    )
    return batch, table.filter(pl.col(ROW).is_in(total)).to_dicts()


def _blank_and_total_rows(suspects: pl.DataFrame, findings: pl.DataFrame) -> tuple[list[int], list[int]]:
    """A total row says so in its first cell, or in a cell that could not be read."""
    texts = pl.exclude(ROW).cast(pl.String).str.strip_chars().replace("", None)
    firsts = suspects.select(ROW, first=pl.coalesce(texts))
    words = pl.concat([firsts["first"], findings["value"]]).drop_nulls().unique()
    totals = [word for word in words.filter(words.str.contains("(?i)total")) if is_total(word)]
    rows = {
        *firsts.filter(pl.col("first").is_in(totals))[ROW],
        *findings.filter(pl.col("value").is_in(totals))["row"],
    }
    return firsts.filter(pl.col("first").is_null())[ROW].to_list(), sorted(rows)


def completed(source: Source, findings: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    carrier = next((name for name in table.columns if name.endswith("carrier")), None)
    carriers = table.select(row=ROW, carrier=pl.col(carrier) if carrier else pl.lit(""))
    return (
        findings.drop("carrier")
        .join(carriers, on="row", how="left")
        .with_columns(
            table=pl.lit(source.table),
            file=pl.lit(source.file),
            carrier=pl.col("carrier").fill_null(""),
            value=pl.col("value").str.head(_LONGEST_QUOTE),
        )
        .select(FINDING_SCHEMA.names())
    )


def listed(findings: pl.DataFrame) -> list[Finding]:
    return [Finding(**row) for row in findings.iter_rows(named=True)]
