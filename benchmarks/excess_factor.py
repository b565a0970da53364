"""Measures the derived excess loss factor against the planted truth, over many synthetic states.

    python benchmarks/excess_factor.py [--first-seed 101] [--seeds 20] [--claims 12000 60000]

It builds only the tables behind the factor, in memory, and exits with 1 if the measure is missed.
"""

import argparse
import sys
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.excess import DEFAULT_CLAIMS, LARGEST_MEAN_ERROR, LARGEST_RATE_ERROR, Trial, trial


def _measure(claims: int, seeds: range) -> bool:
    """Prints a row of the table for one size of state, and returns whether it meets the measure."""
    trials: list[Trial] = []
    for seed in seeds:
        with TemporaryDirectory() as scratch:
            trials.append(trial(Path(scratch) / "state", claims, seed))
        print(claims, seed, trials[-1], file=sys.stderr)
    truth, published = mean(one.truth for one in trials), [one for one in trials if not one.is_stopped]
    mean_error = mean(one.factor for one in trials) / truth - 1
    worst = max((one.rate_error for one in published), key=abs, default=0)
    factors, stopped = [one.factor for one in trials], len(trials) - len(published)
    covered = sum(one.low <= one.truth <= one.high for one in trials)
    print(
        f"| {claims:,} | {truth:.4f} | {min(factors):.4f} to {max(factors):.4f} | {mean_error:+.1%} | {worst:+.1%} "
        f"| {covered} of {len(trials)} | {stopped} |"
    )
    needs_no_selection = claims < DEFAULT_CLAIMS or not stopped
    return abs(mean_error) <= LARGEST_MEAN_ERROR and abs(worst) <= LARGEST_RATE_ERROR and needs_no_selection


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=101)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--claims", type=int, nargs="+", default=[12_000, DEFAULT_CLAIMS])
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    print(
        "| claim records | truth | derived | mean error | worst error in the rates | truth within the range | stopped |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|")
    met = [_measure(claims, seeds) for claims in options.claims]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
