"""planted.json: what the records were drawn around, for testing what is derived from them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from pipelines.synthetic.calls import LOSS_LIMIT, Row
from pipelines.synthetic.claims import INJURIES, PART_SPREAD, injury_types, ultimate_amounts
from pipelines.synthetic.state import MAJOR_THRESHOLDS, PARTS, TRENDS, UNIT_YEARS, State, cost_levels

_DRAWS = 40_000  # Of each injury.
_ENTRY_RATIOS = (0.5, 1, 2, 5)
_LIMITS = (100_000, 250_000, 500_000, LOSS_LIMIT)
# Each injury group's types, by their places in INJURY_TYPE.
_GROUPS = {"death": [0], "permanent_total_major": [1, 2], "minor_temporary_total": [3, 4], "medical_only": [5]}


def planted(
    state: State, seed: int, call: Sequence[Row], units: Sequence[pl.DataFrame], random: np.random.Generator
) -> dict[str, Any]:
    ultimates = pl.concat(units).group_by("policy_year", "injury_type", maintain_order=True).sum()
    return {
        "synthetic": True,
        "seed": seed,
        "trends": TRENDS,
        "limited_ultimate_losses": call,
        "unit_ultimates": ultimates.with_columns(pl.col(PARTS).round().cast(pl.Int64)).to_dicts(),
        "claim_sizes": _claim_sizes(state, random),
        "class_relativities": dict(state.classes.select("class_code", pl.col("relativity").round(4)).iter_rows()),
    }


def _claim_sizes(state: State, random: np.random.Generator) -> dict[str, Any]:
    """The distribution of ultimate claims in the latest year, from far more serious claims than a state has."""
    share, relativity, severity = (state.classes[name].to_numpy() for name in ("share", "relativity", "severity"))
    injury, chance = np.repeat(np.arange(len(INJURIES)), _DRAWS), share * relativity / severity
    scale = cost_levels(UNIT_YEARS[-1]) * random.choice(severity, (len(injury), 1), p=chance / chance.sum())
    amounts = ultimate_amounts(injury, scale, random)
    types = injury_types(injury, amounts, MAJOR_THRESHOLDS[UNIT_YEARS[-1]])
    size, weight = amounts.sum(axis=1), np.array([one.share for one in INJURIES])[injury]

    def excess(sizes: np.ndarray, weights: np.ndarray, limit: float) -> float:
        return round(float(np.maximum(sizes - limit, 0) @ weights / (sizes @ weights)), 4)

    curves = {}
    for group, own in _GROUPS.items():
        sizes, weights = size[is_in := np.isin(types, own)], weight[is_in]
        mean = np.average(sizes, weights=weights)
        curves[group] = {str(ratio): excess(sizes, weights, ratio * mean) for ratio in _ENTRY_RATIOS}
    return {
        "policy_year": UNIT_YEARS[-1],
        "lognormals": [
            {"injury_code": one.code, "share": one.share, "means": one.means, "spreads": (one.spread, PART_SPREAD)}
            for one in INJURIES
        ],
        "excess_curves": curves,
        "excess_ratios": {str(limit): excess(size, weight, limit) for limit in _LIMITS},
    }
