"""Makes planted.json, which has the values that the records were drawn around. Only tests and benchmarks read it."""

from collections.abc import Sequence
from statistics import mean
from typing import Any

import polars as pl

from pipelines.synthetic.calls import Row
from pipelines.synthetic.claims import INJURIES, PART_SPREAD
from pipelines.synthetic.sizes import GROUPS, YEAR, ClaimSizes
from pipelines.synthetic.state import CALL_YEARS, LOSS_LIMIT, PARTS, TRENDS, State

_ENTRY_RATIOS = (0.5, 1, 2, 5)
_LIMITS = (100_000, 250_000, 500_000, LOSS_LIMIT)
_EXPERIENCE_YEARS = CALL_YEARS[-5:-1]  # As filing.toml has them. The call's last year is incomplete.


def planted(
    state: State, seed: int, call: Sequence[Row], units: Sequence[pl.DataFrame], sizes: ClaimSizes
) -> dict[str, Any]:
    ultimates = pl.concat(units).group_by("policy_year", "injury_type", maintain_order=True).sum()
    return {
        "synthetic": True,
        "seed": seed,
        "trends": TRENDS,
        "limited_ultimate_losses": call,
        "unit_ultimates": ultimates.with_columns(pl.col(PARTS).round().cast(pl.Int64)).to_dicts(),
        "claim_sizes": _claim_sizes(sizes),
        "excess_loss_factor": round(mean(sizes.excess_ratios([LOSS_LIMIT], year)[0] for year in _EXPERIENCE_YEARS), 4),
        "class_relativities": dict(state.classes.select("class_code", pl.col("relativity").round(4)).iter_rows()),
    }


def _claim_sizes(sizes: ClaimSizes) -> dict[str, Any]:
    """Describes the distribution of ultimate claims in the latest unit year."""
    return {
        "policy_year": YEAR,
        "lognormals": [
            {"injury_code": one.code, "share": one.share, "means": one.means, "spreads": (one.spread, PART_SPREAD)}
            for one in INJURIES
        ],
        "excess_curves": {
            name: {str(ratio): round(excess, 4) for ratio, excess in sizes.group(name).curve(_ENTRY_RATIOS).items()}
            for name in GROUPS
        },
        "excess_ratios": {
            str(limit): round(excess, 4) for limit, excess in zip(_LIMITS, sizes.excess_ratios(_LIMITS), strict=True)
        },
    }
