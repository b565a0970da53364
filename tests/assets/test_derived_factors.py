"""The inputs that may be left out, against hand arithmetic, and beside the supplied ones."""

import shutil

import pytest

from assets import catalog
from pipelines.build.plan import Plan
from pipelines.synthetic.typed import type_the_factors
from pipelines.workspace.new_filing import write_new_filing
from pipelines.workspace.next_year import awaited
from ratebureau.findings import FilingError
from ratebureau.output.results import Results
from ratebureau.reports.explain import find_figure, records, tree
from tests.assets.test_unit_development import CALL, CLAIMS, SELECTIONS, growing
from tests.support.factors import claims_filing, steady_call, tables
from tests.support.filings import edit, read, write

HAZARD = """
[hazard_groups]
indemnity_trend = 0.02
medical_trend = 0.04
full_credibility_claims = 155_000
minimum_relativity = 0.5
maximum_relativity = 2
"""
FACTORS = ("injury_factors", "medical_tail_factors", "severity_development")
COMPARISONS = (*(f"{name}_compared" for name in FACTORS), "loss_adjustments_compared")


def hazard_filing(folder, settings, claims=CLAIMS, **more):
    """The rest of the study's inputs are there, and are not read."""
    names = ("costs", "premium", "severities", "loss_distribution")
    unread = dict.fromkeys(["premium_by_hazard_group", *(f"countrywide_{name}" for name in names)], "never,read")
    return claims_filing(folder, claims, HAZARD + settings, **unread | more)


def test_the_hazard_group_factors(tmp_path):
    benefits = "effective_date,indemnity_change,medical_change\n2023-01-01,0.10,-0.20"
    claims = [*CLAIMS, *growing("05", 20, 2_000, 4_000, 1.5)]
    ours = tables(
        hazard_filing(tmp_path, CALL, claims, policy_year_call=steady_call(), benefit_levels=benefits), *FACTORS
    )
    # At the last report, the death and the medical-only claims have stopped moving. The rest take the call's tail.
    indemnity = 1.5 * (1 + (1.1**2 * 1.05 - 1) * (135_000 + 400_000 + 300_000) / (135_000 + 400_000))
    medical = 1.5 * (1 + (1.2**2 - 1) * (270_000 + 120_000 + 10_000 + 10_000) / (270_000 + 120_000))
    key, count = (2022, "temporary_total"), 1.02**2
    # Half of the accidents of policy year 2022 come after the change.
    assert ours.at("injury_factors", "indemnity_amendment", *key) == round(1.1 / 1.05, 4)
    assert [ours.at("injury_factors", "medical_amendment", year, "death") for year in (2021, 2023)] == [0.8, 1]
    assert ours.at("injury_factors", "claim_development", *key) == pytest.approx(count, abs=1e-4)
    assert ours.at("injury_factors", "indemnity_development", *key) == pytest.approx(indemnity, abs=1e-4)
    assert ours.at("medical_tail_factors", "factor", *key) == pytest.approx(medical / count, abs=2e-4)
    expected = (indemnity + 2 * medical) / 3 / count
    assert ours.at("severity_development", "factor", *key) == pytest.approx(expected, abs=2e-4)
    assert ours.at("severity_development", "factor", 2022, "minor") is None


def test_with_no_tail_the_tables_are_asked_for_and_with_some_tails_the_rest(tmp_path):
    missing = Plan.of(catalog.open_filing(hazard_filing(tmp_path, ""))).waiting_for
    assert {found.table for found in missing} == set(FACTORS)
    assert all("inputs/selected_unit_ratios" in found.advice for found in missing)
    write(tmp_path, "selected_unit_ratios", SELECTIONS + "death,medical,3,1.7")
    (error,) = tables(tmp_path, "injury_factors").said("error")
    assert "The records give no factor to ultimate" in error
    lost_time = ("death", "permanent_total", "major", "minor", "temporary_total")
    tails = (f"{injury},{measure},3,1.2" for injury in lost_time for measure in ("claim_count", "indemnity", "medical"))
    write(tmp_path, "selected_unit_ratios", SELECTIONS + "\n".join(tails))
    ours = tables(tmp_path, *FACTORS)
    assert [ours.at("injury_factors", "claim_development", 2021, i) for i in ("major", "medical_only")] == [1.2, 1]
    assert any("no benefit history" in note for note in ours.said("note"))


