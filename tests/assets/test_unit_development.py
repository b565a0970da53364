"""Triangles and development by injury type, on claims whose answers can be worked out by eye."""

import random
from collections import defaultdict

import pytest

from assets import catalog
from pipelines.build.plan import Plan
from tests.support.factors import THRESHOLDS, claims_filing, steady_call, tables
from tests.support.filings import write
from tests.support.records import tails

CALL = f"[financial_calls]\nlae_ratio = 0.1\n{tails(incurred_indemnity=1.05)}"
SELECTIONS = "injury_type,measure,report,ratio\n"
MEASURES = ("claim_count", "indemnity", "medical")
TYPES = {"01": "death", "02": "permanent_total", "03": "major", "05": "temporary_total", "06": "medical_only"}


def growing(code, count, indemnity, medical, growth, years=(2021, 2022, 2023)):
    """In each year, claims that grow by the same ratio at every report."""
    return [
        (f"{code}-{indemnity}-{number}", year, n + 1, 0, code, indemnity * growth**n, medical * growth**n)
        for year in years
        for number in range(count)
        for n in range(2024 - year)
    ]


# At first report there are 40 temporary totals in the base, 2 deaths and 2 majors. At second, half as many.
CLAIMS = [
    *growing("05", 20, 1_000, 2_000, 1.5),
    *growing("06", 20, 0, 500, 1),
    *growing("01", 1, 300_000, 10_000, 1),
    *growing("09", 1, 100_000, 30_000, 2),
]


def untidy(seed):
    """Claims that come late, skip reports, are corrected, change type, fall to nothing and run past the valuation."""
    chance = random.Random(seed)
    for number in range(400):
        year = chance.randint(2018, 2024)
        for report in range(1, 8):
            for correction in range(4):
                if chance.random() < (0.5 if correction == 0 else 0.1):
                    code, is_open = chance.choice([*TYPES, "09", "09"]), chance.random() < 0.9
                    indemnity = chance.choice([49_999, 50_000, chance.randint(1, 10**5)]) * (code != "06")
                    yield (
                        f"C{number}",
                        year,
                        report,
                        correction,
                        code,
                        indemnity * is_open,
                        chance.randint(1, 999) * is_open,
                    )


def standing(records):
    """Each claim's last record up to each report that is due."""
    latest = {}
    for name, year, report, _, code, indemnity, medical in sorted(records):
        injury = TYPES.get(code) or ("major" if indemnity >= 50_000 else "minor")
        for at in range(report, 2025 - year):
            latest[name, at] = (injury, year, at, int(indemnity + medical > 0), indemnity, medical)
    return list(latest.values())


@pytest.mark.parametrize("seed", [1, 2])
def test_triangles_are_each_claims_last_record_and_averages_match_chainladder(tmp_path, seed):
    import chainladder
    import pandas

    records = list(untidy(seed))
    ours = tables(claims_filing(tmp_path, records), "unit_development")
    rows = pandas.DataFrame(standing(records), columns=["injury", "year", "report", *MEASURES])
    expected = rows.groupby(["injury", "year", "report"]).sum()
    assert len(ours.sheets["unit_triangles"].rows) == 6 * (6 + 5 + 4 + 3 + 2 + 1)
    for key in ours.sheets["unit_triangles"].rows:
        found = [ours.at("unit_triangles", measure, *key) for measure in MEASURES]
        assert found == (list(expected.loc[key]) if key in expected.index else [0, 0, 0]), key
    listed = ours.db.sql("select sum(incurred_medical) from unit_triangles_records where report = 3").fetchall()
    assert listed == [(int(rows.medical[rows.report == 3].sum()),)]
    rows["valued"] = rows.year + rows.report - 1
    for injury in ("death", "major", "temporary_total"):
        triangle = chainladder.Triangle(
            rows[rows.injury == injury], origin="year", development="valued", columns=list(MEASURES), cumulative=True
        )
        theirs = chainladder.Development(average="volume").fit(triangle).ldf_
        for measure in MEASURES:
            averages = [ours.at("unit_development", "average", injury, measure, report) for report in range(1, 6)]
            assert averages == pytest.approx(list(theirs[measure].values.ravel()[:5]), abs=5.1e-5)


@pytest.fixture(scope="module")
def developed(tmp_path_factory):
    selected = SELECTIONS + "death,medical,3,1.7\nminor,indemnity,1,1.25"
    folder = claims_filing(
        tmp_path_factory.mktemp("developed"),
        CLAIMS,
        CALL,
        policy_year_call=steady_call(),
        selected_unit_ratios=selected,
    )
    return tables(folder, "unit_development")


