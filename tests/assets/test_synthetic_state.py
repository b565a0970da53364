import json
import random
from contextlib import closing

import pytest

import ratebureau
from pipelines.synthetic.generate import synthesize
from ratebureau.storage.database import read_only
from tests.support.filings import built, edit, figures, read, warnings, write

pytestmark = pytest.mark.usefixtures("figures_only")


@pytest.fixture
def ours(finished):
    return figures(finished("synthetic") / "output")


def test_the_studies_run_from_records(finished, ours):
    manifest = json.loads((finished("synthetic") / "output/manifest.json").read_text())
    assert {"losses_by_injury", "losses_by_size", "loss_ratios", "pool_experience"} <= set(manifest["derived"])
    assert not {"losses_by_injury", "loss_ratios", "premium_by_size"} & set(manifest["supplied"])
    assert len({row for table, row, _ in ours if table == "hazard_premium_shares"} - {"total"}) == 7
    assert len({row for table, row, _ in ours if table == "industry_group_changes"} - {"total"}) == 5
    assert 0.8 < ours["rate_level_changes", "", "residual_indicated"] < 1.2


def test_the_studies_feed_each_other(ours):
    variable = (
        ours["expense_provisions", "production", "provision"]
        + ours["premium_discount", "", "interstate"]
        + ours["uncollectible_provision", "", "selected"]
        + (ours["profit_provision", "", "profit"] + 0.02 + 0.004 + 0.025)
    )
    lae, general = ours["lae_ratios", "average", "lae_to_gross"], ours["expense_provisions", "general", "provision"]
    permissible = round((1 - variable - general) / (1 + lae + 0.015), 4)
    assert ours["deductible_expenses", "", "permissible_loss_ratio"] == permissible
    assert ours["rate_level_changes", "", "permissible_loss_and_lae_ratio"] == round(permissible * (1 + lae), 4)
    proposed = ours["industry_group_changes", "office", "proposed_ratio"]
    assert proposed == ours["collectible_premium_ratios", "office/total", "ratio"]


def test_it_is_clean_types_no_factor_and_has_about_as_many_records_as_were_asked_for(finished):
    folder = finished("synthetic")
    assert not warnings(folder)
    derived = set(json.loads((folder / "output/manifest.json").read_text())["derived"])
    assert {"injury_factors", "medical_tail_factors", "severity_development", "expected_loss_adjustments"} <= derived
    with closing(read_only(folder / "output/filing.duckdb")) as db:
        for name in ("unit_claims", "unit_exposures"):
            assert db.sql(f"select count(*) from {name}").fetchall()[0][0] == pytest.approx(12_000, rel=0.06)


def test_a_given_value_wins_over_a_fed_one_and_a_supplied_summary_over_its_extracts(synthetic):
    edit(synthetic / "filing.toml", "[indication]\n", "[indication]\npermissible_loss_and_lae_ratio = 0.75\n")
    write(synthetic, "loss_composition", "all_losses,death_indemnity,medical\n1000000,50000,450000")
    ours = built(synthetic)
    assert ours["rate_level_changes", "", "permissible_loss_and_lae_ratio"] == 0.75
    assert "rate_level_changes" in {row["table"] for row in warnings(synthetic)}
    assert ours["deductible_loss_base", "", "subject_share"] == 0.5
    assert "loss_composition" in json.loads((synthetic / "output/manifest.json").read_text())["supplied"]


def test_shuffled_records_give_the_same_bytes(finished, synthetic):
    for path in (synthetic / "inputs").rglob("*.csv"):
        name = path.relative_to(synthetic / "inputs").with_suffix("").as_posix()
        if table := read(synthetic, name):
            write(synthetic, name, random.Random(3).sample(table, len(table)))
    built(synthetic)
    assert (synthetic / "output/figures.csv").read_bytes() == (
        finished("synthetic") / "output/figures.csv"
    ).read_bytes()


def test_wcstat_and_tables_give_the_same_figures(tmp_path):
    for form in ("none", "all"):
        synthesize(tmp_path / form, 3_000, seed=5, wcstat=form)
    assert not (tmp_path / "all/inputs/unit_claims").exists()
    assert built(tmp_path / "none") == built(tmp_path / "all")


def test_a_seed_fixes_every_file(tmp_path):
    def files(name, seed):
        synthesize(tmp_path / name, 1_000, seed)
        return [path.read_bytes() for path in sorted((tmp_path / name).rglob("*.*"))]

    assert files("a", 1) == files("b", 1) != files("c", 2)


def test_the_tables_listed_are_those_that_a_user_may_rely_on(finished):
    names = set(ratebureau.tables(finished("synthetic")))
    assert {"raw_unit_claims", "valued_claims", "deductible_credit_codes"} <= names
    assert not {"raw_unit_claims_stored", "raw_unit_claims_codes", "valued_claims_stored"} & names
