"""The profit provision, and the paid tail by bridge."""

import numpy as np
import pytest
from scipy.optimize import brentq

from pipelines.build.recalculation import FinishedRun
from pipelines.causes.attribution import attribute
from tests.support.class_tables import column, worked
from tests.support.filings import built, edit, figures, filing, refused, warnings
from tests.support.printing import recalculates

FELDBLUM = {"target_return": 0.3, "investment_yield": 0.1, "tax_rate": 0, "reserves_to_surplus": 2, "expenses": 0}


def alone(folder, patterns=None, **assumed):
    lines = "\n".join(f"{key} = {float(value)}" for key, value in (FELDBLUM | assumed).items())
    patterns = patterns or {"losses_paid": [0, 0.5, 0.5]}
    shares = [
        {"flow": flow, "year": year, "share": share} for flow, own in patterns.items() for year, share in enumerate(own)
    ]
    return filing(folder, f"[profit]\n{lines}", payment_patterns=shares)


def test_the_published_example(tmp_path, recalculated):
    ours = built(folder := alone(tmp_path))
    assert (ours["profit_provision", "", "loss_ratio"], ours["profit_provision", "", "profit"]) == (1, 0)
    assert [ours["equity_flows", year, "flow"] for year in "012"] == pytest.approx([-0.5, 0.4, 0.325])
    assert not warnings(folder)
    assert recalculates(folder, recalculated)


def rate_of_return(loss_ratio, patterns, investment_yield, tax_rate, reserves_to_surplus, expenses, **_):
    """Keeps an insurer's books year by year, and searches for the rate at which its owners break even."""
    collected = earned = paid = surplus = assets = 0
    flows = []
    for year in range(max(map(len, patterns.values()))):
        now = {flow: own[year] if year < len(own) else 0 for flow, own in patterns.items()}
        interest, spent = assets * investment_yield, expenses * now["expenses_paid"]
        tax = tax_rate * (now["premium_earned"] * (1 - loss_ratio) - spent + interest)
        assets += now["premium_collected"] + interest - spent - loss_ratio * now["losses_paid"] - tax
        collected, earned, paid = (
            collected + now["premium_collected"],
            earned + now["premium_earned"],
            paid + now["losses_paid"],
        )
        reserves = 1 - earned + loss_ratio * (earned - paid)
        surplus = reserves / reserves_to_surplus
        flows.append(assets - (needed := reserves + surplus - (1 - collected)))
        assets = needed
    return brentq(lambda rate: sum(flow / (1 + rate) ** year for year, flow in enumerate(flows)), -0.05, 1)


@pytest.mark.parametrize("seed", range(12))
def test_the_loss_ratio_earns_the_target_by_an_independent_search(tmp_path, seed):
    random = np.random.default_rng(seed)

    def shares(count, start=0):
        own = np.round(random.dirichlet(np.full(count, 3)), 4)
        return [0] * start + [*own[:-1].tolist(), round(1 - float(own[:-1].sum()), 4)]

    patterns = {
        "premium_collected": shares(3),
        "premium_earned": shares(2, 1),
        "expenses_paid": shares(2),
        "losses_paid": shares(int(random.integers(4, 15)), 1),
    }
    ranges = {"target_return": (0.05, 0.2), "investment_yield": (0, 0.05), "tax_rate": (0, 0.35)}
    ranges |= {"reserves_to_surplus": (1, 4), "expenses": (0.1, 0.35)}
    assumed = {key: round(random.uniform(*ends), 4) for key, ends in ranges.items()}
    (ratio,) = column(worked(alone(tmp_path, patterns, **assumed)), "profit_provision", "loss_ratio").values()
    low, high = (rate_of_return(ratio + side * 0.00005, patterns, **assumed) for side in (1, -1))
    assert low <= assumed["target_return"] <= high


def test_faulty_inputs(tmp_path):
    (error,) = refused(alone(tmp_path / "a", {"losses_paid": [0, 0.5, 1]}))
    assert ("don't add up to 1" in error.message, error.file) == (True, "inputs/payment_patterns.csv")
    assert (
        "below 0" in refused(alone(tmp_path / "b", target_return=0.9, reserves_to_surplus=0.5, expenses=0.5))[0].message
    )
    assert "when losses are paid" in refused(alone(tmp_path / "c", {"premium_earned": [0, 1]}))[0].message


def test_the_synthetic_state_pays_as_its_call_does_and_its_loading_takes_the_profit(finished):
    ours = figures(finished("synthetic") / "output")
    shares = [
        value for (table, _, name), value in ours.items() if (table, name) == ("cash_flow_patterns", "losses_paid")
    ]
    assert sum(shares) == pytest.approx(1)
    # The planted shares paid at 24 months are 0.30 of indemnity and 0.47 of medical.
    assert shares[0] == 0
    assert 0.3 < shares[1] < 0.47
    assert ours["expense_loading", "", "profit"] == ours["profit_provision", "", "profit"]
    assert ours["expense_loading", "", "loss_cost_share"] == ours["profit_provision", "", "loss_ratio"]
    assert any(table == "sensitivities" and "Investment yield" in row for table, row, _ in ours)


def test_a_typed_profit_wins_and_each_study_has_its_own_cause(finished, synthetic, figures_only):
    edit(synthetic / "filing.toml", "investment_yield = 0.04", "investment_yield = 0.05")
    edit(synthetic / "inputs/benefit_formulas.csv", "all,0.667,300,1200", "all,0.7,300,1200")
    built(synthetic)
    parts = attribute(*(FinishedRun.open(folder).side for folder in (finished("synthetic"), synthetic))).parts
    assert parts["Profit provision"] < 0 < parts["Benefit formulas and fees"]
    edit(synthetic / "filing.toml", "\npremium_tax", "\nprofit = 0.025\npremium_tax")
    ours = built(synthetic)
    assert ours["expense_loading", "", "profit"] == ours["profit_provision", "", "typed"] == 0.025
    assert ours["profit_provision", "", "profit"] < 0


def test_a_paid_tail_by_bridge_meets_the_incurred_ultimate(synthetic, figures_only):
    edit(synthetic / "filing.toml", " paid_medical = 1.15,", "")
    edit(synthetic / "filing.toml", "[financial_calls]", '[financial_calls]\ntail_fits.paid_medical.curve = "bridge"')
    ours = built(synthetic)
    paid, incurred = (ours["ultimates", f"{basis}_medical/2014", "ultimate"] for basis in ("paid", "incurred"))
    assert paid == pytest.approx(incurred, rel=1e-4)
    edit(synthetic / "filing.toml", ", incurred_medical = 1.05", "")
    assert any("The bridge needs a tail" in error.message for error in refused(synthetic))
