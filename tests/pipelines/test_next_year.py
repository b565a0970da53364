"""Rolling a filing forward, and starting one."""

import re
import shutil
import tomllib

import pytest

from assets import catalog
from pipelines.workspace.new_filing import write_new_filing
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from tests.support.calls import call_text
from tests.support.filings import EXAMPLES, assert_published, built, edit, read, refused, write


def settings(folder):
    return tomllib.loads((folder / "filing.toml").read_text(encoding="utf-8"))


def waiting(plan):
    return " ".join(map(str, plan.waiting_for))


def test_proposals_become_current_and_one_offs_are_awaited(finished, tmp_path):
    assert "indication.compromise_factor has no value yet" in waiting(
        roll_forward(finished("de-2010"), tmp_path / "next")
    )
    rolled = settings(tmp_path / "next")
    indication = rolled["indication"]
    assert str(rolled["effective_date"]) == "2011-12-01"
    assert str(indication["trend"]["medical"]["changes"][0]["from"]) == "2008-09-01"
    assert (indication["current_loss_cost_share"], indication["current_surcharge_offset"]) == (0.7688, 0.9954)
    assert indication["trend"]["medical"]["current"] == 0.072
    assert not {"compromise_factor", "benefit_change"} & indication.keys()
    assert "indication.excess_loss_factor" in rolled["review"]
    assert "# inferred: the split of line (5a)" in (tmp_path / "next/filing.toml").read_text(encoding="utf-8")
    assert read(tmp_path / "next", "industry_group_ratios")[0]["current_ratio"] == "1.0354"
    assert not (tmp_path / "next/published.csv").exists()
    with pytest.raises(FilingError, match="already exists"):
        roll_forward(finished("de-2010"), tmp_path / "next")


def test_selected_relativities_and_credits_become_current(finished, tmp_path):
    roll_forward(finished("de-2003"), tmp_path / "next")
    assert read(tmp_path / "next", "current_relativities")[0] == {"hazard_group": "I", "relativity": "1.269"}
    assert read(tmp_path / "next", "deductible_levels")[0]["current_premium_credit"] == "0.035"


def test_the_next_run_waits_for_every_extract_and_each_new_row(finished, tmp_path):
    plan = roll_forward(finished("synthetic"), tmp_path / "next")
    year = settings(finished("synthetic"))["unit_statistical"]["latest_policy_year"] + 1
    assert settings(tmp_path / "next")["unit_statistical"]["latest_policy_year"] == year
    assert "inputs/wcstat has not arrived" in waiting(plan)
    assert "approved for 2026-12-01" in waiting(plan)
    assert f"inputs/major_thresholds.csv: inputs/major_thresholds has no row yet for policy year {year}" in waiting(
        plan
    )
    write(tmp_path / "next", "rate_levels", "effective_date,change\n12/1/2026,-5%")
    assert "approved" not in waiting(plan.of(catalog.open_filing(tmp_path / "next")))


def test_last_years_benefit_change_reaches_next_years_losses(finished, tmp_path):
    last = shutil.copytree(finished("call"), tmp_path / "last")
    write(last, "premium_adjustments", "policy_year,factor\n" + "\n".join(f"{year},1" for year in range(2019, 2025)))
    plan = roll_forward(last, folder := tmp_path / "next")
    assert "inputs/premium_adjustments has no row yet for policy year 2025" in waiting(plan)
    (row,) = read(folder, "benefit_levels")
    # Seven months in, the change reached only a share of last year's accidents.
    whole = pytest.approx(0.004 / (1 - (7 / 12) ** 2 / 2), abs=1e-6)
    assert (row["effective_date"], float(row["indemnity_change"]), float(row["medical_change"])) == (
        "2027-07-01",
        whole,
        whole,
    )
    write(folder, "policy_year_call", call_text(2026))
    write(folder, "rate_levels", [*read(folder, "rate_levels"), {"effective_date": "2026-12-01", "change": 0}])
    write(folder, "premium_adjustments", [*read(folder, "premium_adjustments"), {"policy_year": 2025, "factor": 1}])
    for key in ("benefit_change", "compromise_factor"):
        edit(folder / "filing.toml", f"# {key} =", f"{key} = 1.0")
    assert built(folder)["on_level_factors", "2025", "medical"] == 1.0048
    assert any(mark.startswith("Draft") for mark in Results.load(folder / "output").marks)
    assert not any(mark.startswith("Draft") for mark in Results.load(last / "output").marks)


@pytest.mark.parametrize(("study", "name"), [("experience_rating", "de-2006"), ("deductibles", "de-2003")])
def test_a_new_filing_runs_once_its_template_is_filled_in(tmp_path, study, name):
    needed = write_new_filing(tmp_path / "new", [study], False, None, None).needed
    path = tmp_path / "new/filing.toml"
    assert refused(path.parent)
    path.write_text(re.sub(r"(?m)^# (\w+ = .*# needed)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    for table in needed:
        shutil.copy(EXAMPLES / name / f"inputs/{table}.csv", path.parent / "inputs")
    tables = [table.name for table in catalog.tables().values() if table.group == study]
    assert_published(built(path.parent), name, tables)


def test_every_example_in_the_template_is_a_valid_value(tmp_path):
    write_new_filing(tmp_path, [], True, None, None)
    path = tmp_path / "filing.toml"
    path.write_text(re.sub(r"(?m)^# (\w+ = |\[)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert catalog.open_filing(tmp_path).settings.at("expenses.loading.profit") == 0.025


def test_new_offers_the_call_and_says_where_tables_would_do(tmp_path):
    def wanted(*studies, records=False):
        return write_new_filing(tmp_path / "-".join(studies), studies, records, None, None)

    assert wanted("financial_calls").needed == ["policy_year_call"]
    with_a_call = wanted("financial_calls", "indication")
    assert ("policy_year_call" in with_a_call.needed, "loss_ratios" in with_a_call.needed) == (True, False)
    classes = wanted("class_rates", records=True)
    assert {"unit_claims", "unit_exposures"} <= {*classes.extracts} - {*classes.needed}
    assert {"class_losses", "class_payroll"} <= {*classes.instead}
    assert wanted("benefits", "profit").needed == ["benefit_formulas", "wage_distribution"]
    assert "[profit]" in (tmp_path / "benefits-profit/filing.toml").read_text(encoding="utf-8")
