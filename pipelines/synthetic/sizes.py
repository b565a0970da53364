"""Describes a made-up state's ultimate claim sizes, by a sample with far more serious claims than a state has."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.synthetic.claims import INJURIES, MEDICAL_ONLY, Injury, draw_claims
from pipelines.synthetic.state import LOSS_LIMIT, MAJOR_THRESHOLDS, UNIT_YEARS, State, cost_levels

YEAR = UNIT_YEARS[-1]
# Each injury group's types, by their places in INJURY_TYPE.
GROUPS = {"death": [0], "permanent_total_major": [1, 2], "minor_temporary_total": [3, 4], "medical_only": [5]}
_DRAWS = (20_000, 40_000, 200_000, 20_000, 20_000)  # Of each injury. Few permanent partial claims pass the limit.


@dataclass(frozen=True)
class ClaimSizes:
    amounts: np.ndarray  # Each claim's indemnity and medical, at the cost level of YEAR.
    types: np.ndarray
    weights: np.ndarray  # How many like it there are, for each indemnity claim of the state.

    @classmethod
    def of(cls, state: State, random: np.random.Generator, injuries: Sequence[Injury] = INJURIES) -> "ClaimSizes":
        share, relativity, severity = (state.classes[name].to_numpy() for name in ("share", "relativity", "severity"))
        injury, chance = np.repeat(np.arange(len(injuries)), _DRAWS), share * relativity / severity
        scale = cost_levels(YEAR) * random.choice(severity, (len(injury), 1), p=chance / chance.sum())
        drawn, shares = draw_claims(injury, scale, random, injuries), np.array([one.share for one in injuries])
        weights = (shares / shares[:MEDICAL_ONLY].sum() / _DRAWS)[injury]
        return cls(drawn.ultimate, drawn.types(MAJOR_THRESHOLDS[YEAR]), weights)

    def group(self, name: str) -> "ClaimSizes":
        is_in = np.isin(self.types, GROUPS[name])
        return ClaimSizes(self.amounts[is_in], self.types[is_in], self.weights[is_in])

    def totals(self, year: int = YEAR) -> np.ndarray:
        """Returns each claim's indemnity plus medical, at a policy year's cost level."""
        return np.asarray(self.amounts @ (cost_levels(year) / cost_levels(YEAR)))

    @property
    def mean(self) -> float:
        return float(np.average(self.totals(), weights=self.weights))

    def excess_ratios(self, limits: Sequence[float], year: int = YEAR) -> list[float]:
        """Returns the share of a policy year's losses that lies above each limit."""
        totals = self.totals(year)
        losses = (totals * self.weights).sum()
        return [float(((totals - limit) * self.weights)[totals > limit].sum() / losses) for limit in limits]

    def curve(self, entry_ratios: Sequence[float]) -> dict[float, float]:
        """Returns the share of the losses that lies above each multiple of the mean claim."""
        mean = self.mean
        return dict(zip(entry_ratios, self.excess_ratios([ratio * mean for ratio in entry_ratios]), strict=True))

    def draw_excesses(self, indemnity_claims: int, year: int, random: np.random.Generator) -> np.ndarray:
        """Draws the claims that pass the loss limit, out of so many, and returns what each has above it."""
        excesses = self.totals(year) - LOSS_LIMIT
        weights = self.weights[excesses > 0]
        count = random.poisson(indemnity_claims * weights.sum())
        return np.asarray(random.choice(excesses[excesses > 0], count, p=weights / weights.sum()))
