"""Modifications from the experience rating study's own Tables A and B."""

from contextlib import closing

import pytest

from ratebureau.storage.database import read_only
from tests.support.filings import figures
from tests.support.mods import TABLE_A, TABLE_B, Rated, by_hand, mods_filing, mods_of

# Every factor is 1 but the loss ratio, so a class's expected loss rate is half its rate.
OWN_TABLES = """
[experience_rating]
permissible_loss_ratio = 0.5
annual_eligibility_premium = 3_000
experience_years = 3
minimum_credibility = 0.05
credibility_step = 0.05
single_accident_swing = 0.25
average_serious_claim = 100_000
self_rating_multiple = 25
accident_limit_share = 0.06
"""
INPUTS = {
    "classes": "class_code,industry_group,hazard_group,experience_rated,rate\n"
    "0005,other,B,Y,4.00\n8810,other,A,Y,0.50\n0908,other,C,N,",
    "premium_by_industry_group": "industry_group,manual_year,manual_premium,collected_premium\nother,2022,9000,9000",
    "expected_loss_adjustments": "industry_group,policy_year,law_multiplier,adjustment_factor,development_factor,"
    "trend_factor,rate_level_factor\n" + "\n".join(f"other,{year},1,1,1,1,1" for year in (2020, 2021, 2022)),
}


def test_a_worked_example_on_the_derived_tables(tmp_path):
    ours = Rated(mods_filing(tmp_path, OWN_TABLES, **INPUTS, table_a=None, table_b=None))
    # K = 9,000 × 0.5 × 19 = 85,500, and the first row's limit is 0.25 × K / 0.95 = 22,500. The rated classes' claims
    # come to 170,379, of which 76,395 is above it. (66,234 × 0.05 + 5,000 × 0.05 × 0.4484 + 4,750) / 5,000 = 1.63476.
    assert ours.mods["UNLUCKY-LTD"] == (5_000, 66_234, 0.05, 0.4484, 1.635)
    assert "SMALL-SHOP" in ours.mods
    assert ours.findings() == []
    assert not {"table_a_compared", "table_b_compared"} & ours.sheets.keys()


def test_supplied_tables_are_used_and_shown_beside_the_derived(tmp_path):
    plan = f"eligibility_premium = 10_000\n{OWN_TABLES}"
    ours = Rated(mods_filing(tmp_path, plan, **INPUTS, table_a=TABLE_A.replace("0.35", "0.95"), table_b=TABLE_B))
    assert ours.mods["UNLUCKY-LTD"] == (5_000, 30_000, 0.05, 0.65, 1.283)
    assert ours.rows("from table_a_compared where policy_year = 2020") == [
        ("0005", 2020, 2, 2.5),
        ("8810", 2020, 0.25, 0.95),
    ]
    compared = "select credibility, supplied_credibility, accident_limit, supplied_limit from table_b_compared"
    assert ours.rows(f"{compared} limit 3") == [
        (0.05, 0.05, 22_500, 10_000),
        (0.1, 0.05, 23_750, 10_000),
        (0.15, 0.15, 25_147, 25_000),
    ]
    assert ours.findings('"table"') == [("mod_plan",), ("table_a_compared",), ("table_b_compared",)]


def test_the_synthetic_state_agrees_with_fractions(finished):
    folder, names = finished("synthetic"), ("classes", "mod_loss_rates", "table_b", "unit_exposures", "unit_claims")
    with closing(read_only(folder / "output/filing.duckdb")) as db:
        tables = {name: db.sql(f"select columns(*)::varchar from {name}").pl().to_dicts() for name in names}
    tables["table_a"] = tables["mod_loss_rates"]  # The study rates the unit data's years, each on its own level.
    tables["table_b"] = [row for row in tables["table_b"] if row["expected_losses_from"]]
    expected = by_hand(tables, 2023, 3 * 5_000, "1.10", "0.0000333")
    assert len(expected) > 300
    assert mods_of(folder) == expected


def test_the_plan_flattens_the_synthetic_risks_lasting_differences(finished):
    ours = figures(finished("synthetic") / "output")
    before, after = ([ours["plan_performance", q, f"relative_{when}"] for q in "12345"] for when in ("before", "after"))
    # The modifications pick out the good risks and the bad, and take much of the difference away.
    assert before[0] < 0.8 and before[-1] > 1.2
    assert abs(after[-1] - after[0]) < 0.7 * (before[-1] - before[0])
    assert sum((ratio - 1) ** 2 for ratio in after) < 0.8 * sum((ratio - 1) ** 2 for ratio in before)
    assert ours["mod_off_balance", "", "off_balance"] == pytest.approx(1, abs=0.15)
