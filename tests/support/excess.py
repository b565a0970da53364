"""Sets a synthetic state's derived excess loss factor beside its planted one, for the tests and the benchmark."""

import json
from typing import NamedTuple

from pipelines.synthetic.generate import synthesize
from tests.support.factors import tables

DEFAULT_CLAIMS = 60_000
LARGEST_MEAN_ERROR = 0.1  # As a share of the truth.
LARGEST_RATE_ERROR = 0.02


class Trial(NamedTuple):
    truth: float
    factor: float
    low: float
    high: float
    is_stopped: bool

    @property
    def rate_error(self):
        """Returns how far the rates are above those that the true factor gives."""
        return (1 - self.truth) / (1 - self.factor) - 1

    @classmethod
    def of(cls, folder, built):
        truth = json.loads((folder / "planted.json").read_text())["excess_loss_factor"]
        found = (built.at("excess_factor_range", line) for line in ("factor", "low", "high"))
        return cls(truth, *found, bool(built.said("error")))


def trial(folder, claims, seed):
    synthesize(folder, claims, seed, wcstat="none")
    return Trial.of(folder, tables(folder, "excess_factor_range"))
