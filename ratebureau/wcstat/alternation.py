"""Finds the few policies whose claims need a closer look, sooner than DuckDB's window would."""

import polars as pl

_AMOUNTS = ("claim_count", "incurred_indemnity", "incurred_medical")


def irregular_policies(records: pl.DataFrame) -> pl.DataFrame:
    """All but those whose every claim goes R, then the same amounts as P and a new R, and so on.

    A report's P record has an even `step`, and its R record the next. Claims that share a hash count as irregular.
    """

    def as_before(*names: str) -> pl.Expr:
        return pl.all_horizontal(pl.col(name) == pl.col(name).shift() for name in names).fill_null(False)

    step, goes_on = pl.col("step"), as_before("claim_hash")
    is_sound_r = ~goes_on | (step.shift() == step - 1)
    follows_its_r = goes_on & (step.shift() % 2 == 1) & as_before(*_AMOUNTS)
    is_sound_p = follows_its_r & goes_on.shift(-1) & (step.shift(-1) == step + 1)
    is_sound = pl.when(step % 2 == 1).then(is_sound_r).otherwise(is_sound_p).fill_null(False)
    is_mixed = goes_on & ~as_before("policy", "claim_number")
    is_irregular = ~is_sound | is_mixed | is_mixed.shift(-1, fill_value=False)
    return records.sort("place").select(pl.col("policy").filter(is_irregular).unique())
