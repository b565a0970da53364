import re
import shutil
import tomllib

import pytest

from assets import catalog
from pipelines.operating.new_filing import write_new_filing
from pipelines.operating.roll_forward import roll_forward
from ratebureau.findings import FilingError
from tests.support.filings import EXAMPLES, assert_published, built, command, read, refused, write


def settings(folder):
    return tomllib.loads((folder / "filing.toml").read_text(encoding="utf-8"))


def test_rolling_forward_makes_proposals_current_and_waits_for_one_offs(example, tmp_path):
    done = command("roll-forward", example("de-2010"), tmp_path / "next")
    assert "indication.compromise_factor has no value yet" in done.stdout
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
        roll_forward(tmp_path / "de-2010", tmp_path / "next")


def test_selected_relativities_and_credits_become_current(example, tmp_path):
    roll_forward(example("de-2003"), tmp_path / "next")
    assert read(tmp_path / "next", "current_relativities")[0] == {"hazard_group": "I", "relativity": "1.269"}
    assert read(tmp_path / "next", "deductible_levels")[0]["current_premium_credit"] == "0.035"


def test_the_next_run_waits_for_the_approved_change_and_every_extract(synthetic, tmp_path):
    folder = roll_forward(synthetic, tmp_path / "next").filing.folder
    assert settings(folder)["unit_statistical"]["latest_policy_year"] == 2024
    shutil.copytree(
        synthetic / "inputs", folder / "inputs", ignore=shutil.ignore_patterns("wcstat"), dirs_exist_ok=True
    )
    waiting = " ".join(error.message for error in refused(folder))
    assert "approved for 2026-12-01" in waiting
    assert "inputs/wcstat has not arrived" in waiting
    write(folder, "rate_levels", "effective_date,change\n12/1/2026,-5%")
    assert "approved" not in " ".join(error.message for error in refused(folder))


@pytest.mark.parametrize(("study", "name"), [("experience_rating", "de-2006"), ("deductibles", "de-2003")])
def test_a_new_filing_runs_once_its_template_is_filled_in(tmp_path, study, name):
    needed, _ = write_new_filing(tmp_path / "new", [study], False, None, None)
    path = tmp_path / "new/filing.toml"
    assert refused(path.parent)
    path.write_text(re.sub(r"(?m)^# (\w+ = .*# needed)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    for table in needed:
        shutil.copy(EXAMPLES / name / f"inputs/{table}.csv", path.parent / "inputs")
    tables = [table.name for table in catalog.tables().values() if table.group == study]
    assert_published(built(path.parent), name, tables)


def test_every_commented_key_of_the_templates_is_a_real_one(tmp_path):
    write_new_filing(tmp_path, [], True, None, None)
    path = tmp_path / "filing.toml"
    path.write_text(re.sub(r"(?m)^# (\w+ = |\[)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert catalog.open_filing(tmp_path).settings.expenses.loading.profit == 0.025
