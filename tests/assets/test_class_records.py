"""Class losses from unit records: a small state worked out by hand, and the synthetic one."""

import json

import numpy as np
import pytest

import ratebureau
from ratebureau.output.results import Results
from tests.support.filings import attempt, built, findings, refused, write
from tests.support.records import CLAIMS, unit_filing

pytestmark = pytest.mark.usefixtures("figures_only")

# With the limit of 50,000, `grows` comes to 40,000 and 10,000 at second report, and `fatal` to 37,500 and 12,500.
# So the link ratios are 3 for serious, 0.6 for non-serious and 2.6 for medical.
OWN_CLAIMS = f"""{CLAIMS.split()[0]}
10001,A,2021-03-01,1,0,grows,2021-05-01,0005,05,4000,2000
10001,A,2021-03-01,2,0,grows,2021-05-01,0005,09,80000,20000
10001,A,2021-03-01,3,0,grows,2021-05-01,0005,02,900000,90000
10001,A,2021-03-01,1,0,major,2021-06-01,8810,03,20000,3000
10001,A,2021-03-01,1,0,closed,2021-04-01,0005,05,6000,0
10001,B,2022-07-01,1,0,fixed,2022-08-01,0005,09,99000,100
10001,B,2022-07-01,1,1,fixed,2022-08-01,0005,05,5000,1000
10002,C,2022-01-01,1,0,fatal,2022-02-01,8810,01,150000,50000
"""
TABLES = {
    "unit_claims": OWN_CLAIMS,
    "deductible_levels": "",
    "classes": "class_code,industry_group,hazard_group,experience_rated,rate\n0005,other,B,Y,60\n8810,other,A,N,30",
    "industry_group_targets": "industry_group,change\nother,0.02",
    # On payrolls of 180,000 and 600,000 they expect 199,920.
    "underlying_pure_premiums": "class_code,partition,pure_premium\n5,serious,30\n5,non_serious,4.4\n5,medical,10\n"
    "8810,serious,14\n8810,non_serious,1\n8810,medical,5",
}
# The excess ratios are 0.2 for hazard group A and 0.5 for B.
EXCESS = {
    "excess_curves": "injury_group,entry_ratio,excess_ratio\nall,0,1\nall,1,0.5\nall,2,0.2\nall,5,0",
    "excess_severities": "hazard_group,injury_group,severity,weight\nA,all,25000,1\nB,all,50000,1",
}
SECTION = "[class_rates]\nfull_credibility = { serious = 1e6, non_serious = 1e6, indemnity = 1e6, medical = 1e6 }\n"
LIMITED = f"{SECTION}claim_limit = 50_000\n"


def losses(figures):
    return {row: value for (table, row, _), value in figures.items() if table == "class_losses"}


def test_claims_are_limited_developed_restored_and_corrected(tmp_path):
    folder = unit_filing(tmp_path, f"{LIMITED}[excess_losses]\nlimits = [25_000]\n", **TABLES, **EXCESS)
    figures = built(folder)
    developed = {
        "0005/2021/serious": 40_000,
        "0005/2021/non_serious": 6_000,
        "0005/2021/medical": 10_000,
        "0005/2022/non_serious": 3_000,
        "0005/2022/medical": 2_600,
        "8810/2021/serious": 20_000,
        "8810/2021/medical": 3_000,
        "8810/2022/serious": 112_500,
        "8810/2022/medical": 32_500,
    }
    restored = {row: amount * (2 if row.startswith("0005") else 1.25) for row, amount in developed.items()}
    assert losses(figures) == {row: round(amount * 199_920 / 333_200) for row, amount in restored.items()}
    assert figures["class_payroll", "0005/2022", "payroll"] == 80_000


