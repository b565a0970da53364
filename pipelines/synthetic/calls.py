"""Made-up financial and pool calls, around planted trends and development patterns."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from pipelines.synthetic.state import CALL_YEARS, PARTS, State, cost_levels

Row = dict[str, Any]

LOSS_LIMIT = 1_000_000
# The share of ultimate at 12, 24, 36, … months. filing.toml's tails are 1 over the last of each.
PATTERNS = {
    "standard_premium": (0.55, 0.99, 1, 1, 1, 1, 1, 1, 1, 1),
    "paid_indemnity": (0.08, 0.3, 0.52, 0.67, 0.77, 0.83, 0.87, 0.9, 0.915, 1 / 1.08),
    "paid_medical": (0.15, 0.47, 0.63, 0.72, 0.77, 0.8, 0.825, 0.845, 0.86, 1 / 1.15),
    "incurred_indemnity": (0.27, 0.68, 0.83, 0.9, 0.935, 0.955, 0.965, 0.972, 0.977, 1 / 1.02),
    "incurred_medical": (0.36, 0.75, 0.83, 0.87, 0.895, 0.912, 0.926, 0.937, 0.946, 1 / 1.05),
    "indemnity_claims": (0.45, 0.95, 0.99, 1, 1, 1, 1, 1, 1, 1),
}
LOSSES = tuple(measure for measure in PATTERNS if measure.endswith(PARTS))
_SEVERITIES = np.array([27_000, 36_500])  # Limited, in the base year.
_LARGE_SPLIT = (0.4, 0.6)  # Of a large claim, between indemnity and medical.
_STEADIEST = 150  # A carrier with fewer claims varies no more than one with this many, so a small state is clean.


def policy_year_calls(state: State, random: np.random.Generator) -> tuple[list[Row], list[Row], list[Row]]:
    """The call, its large claims, and each year's true ultimate losses after limiting."""
    large: list[Row] = []
    call, truth = [], []
    for year in CALL_YEARS:
        limited = np.zeros(2)
        for carrier, share in state.carriers.select("carrier", "share").iter_rows():
            premium = state.premium(year) * share
            count, losses = _ultimates(state.indemnity_claims(year) * share, year, random)
            # Some claims pass the limit. What they have below it is part of `losses`.
            claims = min(random.poisson(count / 900), int(min(losses / LOSS_LIMIT)))
            if not large and year == CALL_YEARS[1]:  # Even the smallest state has one.
                claims, losses = max(claims, 1), np.maximum(losses, LOSS_LIMIT * np.array(_LARGE_SPLIT))
            excesses = LOSS_LIMIT * random.pareto(2.5, claims)
            limited += losses
            for row, own in _valuations(year, premium, count, losses, excesses, random):
                call.append({"carrier": carrier, **row})
                large += [{"carrier": carrier, **claim} for claim in own]
        truth.append({"policy_year": year, **dict(zip(PARTS, map(round, limited), strict=True))})
    # A small carrier began to report late.
    small = state.carriers["carrier"][-1] if state.carriers["share"][-1] < 0.015 else None
    late = (small, CALL_YEARS[0], CALL_YEARS[0])
    call, large = ([row for row in rows if tuple(row.values())[:3] != late] for rows in (call, large))
    return call, large, truth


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
            claim = {m: round((LOSS_LIMIT + excess) * shares[m] * _LARGE_SPLIT[m.endswith("medical")]) for m in LOSSES}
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
