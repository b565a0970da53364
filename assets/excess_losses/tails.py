"""Pools thin groups of claims, and fits a generalized Pareto distribution to the largest."""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

import numpy as np

FEWEST_IN_A_POOL, FEWEST_IN_A_TAIL = 100, 30
_ALIKE = (("death", "permanent_total_major"), ("minor_temporary_total", "medical_only"))
_TAIL_SHARE = 0.05
_SHAPES = (0.01, 0.95)  # From 1 on, the mean would be infinite.


class Tail(NamedTuple):
    splice: float
    tail_claims: int
    excess_at_splice: float
    shape: float
    scale: float


def pools(counts: Mapping[str, int]) -> list[list[str]]:
    """Lists the injury groups that share a curve. A thin group joins its like, so serious claims stay apart."""
    found: list[list[str]] = []
    for alike in _ALIKE:
        is_thin = min(counts[group] for group in alike) < FEWEST_IN_A_POOL
        found += [list(alike)] if is_thin else [[group] for group in alike]
    return found


def tail_size(claims: int) -> int:
    return max(FEWEST_IN_A_TAIL, ceil(round(claims * _TAIL_SHARE, 9)))


def fit_tail(ratios: np.ndarray, counts: np.ndarray, claims: int) -> Tail | None:
    """Fits the tail of a pool of `claims`. `ratios` are its largest, distinct and falling, to one below the tail."""
    if claims < FEWEST_IN_A_TAIL:
        return None
    # Ties stay together, so that enough claims do exceed the splice.
    size = int(np.searchsorted(np.cumsum(counts), tail_size(claims))) + 1
    splice = float(ratios[size]) if size < len(ratios) else 0.0
    excesses, weights = ratios[:size] - splice, counts[:size]
    return Tail(splice, int(weights.sum()), float(excesses @ weights) / claims, *_pareto(excesses, weights))


def _pareto(excesses: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Returns the likeliest shape and scale. Given their ratio the shape has a closed form, which leaves one search."""
    from scipy.optimize import minimize_scalar  # Slow to import.

    shares = weights / weights.sum()

    def profile(log_ratio: float) -> tuple[float, float]:
        """Returns the negative log-likelihood of one claim, and the shape that gives it."""
        mean_log = float(np.log1p(np.exp(log_ratio) * excesses) @ shares)
        shape = float(np.clip(mean_log, *_SHAPES))
        return float(np.log(shape)) - log_ratio + (1 + 1 / shape) * mean_log, shape

    # The likelihood may have two peaks, so a coarse search comes first.
    starts = np.arange(-7.0, 14.0) - np.log(excesses @ shares)
    start = min(starts, key=lambda log_ratio: profile(log_ratio)[0])
    best = minimize_scalar(lambda at: profile(at)[0], bounds=(start - 1, start + 1), options={"xatol": 1e-9}).x
    shape = profile(best)[1]
    return shape, shape / float(np.exp(best))