def test_indemnity_that_is_not_divided_needs_no_threshold_and_serious_does(tmp_path):
    underlying = "class_code,partition,pure_premium\n5,indemnity,34.4\n5,medical,10\n8810,indemnity,15\n8810,medical,5"
    tables = TABLES | {"major_thresholds": "", "underlying_pure_premiums": underlying}
    figures = built(unit_filing(tmp_path / "two", f'{SECTION}partitions = "indemnity_medical"', **tables))
    assert figures["class_loss_factors", "indemnity/2022", "factor"] == round(106_000 / 30_000, 4)
    (found,) = refused(unit_filing(tmp_path / "three", SECTION, **tables))
    assert "2021 has permanent partial claims and no major threshold" in found.message


@pytest.mark.parametrize(
    ("settings", "tables", "words"),
    [(LIMITED, {}, "Add [excess_losses]"), (SECTION, {"underlying_pure_premiums": ""}, "no permissible loss ratio")],
)
def test_what_the_records_alone_cannot_give_is_named(tmp_path, settings, tables, words):
    (found,) = refused(unit_filing(tmp_path, settings, **TABLES | tables))
    assert words in str(found)


def test_supplied_tables_win_and_are_set_beside_the_records(tmp_path):
    # The modifications read the exposures anyway. A filing that sets a summary in their place doesn't.
    plan = {
        "table_a": "class_code,policy_year,expected_loss_rate\n5,2021,1\n5,2022,1",
        "table_b": "expected_losses_from,credibility,accident_limit,limit_charge\n0,0.1,50000,0.3",
    }
    folder = unit_filing(tmp_path, f"{SECTION}[experience_mods]\neligibility_premium = 1000", **TABLES, **plan)
    write(folder, "class_payroll", "class_code,policy_year,payroll\n5,2022,800000\n8810,2022,400000")
    rows = "\n".join(f"5,2022,{partition},10000" for partition in ("serious", "non_serious", "medical"))
    write(folder, "class_losses", f"class_code,policy_year,partition,losses\n{rows}")
    outcome = attempt(folder)
    assert findings(outcome, "error") == []
    sheets = outcome.results.sheets
    assert sheets["class_pure_premiums"].value("indicated") == 1.25
    assert sheets["class_losses_compared"].values["supplied"] == [30_000]
    assert any("total of class losses is far" in found.message for found in findings(outcome, "warning"))
    assert sheets["class_payroll_compared"].values == {"derived": [480_000], "supplied": [1_200_000]}
    assert "class_test_corrections" not in sheets


def test_the_synthetic_rates_balance_and_move_towards_the_planted_losses(finished):
    folder = finished("synthetic")
    sheets = Results.load(folder / "output").sheets
    balance, rates, changes = sheets["class_rate_balance"], sheets["class_rates"], sheets["industry_group_changes"]
    assert balance.values["achieved"] == pytest.approx(
        [factor - 1 for factor in changes.values["residual"][:-1]], abs=0.001
    )
    planted = json.loads((folder / "planted.json").read_text())["class_relativities"]
    pairs = [(planted[code], rates.value("change", row)) for (code,), row in rates.index.items() if code != "0771"]
    assert np.corrcoef(pairs, rowvar=False)[0, 1] > 2 / np.sqrt(len(pairs))
    share = sheets["rate_level_changes"].value("proposed_loss_cost_share")
    assert rates.values["loss_cost"] == pytest.approx([rate * share for rate in rates.values["proposed"]], abs=0.00501)


def test_a_what_if_on_trend_and_swing_sums_no_records(finished, monkeypatch):
    model = ratebureau.load(finished("synthetic"))
    monkeypatch.setattr("pipelines.build.recalculation.run", None)
    other = model.what_if({"class_rates.swing": 0.05, "indication.trend.medical.selected": 0.07})
    before, after = (each.table("class_rate_balance") for each in (model, other))
    assert (after["target"] > before["target"]).all() and (after["achieved"] - after["target"]).abs().max() <= 0.001
    assert other.table("held_class_rates")["limit"].count() > model.table("held_class_rates")["limit"].count()
