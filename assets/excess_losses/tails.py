"""Pools thin groups of claims, and fits a generalized Pareto distribution to the largest."""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

import numpy as np

FEWEST_IN_A_POOL, FEWEST_IN_A_TAIL = 100, 30
_TAIL_SHARE = 0.05
_SHAPES = (0.01, 0.95)  # From 1 on, the mean would be infinite.


class Tail(NamedTuple):
    splice: float
    tail_claims: int
    excess_at_splice: float
    shape: float
    scale: float


def pools(counts: Mapping[str, int]) -> list[list[str]]:
    """A thin group joins the next. What is still thin at the end has no next, and joins the pool before."""
    found: list[list[str]] = []
    thin: list[str] = []
    for group in counts:
        thin.append(group)
        if sum(counts[member] for member in thin) >= FEWEST_IN_A_POOL:
            found.append(thin)
            thin = []
    return [*found[:-1], [*found[-1], *thin]] if found else [thin]


def tail_size(claims: int) -> int:
    return max(FEWEST_IN_A_TAIL, ceil(round(claims * _TAIL_SHARE, 9)))


def fit_tail(ratios: np.ndarray, counts: np.ndarray, claims: int) -> Tail | None:
    """`ratios` are the largest of a pool of `claims`, distinct and falling, to at least one below its tail."""
    if claims < FEWEST_IN_A_TAIL:
        return None
    # Ties stay together, so that enough claims do exceed the splice.
    size = int(np.searchsorted(np.cumsum(counts), tail_size(claims))) + 1
    splice = float(ratios[size]) if size < len(ratios) else 0.0
    excesses, weights = ratios[:size] - splice, counts[:size]
    return Tail(splice, int(weights.sum()), float(excesses @ weights) / claims, *_pareto(excesses, weights))


def _pareto(excesses: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Maximum likelihood. For a given shape / scale the best shape has a closed form, which leaves one search."""
    from scipy.optimize import minimize_scalar  # Slow to import.

    shares = weights / weights.sum()

    def profile(log_ratio: float) -> tuple[float, float]:
        """The negative log-likelihood of one claim, and the shape that gives it."""
        mean_log = float(np.log1p(np.exp(log_ratio) * excesses) @ shares)
        shape = float(np.clip(mean_log, *_SHAPES))
        return float(np.log(shape)) - log_ratio + (1 + 1 / shape) * mean_log, shape

    # The likelihood may have two peaks, so a coarse search comes first.
    starts = np.arange(-7.0, 14.0) - np.log(excesses @ shares)
    start = min(starts, key=lambda log_ratio: profile(log_ratio)[0])
    best = minimize_scalar(lambda at: profile(at)[0], bounds=(start - 1, start + 1), options={"xatol": 1e-9}).x
    shape = profile(best)[1]
    return shape, shape / float(np.exp(best))