@pytest.mark.parametrize(
    ("key", "average", "selected", "basis"),
    [
        (("temporary_total", "indemnity", 1), 1.5, 1.5, "average"),
        (("temporary_total", "medical", 2), 1.5, (4_500 + 500) / (3_000 + 500), "non-serious group"),
        (("death", "indemnity", 1), 1, (300 + 200) / (300 + 100), "serious group"),
        (("permanent_total", "medical", 1), None, (10 + 60) / (10 + 30), "serious group"),
        (("minor", "indemnity", 1), None, 1.25, "selected"),
        # Third report is 48 months, two years short of the call's last age.
        (("major", "indemnity", 3), None, 1.1**2 * 1.05, "call"),
        (("major", "medical", 3), None, 1.2**2, "call"),
        (("major", "claim_count", 3), None, 1.02**2, "call"),
        (("medical_only", "medical", 3), None, 1, "closed"),
        (("death", "medical", 3), None, 1.7, "selected"),
    ],
)
def test_each_selection_and_its_basis(developed, key, average, selected, basis):
    found = [developed.at("unit_development", column, *key) for column in ("average", "selected", "basis")]
    assert found == [average, pytest.approx(selected, abs=5e-5), basis]


def test_factors_to_ultimate_chain_the_selections(developed):
    expected = 70 / 40 * 130 / 70 * 1.7
    assert developed.at("unit_development", "to_ultimate", "death", "medical", 1) == pytest.approx(expected, abs=3e-4)
    assert any("Even the serious group has under 30 claims" in note for note in developed.said("note"))


def test_with_no_serious_claim_all_claims_stand_in_and_with_no_call_there_is_no_ultimate(tmp_path):
    ours = tables(claims_filing(tmp_path, growing("05", 3, 1_000, 2_000, 1.5)), "unit_development")
    assert [ours.at("unit_development", c, "death", "medical", 1) for c in ("selected", "basis")] == [1.5, "all claims"]
    assert set(ours.sheets["unit_development"].values["to_ultimate"]) == {None}
    assert not ours.said("warning") + ours.said("error")


def test_earlier_years_that_would_distort_the_averages_are_left_out_and_named(tmp_path):
    only_open = [record for record in growing("05", 50, 7_000, 1, 3, [2019]) if record[2] > 1]
    stray = [("stray", 1999, 1, 0, "06", 0, 100)]
    records = [*CLAIMS, *growing("09", 50, 9_000, 1, 3, [2020]), *only_open, *stray]
    folder = claims_filing(tmp_path, records, major_thresholds=THRESHOLDS.replace("2020,50000\n", ""))
    ours = tables(folder, "unit_development")
    (warning,) = ours.said("warning")
    assert "Policy year 2020 has permanent partial claims and no major threshold" in warning
    assert ours.sheets["unit_triangles"].distinct("policy_year") == [1999, 2019, 2021, 2022, 2023]
    assert ours.at("triangle_years", "status", 2019) == "no first report"
    assert ours.at("unit_development", "average", "temporary_total", "indemnity", 2) == 1.5
    assert ours.sheets["unit_development"].distinct("report") == [1, 2, 3]


def test_a_selection_past_the_last_report_or_a_tail_left_behind_warns(tmp_path):
    selected = SELECTIONS + "death,medical,4,1.7\ntemporary_total,indemnity,2,2.5"
    warned = tables(claims_filing(tmp_path, CLAIMS, selected_unit_ratios=selected), "unit_development").said("warning")
    assert sorted(("past the last report" in text, "may hold the tail" in text) for text in warned) == [
        (False, True),
        (True, False),
    ]


def test_triangles_are_built_from_any_unit_claims_but_those_that_a_summary_stands_in_for(example):
    folder = example("de-2010")
    write(folder, "unit_claims", "never,read")
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write("\n[unit_statistical]\nlatest_policy_year = 2007\n")
    assert "unit_triangles" in Plan.of(catalog.open_filing(folder)).tables
    write(folder, "losses_by_injury", "never,read")
    assert not {"unit_triangles", "unit_claims"} & Plan.of(catalog.open_filing(folder)).tables.keys()


def test_no_table_reads_itself_and_no_sql_behind_the_indication_reads_an_exhibit():
    kinds = defaultdict(set)
    for name, table in catalog.derivations().items():
        assert name not in catalog.all_read(name)
        kinds["sql" if getattr(table, "sql", "") else "exhibit" if hasattr(table, "lines") else "other"].add(name)
    behind = catalog.all_read("rate_level_changes")
    assert {"unit_triangles", "excess_fits"} <= behind
    assert not [name for name in behind & kinds["sql"] if catalog.all_read(name) & kinds["exhibit"]]
