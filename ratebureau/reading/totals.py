"""Checks each total and subtotal against the rows that it sums, so that it is never counted as one of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from ratebureau.columns import Column
from ratebureau.findings import Finding
from ratebureau.printing import show
from ratebureau.reading.source import Source, rows_are

_MOST_SLACK = 5.0
_MOST_WRONG = 20


@dataclass(frozen=True)
class Total:
    """Holds a row that gives a total or a subtotal."""

    row: int
    before: int  # How many rows of data precede it.
    values: Mapping[str, Any]  # Its amounts, and any keys that it gives.
    of: str | None  # What its label says that it is of. None where it has no label.


def total_findings(
    source: Source,
    totals: Sequence[Total],
    whole: Mapping[str, float],
    rows: int,
    body: Callable[[], pl.DataFrame],
    breaks: Sequence[int],
    powers: Mapping[str, int],
) -> Iterator[Finding]:
    """Yields an error for each wrong total, or else a note that the totals were left out.

    A total may be of the whole, of the rows between it and another total or a header, or of the rows with its keys.
    `body` reads the file again, so it is called only if a total is not that of the `whole`.
    """
    amounts = [column for column in source.columns if column.kind.additive]
    units = np.array([0 if c.kind.type == "integer" else 10.0 ** max(0, powers.get(c.name, 0)) for c in amounts])

    def fits(total: Total, sums: Any, count: Any) -> Any:
        # Each row may have been rounded for display after the total was taken.
        slack = np.minimum(_MOST_SLACK, np.asarray(count)[..., None] / 2) * units
        stated = np.array([total.values.get(column.name, np.nan) for column in amounts], float)
        return ~(np.abs(sums - stated) > slack)

    doubtful = [t for t in totals if not fits(t, np.array([whole[c.name] for c in amounts]), rows).all()]
    wrong: list[Finding] = []
    if doubtful:
        table = body()
        figures = table.select(pl.col(column.name).cast(pl.Float64).fill_null(0) for column in amounts).to_numpy()
        edges = np.unique([0, rows, *breaks, *(total.before for total in totals)])
        running = np.vstack([np.zeros(len(amounts)), figures.cumsum(axis=0, dtype=np.longdouble)])[edges]
    for total in doubtful:
        at = int(np.searchsorted(edges, total.before))
        near = max(0, at - 1) if at else min(1, len(edges) - 1)
        if any(
            (fits(total, sign * (running[at] - running[span]), abs(edges[span] - total.before))).all(axis=-1).any()
            for sign, span in ((1, slice(max(0, at - 1), at)), (1, slice(0, at)), (-1, slice(at + 1, None)))
        ):
            continue
        sums, count = (running[at] - running[near]) * (1 if at else -1), abs(edges[near] - total.before)
        if (own := _with_keys(table, total, amounts)) is not None:
            sums, count = figures[own].sum(axis=0), own.sum()
        elif total.before == rows and not total.of:
            sums, count = running[-1], rows
        wrong += [
            _wrong(source, total, column, float(summed))
            for column, summed, is_right in zip(amounts, sums, fits(total, sums, count), strict=True)
            if not is_right
        ]
        if len(wrong) >= _MOST_WRONG:
            break
    yield from wrong
    if totals and not wrong:
        checked = ", and agree with the rows" if len(totals) > 1 else ", and agrees with the rows"
        has_amounts = all(any(column.name in total.values for column in amounts) for total in totals)
        message = f"{rows_are([t.row for t in totals])} left out as a total{checked * has_amounts}."
        yield source.finding("note", "rows not read", message)


def _with_keys(table: pl.DataFrame, total: Total, amounts: Sequence[Column]) -> Any:
    """Marks the rows that share the keys that a total gives, in its own cells or in its label."""
    keys = [name for name in table.columns if name not in {column.name for column in amounts}]
    shared = [table[key] == total.values[key] for key in keys if key in total.values]
    for word in reversed([*total.of.split(), total.of] if total.of else []):
        same = (table[key].cast(pl.String).str.to_lowercase() == word.lower() for key in keys)
        if (found := next((own for own in same if own.any()), None)) is not None:
            shared.append(found)
            break
    return np.logical_and.reduce([own.fill_null(False).to_numpy() for own in shared]) if shared else None


def _wrong(source: Source, total: Total, column: Column, summed: float) -> Finding:
    stated = total.values[column.name]
    message = f"The rows add up to {show(column.kind, summed)}, not to this total."
    advice = "A row is missing or wrong, or the total is out of date. Correct it, or remove the total."
    if total.of is None:
        message = f"The row has amounts and nothing else, and is not the total of {show(column.kind, summed)}."
        advice = "Fill in its blank cells, or correct the total."
    place = {"row": total.row, "column": column.name, "value": show(column.kind, stated)}
    dollars = abs(summed - stated) if column.kind.style == "dollars" else None
    return source.finding("error", "wrong total", message, advice, dollars=dollars, **place)
