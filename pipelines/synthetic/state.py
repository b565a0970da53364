"""The made-up state: its carriers, classes, premium and planted trends."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

STATE_CODE = 99
UNIT_YEARS = (2021, 2022, 2023)
CALL_YEARS = range(2014, 2026)
HAZARD_GROUPS = tuple("ABCDEFG")
INDUSTRY_GROUPS = ("manufacturing", "contracting", "office", "services", "other")
HAZARD_SEVERITY = np.array([0.62, 0.76, 0.87, 1.0, 1.16, 1.38, 1.7])  # Against the average.
TRENDS = {"frequency": -0.045, "indemnity": 0.02, "medical": 0.04}
RATE_CHANGES = {date(year, 12, 1): change for year, change in zip(
    range(2014, 2026), (0.04, 0.025, -0.02, -0.035, 0.01, -0.045, -0.03, 0.015, -0.025, -0.02, -0.03, -0.015),
    strict=True,
)}  # fmt: skip
BENEFIT_CHANGES = {date(2018, 7, 1): (0.03, 0.0), date(2021, 7, 1): (0.015, -0.04)}

CLAIMS_PER_RECORD = 0.8  # The other records restate a claim.
POLICIES_PER_RECORD = 0.47
PREMIUM_PER_CLAIM = 26_000
_CARRIERS, _CLASSES = 36, 300


@dataclass(frozen=True)
class State:
    claims_a_year: float
    carriers: pl.DataFrame  # With each one's `share` of the market.
    classes: pl.DataFrame  # With each one's `share` of the exposure records, and its `severity`.

    @classmethod
    def made_up(cls, claim_records: int, random: np.random.Generator) -> "State":
        rank = np.arange(_CARRIERS)
        size = 1 / (rank + 3)
        carriers = pl.DataFrame(
            {
                "carrier": [f"{90_010 + 10 * number}" for number in rank],
                "stock_agency": rank % 3 != 2,
                "schedule_y": rank % 4 != 3,
                "share": size / size.sum(),
            }
        )
        hazard = random.choice(len(HAZARD_GROUPS), _CLASSES, p=[0.07, 0.15, 0.25, 0.15, 0.19, 0.13, 0.06])
        share = random.gamma(1.5, size=_CLASSES)
        codes = np.sort(random.choice(np.r_[5:60, 1000:9000], _CLASSES, replace=False))
        classes = pl.DataFrame(
            {
                "class_code": [f"{code:04}" for code in codes],
                "industry_group": [INDUSTRY_GROUPS[number % len(INDUSTRY_GROUPS)] for number in range(_CLASSES)],
                "hazard_group": [HAZARD_GROUPS[group] for group in hazard],
                "experience_rated": random.random(_CLASSES) > 0.05,
                "rate": np.round(0.1 + 2.6 * HAZARD_SEVERITY[hazard] ** 2 * random.lognormal(0, 0.5, _CLASSES), 2),
                "share": share / share.sum(),
                "severity": HAZARD_SEVERITY[hazard],
            }
        )
        return cls(claim_records * CLAIMS_PER_RECORD / len(UNIT_YEARS), carriers, classes)

    def premium(self, year: int) -> float:
        """All carriers' standard premium, at the rates of the time."""
        growth = 1.03 ** (year - UNIT_YEARS[1]) * rate_level(year) / rate_level(UNIT_YEARS[1])
        return self.claims_a_year * PREMIUM_PER_CLAIM * growth


# Levels are averaged over a grid of policies and accidents, and owe nothing to the parallelogram formulas.
_GRID = (np.arange(240) + 0.5) / 240


def _level(times: np.ndarray, changes: dict[date, float]) -> float:
    steps = [np.where(times >= day.year + (day.month - 1) / 12, 1 + change, 1) for day, change in changes.items()]
    return float(np.prod(steps, axis=0).mean())


def rate_level(year: int) -> float:
    return _level(year + _GRID, RATE_CHANGES)


def benefit_level(year: int, part: int) -> float:
    return _level(year + _GRID[:, None] + _GRID, {day: both[part] for day, both in BENEFIT_CHANGES.items()})
