"""The indication's derived excess loss factor: its credibility, its range and when it stops."""

import pytest

from ratebureau.output.results import Results
from tests.support.evidence import at
from tests.support.excess import LARGEST_RATE_ERROR, Trial
from tests.support.factors import tables

SERIOUS = "permanent_total_major"


@pytest.fixture(scope="module")
def state(finished):
    return Results.load(finished("synthetic") / "output")


def test_a_small_states_factor_is_near_the_truth(finished):
    trial = Trial.of(finished("synthetic"), tables(finished("synthetic"), "excess_factor_range"))
    assert abs(trial.rate_error) <= LARGEST_RATE_ERROR
    assert trial.low < trial.factor < trial.high
    assert not trial.is_stopped


def test_the_states_curve_is_weighted_with_the_countrywide_one(state):
    claims = at(state, "excess_fits", "claims", SERIOUS)
    credibility = claims / (claims + 1_000)
    own, outside = (
        at(state, "excess_curves", "state", SERIOUS, 2),
        at(state, "countrywide_excess_curves", "excess_ratio", SERIOUS, 2),
    )
    expected = credibility * own + (1 - credibility) * outside
    assert at(state, "excess_curves", "excess_ratio", SERIOUS, 2) == pytest.approx(expected, abs=1e-5)


def test_serious_claims_have_the_longer_tails(state):
    tails = [at(state, "unit_development", "selected", injury, "medical", 5) for injury in ("major", "temporary_total")]
    assert tails[0] > tails[1] + 0.1


def test_with_no_outside_figures_a_thin_state_stops_until_a_factor_is_selected(synthetic):
    for name in ("curves", "severities"):
        (synthetic / f"inputs/countrywide_excess_{name}.csv").unlink()
    (error,) = tables(synthetic, "excess_factor_range").said("error")
    assert "moves the indication by over two points" in error
    assert "indication.excess_loss_factor" in error
    selected = tables(synthetic, "excess_factor_range", overrides=["indication.excess_loss_factor=0.05"])
    assert not selected.said("error")
    assert selected.at("projected_loss_ratios", "excess_loss_factor", "total") == 0.05
