"""Minimum premiums, decimal places, credit programs, the bridge, and filings of loss costs alone."""

import re
from math import prod

import pytest

from ratebureau.output.results import Results
from tests.support.class_tables import class_filing, column, worked
from tests.support.filings import attempt, built, edit, figures, findings, refused, rows, warnings, write
from tests.support.printing import pages_of, recalculates

# Wisconsin's values for 2021.
VALUES = "[rating_values]\nminimum_premium_multiplier = 180\nlargest_minimum_premium = 900\nexpense_constant = 220"
CODES = ("0001", "0002", "0003")


def level_classes(folder, settings="", rates=(2, 2, 2), target=0):
    """Three classes whose pure premiums are half their rates, each with $10 million of payroll."""
    return class_filing(
        folder,
        f"full_credibility = {{ all = 1_000_000 }}\n{settings}",
        classes=[(code, "other", rate) for code, rate in zip(CODES, rates, strict=True)],
        class_payroll=[(code, 2022, 10_000_000) for code in CODES],
        class_losses=[(code, 2022, "all", round(rate * 50_000)) for code, rate in zip(CODES, rates, strict=True)],
        underlying_pure_premiums=[(code, "all", rate / 2) for code, rate in zip(CODES, rates, strict=True)],
        industry_group_targets=[("other", target)],
    )


def test_minimum_premiums(tmp_path):
    folder = level_classes(tmp_path, VALUES, (0.18, 4, 126))
    classes = "class_code,industry_group,rate,hazard_group,experience_rated,exposure_basis"
    write(folder, "classes", f"{classes}\n0001,other,0.18,A,Y,\n0002,other,4,A,Y,\n0003,other,126,A,Y,per_capita")
    write(folder, "class_payroll", "class_code,policy_year,payroll\n0001,2022,1e7\n0002,2022,1e7\n0003,2022,1e5")
    assert column(worked(folder), "class_rates", "minimum_premium") == {"0001": 252, "0002": 900, "0003": 346}
    edit(folder / "filing.toml", "expense_constant = 220", "")
    assert "need rating_values.expense_constant" in refused(folder)[0].message


def test_rates_with_three_places(tmp_path, recalculated):
    built(folder := level_classes(tmp_path, "places = 3", (0.124, 0.25, 2), target=0.1))
    assert [row["proposed"] for row in rows(folder / "output/class_rates.csv")] == ["0.136", "0.275", "2.200"]
    assert re.search(r"0003\s+2\.200", pages_of(folder / "output/rate_pages.pdf")[0])
    assert recalculates(folder, recalculated)


def test_a_credit_program_loads_its_classes_and_the_rates_still_balance(tmp_path):
    folder = level_classes(tmp_path, "places = 3")
    write(
        folder,
        "rate_loadings",
        "program,class_code,share,credit\nWages,0001,0.5,0.2\nSafety,,0.4,0.05\nSafety,0003,0,0",
    )
    calculation = worked(folder)
    loadings = {"0001": 1 / 0.9 / 0.98, "0002": 1 / 0.98, "0003": 1}
    assert column(calculation, "class_rates", "loading") == pytest.approx(loadings, abs=0.0001)
    expected = {code: 6 * loading / sum(loadings.values()) for code, loading in loadings.items()}
    assert column(calculation, "class_rates", "proposed") == pytest.approx(expected, abs=0.001)
    write(folder, "rate_loadings", "program,class_code,share,credit\nWages,0009,0.5,0.2")
    assert [(error.edit, error.row) for error in refused(folder)] == [("unknown class", 2)]


def test_the_bridge_multiplies_out_and_is_on_the_first_page(finished):
    output = finished("synthetic") / "output"
    bridge = {column: value for (table, _, column), value in figures(output).items() if table == "class_rate_bridge"}
    assert prod(bridge[line] for line in ("overall", "collectible", "other")) == pytest.approx(
        bridge["average"], abs=1e-4
    )
    assert bridge["other"] == pytest.approx(1, abs=0.001)
    assert "Effect of the collectible premium ratios" in pages_of(output / "exhibits.pdf")[0]


def test_credits_that_do_not_explain_the_collected_premium_warn(synthetic, figures_only):
    assert not warnings(synthetic)
    write(synthetic, "rate_loadings", "program,share,credit\nSchedule credits,0.8,0.15")
    assert ["unexplained" in found.message for found in findings(attempt(synthetic), "warning")] == [True]


def test_the_rate_pages_have_every_table(finished):
    output = finished("synthetic") / "output"
    text = " ".join(" ".join(pages_of(output / "rate_pages.pdf")).split())
    for title in ("Table B", "Deductible credits", "Excess loss factors", "Premium discount", "Terrorism rate"):
        assert title in text
    for row in rows(output / "class_rates.csv"):
        rates = [value for name, value in row.items() if name.startswith("expected_loss_rate") and value]
        minimum = [f"{int(row['minimum_premium']):,}"] if row["minimum_premium"] else []
        assert " ".join([row["name"], row["proposed"], row["loss_cost"], *minimum, *rates, row["hazard_group"]]) in text
    assert "withheld" not in text


def of_loss_costs(folder, *dropped):
    text = (
        (folder / "filing.toml")
        .read_text(encoding="utf-8")
        .replace("[indication]", '[indication]\nbasis = "loss_costs"')
    )
    (folder / "filing.toml").write_text(re.sub(rf"(?m)^({'|'.join(dropped)}) =.*", "", text), encoding="utf-8")
    return folder


def test_a_filing_of_loss_costs_needs_no_expenses_and_prints_no_residual_market(example):
    shares = ("permissible_loss_and_lae_ratio", "current_loss_cost_share", "proposed_loss_cost_share")
    folder = of_loss_costs(example("de-2010"), *shares)
    (folder / "published.csv").unlink()
    assert "looks as if it were at full rates" in refused(folder)[0].message
    edit(folder / "filing.toml", "[indication]", "[indication]\ncurrent_loss_cost_share = 0.7236")
    ours = built(folder)
    # The 2010 source's projected ratio is 0.7236, and its benefit change 0.9983.
    assert ours["rate_level_changes", "", "voluntary_indicated"] == 0.9983
    assert not [key for key in ours if "residual" in key[2]]
    assert "esidual" not in " ".join(pages_of(folder / "output/exhibits.pdf"))
    assert not any("esidual" in headline.label for headline in Results.load(folder / "output").headlines)


def test_class_loss_costs_balance_to_the_change_in_loss_costs(synthetic):
    before = figures(synthetic / "output")
    ours = built(of_loss_costs(synthetic, "minimum_premium_multiplier", "largest_minimum_premium"))
    change = before["rate_level_changes", "", "voluntary_compromise"]
    assert ours["class_rate_bridge", "", "overall"] == pytest.approx(change, abs=0.0002)
    assert ours["class_rate_bridge", "", "other"] == pytest.approx(1, abs=0.001)
    assert all(row["proposed"] == row["loss_cost"] for row in rows(synthetic / "output/class_rates.csv"))
    assert "Loss costs by class" in pages_of(synthetic / "output/rate_pages.pdf")[0]
