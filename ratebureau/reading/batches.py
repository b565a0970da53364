"""Turns a batch of cells into values, with a finding for each cell that gives none."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ratebureau.findings import FilingError, Finding
from ratebureau.reading.conventions import Conventions
from ratebureau.reading.source import ROW, Source, Unreadable
from ratebureau.reading.values import TooManyFaults, read_column
from ratebureau.storage.store import FINDING_SCHEMA, findings_frame

NO_FINDINGS = findings_frame([])
_LONGEST_QUOTE = 80
_UNREADABLE, _FEWEST_ALIKE = "unreadable value", 4


@dataclass(frozen=True)
class Batch:
    """Holds some rows of a file as values, the sound apart from the faulty.

    Both frames have ROW and the source's columns. Blank rows, totals and remarks are in neither.
    """

    sound: pl.DataFrame
    faulty: pl.DataFrame  # With whatever could be read of them.
    findings: pl.DataFrame
    rows_read: int
    headings: Sequence[str] = ()
    file: str = ""  # It may be a sheet or a file within the source.


def parsed(frame: pl.DataFrame, conventions: Conventions, allow_total: bool) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Reads cells into values, and returns them with a finding for each cell that can't be read."""
    source, values, faults = conventions.source, [frame[ROW]], []
    for column in source.columns:
        texts = frame[column.name] if column.name in frame else pl.Series([""])
        try:
            read, unread = read_column(texts, column, conventions, allow_total)
        except TooManyFaults as many:
            raise too_many_faults(source, _findings(frame[ROW], texts, column.name, many.args[0])) from None
        if len(texts) != frame.height:
            read, texts = (one.new_from_index(0, frame.height) for one in (read, texts))
        values.append(read.alias(column.name))
        faults += [_findings(frame[ROW], texts, column.name, unread)] if unread else []
    return pl.DataFrame(values), pl.concat([NO_FINDINGS, *faults], how="diagonal") if faults else NO_FINDINGS


def _findings(rows: pl.Series, texts: pl.Series, column: str, unread: dict[str, Unreadable]) -> pl.DataFrame:
    """Makes a finding for each row whose text is one of those that could not be read."""
    reasons = [(text, fault.message, fault.advice) for text, fault in unread.items()]
    return (
        pl.DataFrame({"row": rows, "value": texts.cast(pl.String).fill_null("")})
        .join(pl.DataFrame(reasons, ["value", "message", "advice"], orient="row"), on="value")
        .with_columns(severity=pl.lit("error"), edit=pl.lit(_UNREADABLE), column=pl.lit(column))
    )


def too_many_faults(source: Source, findings: pl.DataFrame) -> FilingError:
    """Makes the refusal of a file with too many faulty rows. It names the commonest fault's first row."""
    errors = findings.filter(severity="error").with_columns(count=pl.len().over("column", "message"))
    first = errors.sort("count", "row", descending=[True, False]).row(0, named=True)
    message = f"Reading stopped at the limit of {source.most_faulty:,} faulty rows. Most are like this one: "
    place = {"row": first["row"], "column": first["column"], "value": first["value"][:_LONGEST_QUOTE]}
    return source.refusal("too many faulty rows", message + first["message"], first["advice"], **place)


def completed(source: Source, findings: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """Fills in each finding's table and file, and the carrier of its row."""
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


def once_for_a_column(findings: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """Keeps one finding for a column whose cells nearly all fail alike, in the table or in one carrier's rows."""
    carrier = next((name for name in table.columns if name.endswith("carrier")), None)
    sizes = dict(table[carrier].fill_null("").value_counts().rows()) if carrier else {}
    of_a_carrier = pl.col("carrier").replace_strict(sizes, default=table.height, return_dtype=pl.Int64)
    alike = ["edit", "column", "message"]
    for group, rows in ((alike, pl.lit(table.height)), ([*alike, "carrier"], of_a_carrier)):
        count = pl.len().over(group)
        is_whole = (pl.col("edit") == _UNREADABLE) & (count >= _FEWEST_ALIKE) & (count >= 0.9 * rows)
        findings = findings.with_columns(
            message=pl.when(is_whole).then(pl.format("{} So it is in {} rows.", "message", count)).otherwise("message"),
            carrier=pl.when(is_whole & (pl.col("carrier").n_unique().over(group) > 1))
            .then(pl.lit(""))
            .otherwise("carrier"),
            is_kept=~is_whole | (pl.col("row") == pl.col("row").min().over(group)),
        )
        findings = findings.filter("is_kept").drop("is_kept")
    return findings


def listed(findings: pl.DataFrame) -> list[Finding]:
    """Turns a frame of findings into a list."""
    return [Finding(**row) for row in findings.iter_rows(named=True)]