def test_limit_charges_are_the_share_of_rated_losses_above_each_limit(example, tmp_path):
    published = example("de-2006")
    plan = (published / "filing.toml").read_text(encoding="utf-8").partition("[experience_rating]")
    records = [
        ("small", 2023, 1, 0, "06", 0, 10_000),
        ("middling", 2022, 1, 0, "05", 30_000, 10_000),
        ("large", 2021, 1, 0, "09", 9_000_000, 0),
        ("large", 2021, 3, 0, "09", 400_000, 100_000),
        ("large", 2021, 4, 0, "09", 800_000, 0),
        ("unrated", 2022, 1, 0, "01", 700_000, 0, "8810"),
        ("too old", 2020, 1, 0, "01", 600_000, 0),
    ]
    folder = claims_filing(tmp_path / "own", records, "".join(plan[1:]), major_thresholds=None)
    shutil.copytree(published / "inputs", folder / "inputs", dirs_exist_ok=True)
    table = tables(folder, "table_b").sheets["table_b"].values
    rows = [
        row
        for row in zip(
            *map(table.get, ("accident_limit", "credibility", "limit_charge", "weighted_charge")), strict=True
        )
        if row[0]
    ]
    assert (rows[0][0], rows[-1][0]) == (28_100, 424_000)
    for limit, credibility, charge, weighted in rows:
        assert charge == pytest.approx((max(0, 40_000 - limit) + 500_000 - limit) / 550_000, abs=5.1e-5)
        assert weighted == pytest.approx(charge * credibility, abs=5.1e-5)


@pytest.fixture(scope="module")
def results(finished):
    return Results.load(finished("synthetic") / "output")


def test_the_keys_that_are_left_out_come_from_the_other_studies(results):
    def at(table, column, *keys):
        return results.sheets[table].value(column, results.sheets[table].index[keys])

    for measure in ("indemnity", "medical"):
        expected = (1 + at("trend_fits", "selected", measure)) ** (3 + 11 / 12)
        assert at("cost_trend_factors", measure, 2023) == pytest.approx(expected, abs=1e-4)
    for column in ("net_premium_level", "gross_premium_level"):
        assert at("expense_constant_income", column) == at("on_level_factors", "premium", 2023) != 1
    serious = [("total", group) for group in ("death", "permanent_total_major")]
    counts, costs = ([at("developed_severities", c, *key) for key in serious] for c in ("claim_count", "severity"))
    average = (counts[0] * costs[0] + counts[1] * costs[1]) / sum(counts)
    assert at("experience_rating_parameters", "self_rating_point") == pytest.approx(25 * average, abs=13)
    change = at("industry_group_changes", "residual", "office")
    assert at("expected_loss_factors", "rate_level_factor", "office", 2022) == change


def test_a_group_that_develops_faster_has_the_higher_factor(tmp_path):
    classes = (
        "class_code,industry_group,hazard_group,experience_rated\n0005,other,B,Y\n8810,office,A,Y\n2000,services,A,Y"
    )
    claims = [
        *growing("05", 30, 1_000, 0, 2),
        *((*record, "8810") for record in growing("05", 30, 3_000, 0, 1)),
        *((*record, "2000") for record in growing("05", 1, 1, 0, 2)),
    ]
    plan = """
    [experience_rating]
    permissible_loss_ratio = 0.6
    annual_eligibility_premium = 5_000
    experience_years = 3
    minimum_credibility = 0.05
    credibility_step = 0.005
    single_accident_swing = 0.25
    average_serious_claim = 390_000
    self_rating_multiple = 25
    accident_limit_share = 0.06
    """
    unread = dict.fromkeys(("premium_by_industry_group", "expected_loss_adjustments"), "never,read")
    ours = tables(claims_filing(tmp_path, claims, plan, classes=classes, **unread), "industry_development")
    found = [ours.at("industry_development", "relativity", group, 1) for group in ("other", "office", "services")]
    assert found == pytest.approx([2 / 1.25, 1 / 1.25, 1], abs=2e-4)
    assert ours.at("industry_development", "basis", "services", 1) == "all groups"
    listed = ours.db.sql("select sum(earlier), sum(later) from industry_links_records where industry_group = 'other'")
    assert listed.fetchall() == [(30 * 4_000, 30 * 8_000)]


