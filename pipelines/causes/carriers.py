"""Finds the carriers whose policy year calls moved the indication most. Only the printed summary names them."""

from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import duckdb
import polars as pl

from assets import catalog
from assets.trials import FIGURE, TABLE, Trials, is_from_the_call
from pipelines.causes.sides import Side
from ratebureau.bundled import query
from ratebureau.exhibits.display import to_places
from ratebureau.exhibits.frames import plain_rows
from ratebureau.exhibits.sheet import Sheet, in_order
from ratebureau.exhibits.tables import Summary
from ratebureau.output.results import DATABASE
from ratebureau.storage.database import read_only

_CALL = "limited_call"
_MOST_TRIED, _MOST_NAMED = 8, 5


def moving_carriers(a: Side, b: Side, outputs: tuple[Path, Path]) -> dict[str, Decimal]:
    """Returns the change from A to B in each carrier's effect on the indication, largest first."""
    if not all(is_from_the_call(side.sheets) for side in (a, b)):
        return {}
    calls = [_call(output) for output in outputs]
    candidates = _candidates(*calls)
    old, new = (dict(_effects(side, call, candidates)) for side, call in zip((a, b), calls, strict=True))
    moves = {
        carrier: to_places(new[carrier] - old[carrier], 4) for carrier in candidates if carrier in old.keys() & new
    }
    return dict(sorted(((c, move) for c, move in moves.items() if move), key=lambda pair: -abs(pair[1]))[:_MOST_NAMED])


def _call(output: Path) -> pl.DataFrame:
    with closing(read_only(output / DATABASE)) as db:
        frame: pl.DataFrame = db.table(_CALL).pl()
    return frame


def _candidates(before: pl.DataFrame, after: pl.DataFrame) -> list[str]:
    """Picks the carriers to try: of those whose amounts differ, the ones whose market shares moved most."""
    cell, amount = ["measure", "policy_year", "age"], pl.col("amount").cast(pl.Float64)
    both = pl.concat([before.with_columns(side=-1), after.with_columns(side=1)], how="vertical_relaxed")
    moved = both.group_by("carrier", *cell).agg(move=(amount * pl.col("side")).sum(), rows=pl.col("side").sum())
    changed = moved.filter((pl.col("move") != 0) | (pl.col("rows") != 0))["carrier"].unique()
    share = (amount / amount.abs().sum().over("side", *cell)).fill_nan(0) * pl.col("side")
    newest = both.with_columns(share=share).filter(pl.col("age") == pl.col("age").max().over("side", *cell[:2]))
    shifts = newest.group_by("carrier", *cell[:2]).agg(pl.col("share").sum().abs())
    sizes = dict(shifts.group_by("carrier").agg(pl.col("share").sum()).rows())
    return sorted(changed, key=lambda carrier: (-sizes.get(carrier, 0), carrier))[:_MOST_TRIED]


def _effects(side: Side, call: pl.DataFrame, carriers: list[str]) -> Iterator[tuple[str, float]]:
    """Yields how far the indication moves when each carrier's call is left out."""
    trials = Trials(side.settings, side.sheets, TABLE)
    for carrier in carriers:
        others = call.filter(pl.col("carrier") != carrier)
        if others.height and (without := trials.figure(FIGURE, {}, dict(_summed(others, side)))):
            yield carrier, side.sheets[TABLE].value(FIGURE) - without


def _summed(call: pl.DataFrame, side: Side) -> Iterator[tuple[str, Sheet]]:
    """Sums a call by the summaries' own queries, without the last statement, which reconciles the totals."""
    with closing(duckdb.connect()) as db:
        db.register(_CALL, call.to_arrow())
        for name, table in catalog.derivations().items():
            if isinstance(table, Summary) and name in side.sheets and list(table.needs) == [_CALL]:
                for statement in db.extract_statements(query(table.sql))[:-1]:
                    db.execute(statement.query)
                yield (
                    name,
                    table.sheet("summed", table.columns, in_order(table.keys, plain_rows(db.table(name).pl()))),
                )
