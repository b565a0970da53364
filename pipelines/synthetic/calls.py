"""Draws the financial and pool calls around the planted trends and development patterns."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from pipelines.synthetic.sizes import ClaimSizes
from pipelines.synthetic.state import (
    CALL_YEARS,
    LOSS_LIMIT,
    PANDEMIC,
    PANDEMIC_START,
    PANDEMIC_YEARS,
    PARTS,
    PATTERNS,
    State,
    cost_levels,
)

Row = dict[str, Any]

LOSSES = tuple(measure for measure in PATTERNS if measure.endswith(PARTS))
_SEVERITIES = np.array([27_000, 36_500])  # Limited, in the base year.
_LARGE_SPLIT = np.array([0.4, 0.6])  # Of a large claim, between indemnity and medical.
_ROOM = 1.5 * LOSS_LIMIT * _LARGE_SPLIT  # The limited losses that a carrier needs for each large claim.
_PANDEMIC_SHARE = 0.04
_STEADIEST = 150  # A carrier with fewer claims varies no more than one with this many, so a small state is clean.


def policy_year_calls(
    state: State, sizes: ClaimSizes, random: np.random.Generator
) -> tuple[list[Row], list[Row], list[Row]]:
    """Returns the call, its large claims, and each year's true ultimate losses after limiting."""
    large: list[Row] = []
    call, truth = [], []
    carriers, shares = state.carriers["carrier"], state.carriers["share"]
    for year in CALL_YEARS:
        counts, amounts = zip(
            *(_ultimates(state.indemnity_claims(year) * share, year, random) for share in shares), strict=True
        )
        losses, excesses = np.array(amounts), sizes.draw_excesses(sum(counts), year, random)
        if not large and year == CALL_YEARS[1]:  # Even the smallest state has a large claim.
            losses[0], excesses = np.maximum(losses[0], _ROOM), np.array([LOSS_LIMIT / 2])
        # What a large claim has below the limit is part of its carrier's losses, so they must have room for it.
        places = np.repeat(np.arange(len(carriers)), (losses // _ROOM).min(axis=1).astype(int))
        holders = random.permutation(places)[: len(excesses)]
        for rank, carrier in enumerate(carriers):
            premium, own = state.premium(year) * shares[rank], excesses[: len(holders)][holders == rank]
            for row, claims in _valuations(year, premium, counts[rank], losses[rank], own, random):
                call.append({"carrier": carrier, **row})
                large += [{"carrier": carrier, **claim} for claim in claims]
        truth.append({"policy_year": year, **dict(zip(PARTS, map(round, losses.sum(axis=0)), strict=True))})
    # A small carrier began to report late.
    small = state.carriers["carrier"][-1] if state.carriers["share"][-1] < 0.015 else None
    late = (small, CALL_YEARS[0], CALL_YEARS[0])
    call, large = ([row for row in rows if tuple(row.values())[:3] != late] for rows in (call, large))
    return call, large, truth


def with_a_pandemic(call: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Returns the policy year call with a pandemic's losses added, and the catastrophe call that reports them."""
    amounts = [*LOSSES, "indemnity_claims"]
    is_struck = pl.col("policy_year").is_in(PANDEMIC_YEARS) & (pl.col("valuation_year") >= PANDEMIC_START.year)
    added = {name: (pl.col(name) * _PANDEMIC_SHARE * is_struck).cast(pl.Int64) for name in amounts}
    reported = call.filter(is_struck).select(*call.columns[:3], catastrophe_number=PANDEMIC, **added)
    whole = call.with_columns(pl.col(name) + more for name, more in added.items())
    return {"policy_year_call": whole, "catastrophe_call": reported}


def _ultimates(expected: float, year: int, random: np.random.Generator) -> tuple[int, np.ndarray]:
    shape = max(expected, _STEADIEST)
    count = int(expected * random.gamma(shape, 1 / shape) + random.random())
    return count, count * _SEVERITIES * cost_levels(year) * random.gamma(2 * shape, 0.5 / shape, len(PARTS))


def _valuations(
    year: int,
    premium: float,
    count: int,
    losses: np.ndarray,
    excesses: np.ndarray,
    random: np.random.Generator,
) -> Iterator[tuple[Row, list[Row]]]:
    ultimate = {"standard_premium": premium, "indemnity_claims": count}
    ultimate |= {measure: losses[PARTS.index(measure.partition("_")[2])] for measure in LOSSES}
    for age, valuation in enumerate(range(year, min(year + 10, CALL_YEARS[-1] + 1))):
        cell = {"policy_year": year, "valuation_year": valuation}
        wobble = random.normal(0, 0.05)
        shares = {m: pattern[age] * (1 + wobble * (1 - pattern[age])) for m, pattern in PATTERNS.items()}
        row = {measure: round(ultimate[measure] * share) for measure, share in shares.items()}
        claims = []
        for number, excess in enumerate(excesses):
            # Little of the excess is paid in the first years, or reserved in the first.
            late = {m: shares[m] ** (3 if age == 0 or m.startswith("paid") else 1) for m in LOSSES}
            whole = {m: LOSS_LIMIT * shares[m] + excess * late[m] for m in LOSSES}
            claim = {m: round(whole[m] * _LARGE_SPLIT[int(m.endswith("medical"))]) for m in LOSSES}
            claims.append({**cell, "claim_number": f"L{number + 1:05}", **claim})
            for measure in LOSSES:
                both = sum(claim[f"{measure.partition('_')[0]}_{part}"] for part in PARTS)
                row[measure] += round(max(0, both - LOSS_LIMIT) * claim[measure] / both)
        yield cell | row, claims


def expense_call(state: State, random: np.random.Generator) -> Iterator[Row]:
    shares = {
        "standard_premium": 0.88,
        "large_deductible_premium": 0.12,
        "commission": 0.066,
        "other_acquisition": 0.026,
        "general": 0.042,
        "alae": 0.052,
        "ulae": 0.034,
        "net_losses": 0.5,
        "large_deductible_losses": 0.075,
    }
    for year in CALL_YEARS[-3:]:
        for carrier, share in state.carriers.select("carrier", "share").iter_rows():
            premium = state.premium(year) * share
            amounts = {item: round(premium * part * random.lognormal(0, 0.08)) for item, part in shares.items()}
            yield {"carrier": carrier, "calendar_year": year, **amounts}


def pool_call(state: State, random: np.random.Generator) -> Iterator[Row]:
    for year in CALL_YEARS[-8:]:
        for carrier in state.carriers["carrier"][:3]:
            written = state.premium(year) * 0.025 * random.lognormal(0, 0.15)
            lost = written * 0.014 * random.lognormal(0, 0.4)
            for valuation in (2025, 2026):
                yield {
                    "servicing_carrier": carrier,
                    "policy_year": year,
                    "valuation_date": date(valuation, 3, 31),
                    "gross_written_premium": round(written * min(1, 0.25 + 0.75 * (valuation - year))),
                    "uncollectible_premium": round(lost * min(1, (valuation - year) / 2) ** 2),
                }