def test_typed_factors_win_stand_beside_the_derived_and_warn_only_when_far_apart(synthetic, results):
    type_the_factors(synthetic)
    with (synthetic / "filing.toml").open("a", encoding="utf-8") as file:
        file.write("\n[excess_losses]\nlimits = [100_000]\n")
    targets = (*COMPARISONS, "hazard_group_relativities", "experience_rating_parameters", "indication_excess")
    ours = tables(synthetic, *targets)
    far = [text for text in ours.said("warning") if "far from the derived" in text]
    assert not [text for text in far if "excess" not in text and "Death" not in text]  # It has four deaths a year.
    key, derived = (2023, "major"), results.sheets["injury_factors"]
    assert ours.at("developed_losses", "indemnity_development", *key) == 2
    assert ours.at("injury_factors_compared", "supplied_indemnity_development", *key) == 2
    beside = ours.at("injury_factors_compared", "indemnity_development", *key)
    assert beside == derived.value("indemnity_development", derived.index[key])
    assert not [item for item in awaited(catalog.open_filing(synthetic), results.sheets) if "injury_factors" in item]

    for name, column in zip(
        (*FACTORS, "expected_loss_adjustments"), ("claim_development", "factor", "factor", "trend_factor"), strict=True
    ):
        write(synthetic, name, [row | {column: 2 * float(row[column])} for row in read(synthetic, name)])
    edit(synthetic / "filing.toml", "net_premium_level = 0.94", "net_premium_level = 1.3")
    changes = ["hazard_groups.medical_trend=0.1", "indication.excess_loss_factor=0.001"]
    changes += ["experience_rating.average_serious_claim=100_000"]
    warned = " ".join(tables(synthetic, *targets, overrides=changes).said("warning"))
    for label in (
        *(
            "claim development",
            "medical tail factor",
            "severity development",
            "product of the expected loss adjustments",
        ),
        *("factor to current level", "medical trend", "excess loss factor", "average serious claim"),
    ):
        assert warned.count(f"The supplied {label} is far from the derived one") == 1, label


def test_next_year_awaits_only_extracts_and_judgments(finished, results):
    items = set(awaited(catalog.open_filing(finished("synthetic")), results.sheets))
    extracts = (
        "policy_year_call",
        "large_claims",
        "catastrophe_call",
        "expense_call",
        "pool_call",
        "unit_claims",
        "unit_exposures",
        "wcstat",
    )
    assert items == {
        *(f"inputs/{name}" for name in (*extracts, "expense_premium_factors")),
        "indication.compromise_factor",
        *("inputs/rate_levels, row for 2026-12-01", "inputs/major_thresholds, row for 2024"),
    }


@pytest.mark.parametrize(("studies", "is_needed"), [("hazard_groups", True), ("hazard_groups,indication", False)])
def test_a_new_filing_asks_for_the_factors_only_if_it_will_have_no_call(tmp_path, studies, is_needed):
    wanted = write_new_filing(tmp_path, [studies], True, None, None)
    needed = [*wanted.needed, *wanted.extracts]
    assert set(FACTORS) <= set(needed if is_needed else wanted.instead)
    assert ("policy_year_call" in needed) != is_needed


def test_explain_follows_the_excess_loss_factor_down_to_the_claims(finished, results):
    output = finished("synthetic") / "output"
    factor = find_figure(results, "projected_loss_ratios", "excess_loss_factor", "total")
    sources = {text for _, text, kind in tree(results, factor, None) if kind == "source"}
    for query in ("unit_development/unit_triangles", "excess_losses/excess_fits"):
        assert f"from the records, summed by sql/{query}.sql" in sources
    read_off = find_figure(results, "excess_by_injury", "excess_ratio", "A/100000/minor_temporary_total")
    # Of the whole curve it shows only the two rows that are read.
    assert sum("[excess_curves" in text for _, text, _ in tree(results, read_off, 1)) == 2
    for table, column, row, amount in (
        ("unit_triangles", "indemnity", "major/2020/2", "incurred_indemnity"),
        ("excess_fits", "pooled_claims", "death", "claims"),
        ("losses_over_limits", "losses_above", "20", "losses_above"),
        ("rated_losses", "losses", "2022", "losses"),
        ("industry_links", "later", "office/2", "later"),
    ):
        cell = find_figure(results, table, column, row)
        header, *listed = records(output, results, cell)
        assert "claim_number" in header
        total = sum(float(record[header.index(amount)]) for record in listed)
        assert total == pytest.approx(results.sheets[table].value(column, cell.row)), table
    with pytest.raises(FilingError, match="unit_triangles medical --row minor/2019/"):
        list(records(output, results, find_figure(results, "unit_development", "average", "minor/medical/1")))
