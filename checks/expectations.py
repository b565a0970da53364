"""Runs a Great Expectations suite on an extract's profile, with the filing's own thresholds."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from threading import Lock
from typing import Any

import polars as pl

from ratebureau.exhibits.tables import Table
from ratebureau.filing.quality_settings import Quality
from ratebureau.findings import CheckResult, Finding

EXPECTATIONS = "expectations"
_CREDIBLE_PREMIUM = 1_000_000
_ONE_AT_A_TIME = Lock()


@dataclass(frozen=True)
class Bound:
    """A column of a profile, and the key under [quality] that it should not pass."""

    column: str
    label: str
    setting: str
    of: str = ""  # The premium that it is a ratio to.


def check_profile(
    table: Table, profile: pl.DataFrame, bounds: Sequence[Bound], quality: Quality, valued: str
) -> tuple[CheckResult, list[Finding]]:
    """Tests a profile against its bounds, and words a finding for each row that is beyond one.

    `valued` are the words that come before a row's valuation in a message.
    """
    rows = profile.filter(pl.col("code").is_null())
    maxima = {bound.column: getattr(quality, bound.setting) for bound in bounds}
    tested = rows.select("records", *maxima)
    unmet = _unmet(table.name, tested, quality.minimum_rows, maxima) if rows.height else {}
    findings = []
    if "records" in unmet:
        message = f"The extract has {rows['records'].sum():,} records, under {quality.minimum_rows:,}."
        advice = "Check that it is whole, or lower quality.minimum_rows."
        findings.append(Finding("warning", "too few records", message, advice, table.name))
    for bound in bounds:
        for row in rows[unmet.get(bound.column, [])].iter_rows(named=True):
            message = (
                f"Carrier {row['carrier']}'s {row['year']} {bound.label.lower()} is "
                f"{_shown(row[bound.column])}, above {_shown(getattr(quality, bound.setting))}."
            )
            message += f" That is {valued} {row['valuation']}." if row["valuation"] else ""
            advice = f"Check it, or raise quality.{bound.setting}."
            excess = row[bound.column] - getattr(quality, bound.setting)
            found = Finding("warning", f"{bound.label.lower()} too high", message, advice, table.name, row["carrier"])
            if bound.of:
                found = replace(found, dollars=excess * row[bound.of])
                market = rows.filter(pl.col("valuation").eq_missing(row["valuation"]), year=row["year"])[bound.of].sum()
                if _is_chance(row[bound.of], excess, float(market), quality):
                    found = replace(found, severity="note")
            findings.append(found)
    warned = list(dict.fromkeys(found.edit for found in findings if found.severity == "warning"))
    summary = f"{1 + len(bounds) - len(warned)} of {1 + len(bounds)} expectations met"
    return CheckResult(EXPECTATIONS, not warned, "; ".join([summary, *warned])), findings


def _is_chance(premium: float, excess: float, market: float, quality: Quality) -> bool:
    """Tells whether a breach may be chance: one claim can take a small carrier past a bound, and matter little."""
    is_small = premium < _CREDIBLE_PREMIUM and premium < market / 5 and premium * excess < _CREDIBLE_PREMIUM
    return is_small or premium * excess < market * quality.material_share / 10


@cache
def _batches() -> Any:
    """Makes the batch definition that all profiles share, as a context takes longer to make than a profile to test."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx  # Slow to import, and only extracts need it.
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("profiles").add_dataframe_asset("profile")
    return asset.add_batch_definition_whole_dataframe("all")


def _unmet(name: str, rows: pl.DataFrame, fewest_records: int, maxima: Mapping[str, float]) -> dict[str, list[int]]:
    """Runs the suite, and returns the column of each expectation that fails, with the rows that fail it."""
    with _ONE_AT_A_TIME:
        batch = _batches().get_batch({"dataframe": rows.to_pandas()})
        import great_expectations as gx
        import great_expectations.expectations as gxe

        expectations = [
            gxe.ExpectColumnSumToBeBetween(column="records", min_value=fewest_records),
            *(gxe.ExpectColumnValuesToBeBetween(column=column, max_value=most) for column, most in maxima.items()),
        ]
        results = batch.validate(gx.ExpectationSuite(name, expectations), result_format="COMPLETE").results
    unmet = {}
    for result in (result for result in results if not result.success):
        # An error inside an expectation would otherwise pass for a fault in the data.
        if not result.result:
            raise RuntimeError(f"Great Expectations failed on {name}: {result.exception_info}")
        unmet[result.expectation_config.kwargs["column"]] = list(result.result.get("unexpected_index_list") or ())
    return unmet


def _shown(value: float) -> str:
    """Prints a bound or a figure as dollars if it is large, or else as a percentage."""
    return f"${value:,.0f}" if value >= 1000 else f"{value:.1%}"
