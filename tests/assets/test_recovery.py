"""What is derived from the synthetic records, against what they were drawn around."""

import json
from math import sqrt

import numpy as np
import pytest

from pipelines.synthetic.generate import synthesize
from tests.support.factors import tables

YEARS = (2021, 2022, 2023)
MEASURES = {"claim_count": "ultimate_count", "indemnity": "ultimate_indemnity", "medical": "ultimate_medical"}


@pytest.fixture(scope="module", params=[2, 3, 4])
def state(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("recovery") / "state"
    synthesize(folder, 80_000, request.param, wcstat="none")
    return json.loads((folder / "planted.json").read_text()), tables(
        folder, "excess_ratios", "mod_loss_rates", "rated_losses"
    )


def test_the_calls_trends_and_ultimates(state):
    planted, ours = state
    for series, trend in planted["trends"].items():
        assert ours.at("trend_fits", "selected", series) == pytest.approx(trend, abs=0.012)
    for year in planted["limited_ultimate_losses"][:-1]:
        for measure in ("indemnity", "medical"):
            found = ours.at("call_loss_ratios", "ultimate", measure, year["policy_year"])
            assert found == pytest.approx(year[measure], rel=0.04)


def test_ultimates_by_injury_type(state):
    """The error is of claims that are still to come or to change type: about 3 standard errors are allowed."""
    planted, ours = state
    studied = [row for row in planted["unit_ultimates"] if row["policy_year"] in YEARS]
    for injury in ("death", "permanent_total", "major", "minor", "temporary_total", "medical_only", "total"):
        own = [row for row in studied if injury in (row["injury_type"], "total")]
        claims = sum(row["claim_count"] for row in own)
        for measure, column in MEASURES.items():
            found = sum(ours.at("unit_ultimates", column, year, injury) for year in YEARS)
            allowed = 0.01 + (4 if measure == "claim_count" else 10 if injury == "total" else 5) / sqrt(claims)
            assert found == pytest.approx(sum(row[measure] for row in own), rel=allowed), (injury, measure)
    # The test would fail on losses as reported.
    reported = sum(ours.at("unit_ultimates", "indemnity", year, "total") for year in YEARS)
    assert reported < 0.85 * sum(row["indemnity"] for row in studied)


def test_the_distribution_of_claim_sizes(state):
    planted, ours = state
    for group, curve in planted["claim_sizes"]["excess_curves"].items():
        # The small claims' curves are of reported amounts, whose reserves spread them wider than their ultimates.
        allowed = (0.01 if group in ("death", "permanent_total_major") else 0.03) + 1.5 / sqrt(
            ours.at("excess_fits", "pooled_claims", group)
        )
        for ratio, true in curve.items():
            assert ours.at("excess_curves", "excess_ratio", group, float(ratio)) == pytest.approx(true, abs=allowed)
    # The study's claims are trended and its limits are per occurrence, so the true ratios are read at the same size.
    level = 1.05 * sum(ours.at("cost_trend_factors", measure, 2023) for measure in ("indemnity", "medical")) / 2
    true = {int(limit) * level: ratio for limit, ratio in planted["claim_sizes"]["excess_ratios"].items()}
    for limit in (250_000, 500_000, 1_000_000):
        expected = np.interp(np.log(limit), np.log(list(true)), list(true.values()))
        assert ours.at("excess_ratios", "excess_ratio", "total", limit) == pytest.approx(expected, abs=0.04)


def test_the_unit_years_rates_expect_the_losses_that_were_reported(state):
    _, ours = state
    expected = ours.db.sql(
        "select sum(payroll / if(exposure_basis = 'payroll', 100, 1) * expected_loss_rate) from current_exposures"
        " join mod_loss_rates using (class_code, policy_year) join classes using (class_code) where experience_rated"
    ).fetchall()[0][0]
    assert expected == pytest.approx(sum(ours.sheets["rated_losses"].values["losses"]), rel=0.1)
