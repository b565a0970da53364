"""Checks a Total row against the rows that it sums, so that it is never counted as one of them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from ratebureau.exhibits.display import show
from ratebureau.findings import Finding
from ratebureau.reading.source import ROW, Source

_MOST_SLACK = 5.0


def total_findings(
    source: Source, total: Mapping[str, Any], body: pl.DataFrame, keys: Sequence[str], rows: int
) -> Iterator[Finding]:
    """A total that gives some keys is of the rows that share them."""
    body = body.filter(True, *(pl.col(key) == total[key] for key in keys if total[key] is not None))
    # Each row may have been rounded for display after the total was taken.
    slack = min(_MOST_SLACK, rows / 2)
    for column in source.columns:
        stated = total[column.name]
        if column.kind.additive and stated is not None:
            summed = float(body[column.name].sum())
            if abs(summed - stated) > (0 if column.kind.type == "integer" else slack):
                yield source.finding(
                    "error",
                    "wrong total",
                    f"The rows add up to {show(column.kind, summed)}, not to this total.",
                    "A row is missing or wrong, or the total is out of date. Correct it, or remove the total.",
                    row=total[ROW],
                    column=column.name,
                    value=show(column.kind, stated),
                )
