"""Finds what each carrier's change to its policy year call did to the indication. The names are confidential."""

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
from ratebureau.exhibits.frames import plain_rows
from ratebureau.exhibits.sheet import Sheet, Sheets, in_order
from ratebureau.exhibits.tables import Summary
from ratebureau.filing.settings import Settings
from ratebureau.output.results import DATABASE
from ratebureau.printing import to_places
from ratebureau.storage.database import read_only

_CALL = "limited_call"
_SUMMARIES = ("latest_totals", "matched_totals")
_CELL = ["measure", "policy_year", "age"]
_MOST_TRIED, _MOST_NAMED = 8, 5


def moving_carriers(a: Side, b: Side, outputs: tuple[Path, Path]) -> dict[str, Decimal]:
    """Returns each carrier's effect, largest first: B's indication, less the same with the carrier's figures of A.

    Only the valuations that both calls have are put back, so a new year's diagonal is no carrier's change.
    """
    if not all(is_from_the_call(side.sheets) for side in (a, b)):
        return {}
    return carrier_effects(stored_call(outputs[0]), stored_call(outputs[1]), b.settings, b.sheets)


def carrier_effects(
    before: pl.DataFrame, after: pl.DataFrame, settings: Settings, sheets: Sheets
) -> dict[str, Decimal]:
    """Returns the effects of the carriers that changed most between two calls. The sheets are those of the second."""
    changes = _changes(before, after)
    trials, now = Trials(settings, sheets, TABLE), sheets[TABLE].value(FIGURE)
    effects = {}
    for carrier in _largest(changes):
        own = changes.filter(pl.col("carrier") == carrier)
        put_back = pl.concat(
            [after.join(own, on=["carrier", *_CELL], how="anti"), own.drop_nulls("amount").select(after.columns)]
        )
        without = trials.figure(FIGURE, {}, dict(_summed(put_back))) if put_back.height else None
        if without and (effect := to_places(now - without, 4)):
            effects[carrier] = effect
    return dict(sorted(effects.items(), key=lambda pair: -abs(pair[1]))[:_MOST_NAMED])


def stored_call(output: Path) -> pl.DataFrame:
    """Reads the policy year call of a finished output."""
    with closing(read_only(output / DATABASE)) as db:
        return call_in(db)


def call_in(db: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """Reads the policy year call of a database, with one row for each carrier's figure."""
    frame: pl.DataFrame = db.table(_CALL).pl()
    return frame.select(
        pl.col("carrier", "measure", "source_file").cast(pl.String),
        pl.col("policy_year", "age", "source_row").cast(pl.Int64),
        pl.col("reported", "amount").cast(pl.Float64),
    )


def _changes(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """Lists each cell that a carrier reports differently, with what it was. A cell that is new has no amount."""
    both = before.join(after, on=_CELL, how="semi").join(
        after.join(before, on=_CELL, how="semi"), on=["carrier", *_CELL], how="full", coalesce=True, suffix="_now"
    )
    # What comes off for the loss limit is B's, so that a new limit is no carrier's change.
    taken_off = (pl.col("reported_now") - pl.col("amount_now")).fill_null(pl.col("reported") - pl.col("amount"))
    return both.with_columns(
        amount=pl.col("reported") - taken_off, market=pl.col("reported").abs().sum().over(_CELL)
    ).filter(pl.col("reported").ne_missing(pl.col("reported_now")))


def _largest(changes: pl.DataFrame) -> list[str]:
    """Picks the carriers to try: those whose changes are the largest shares of the market's cells."""
    move = (pl.col("reported_now").fill_null(0) - pl.col("reported").fill_null(0)).abs()
    sizes = changes.group_by("carrier").agg(size=(move / (pl.col("market") + move)).fill_nan(0).sum())
    return sizes.sort("size", "carrier", descending=[True, False])["carrier"].head(_MOST_TRIED).to_list()


def _summed(call: pl.DataFrame) -> Iterator[tuple[str, Sheet]]:
    """Sums a call by the summaries' own queries, without the last statement, which reconciles the totals."""
    with closing(duckdb.connect()) as db:
        db.register(_CALL, call.to_arrow())
        for name in _SUMMARIES:
            table = catalog.derivations()[name]
            assert isinstance(table, Summary)
            for statement in db.extract_statements(query(table.sql))[:-1]:
                db.execute(statement.query)
            yield name, table.sheet("summed", table.columns, in_order(table.keys, plain_rows(db.table(name).pl())))
