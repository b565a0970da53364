"""The modifications, against worked examples and against the same plan in fractions."""

import random
from fractions import Fraction

import pytest

from assets import catalog
from pipelines.build.plan import Plan
from ratebureau.findings import FilingError
from tests.support.mods import CLAIMS, EXPOSURES, TABLE_A, TABLE_B, TABLES, Rated, by_hand, mods_filing, records
from tests.support.wcstat import exposure, loss, submission, unit

# E, Ap, C, L and the modification.
WORKED = {
    # E is 10,000 + 9,900 + 10,000 + 500.50, and the tie goes up. Ap is 25,000 + 4,317 + 683.
    # (4,500 + 2,052.0675 + 25,840.85) / 30,401 = 1.06552.
    "ACME-MILLS": (30_401, 30_000, 0.15, 0.45, 1.066),
    # Just eligible, and just in the second row of Table B. (540 + 6,800) / 8,000 = 0.9175, and the tie goes up.
    "10002/PC-73": (8_000, 0, 0.15, 0.45, 0.918),
    # (1,500 + 162.50 + 4,750) / 5,000 = 1.2825, held to 1.10 + 0.00002 × 5,000.
    "UNLUCKY-LTD": (5_000, 30_000, 0.05, 0.65, 1.2),
}


def more(table, *lines):
    return "\n".join([table, *lines])


def without(table, text):
    return "\n".join(line for line in table.splitlines() if text not in line)


def test_the_worked_examples_and_their_exhibits(tmp_path):
    ours = Rated(mods_filing(tmp_path))
    assert (ours.mods, ours.findings()) == (WORKED, [])
    counted = "select band, risk_count, held_count, modified_expected_losses from mod_spread where risk_count > 0"
    assert ours.rows(counted) == [
        ("0.900 to 0.999", 1, 0, 7_344),
        ("1.000 to 1.099", 1, 0, 32_407),
        ("1.200 to 1.299", 1, 1, 6_000),
        ("total", 3, 1, 45_751),
    ]
    # 54,600 × 1.066 + 10,000 × 0.918 + 10,000 × 1.2 = 79,383.60. A fourth risk is a cent short of eligible.
    assert ours.rows("from mod_off_balance") == [(4, 3, 84_600, 74_600, 79_384, 1.0641, 1.0565)]
    assert "plan_performance" not in ours.sheets
    assert ("note", "no performance test") in ours.rows("select severity, edit from findings")


def random_state(seed):
    draw, exposures, claims = random.Random(seed), [], []
    for number in range(400):
        risk, size = draw.choice(["", f"R{draw.randrange(250)}"]), draw.choice([40_000, 200_000, 1_500_000])
        for year in range(2019, 2024):
            policy = f"{10001 + number % 3},P{number},{year}-04-01"
            for correction in range(draw.choice([0, 1, 1, 1, 1, 2])):
                for code in draw.sample(["0005", "8810", "0908"], draw.randint(1, 3)):
                    payroll = draw.choice([size, draw.randrange(size * 100) / 100])
                    exposures.append(f"{policy},{correction},{code},{payroll},{payroll // 25},{payroll // 25},{risk}")
                for report in draw.sample([1, 2, 3, 4], draw.randint(0, 3)):
                    amounts = f"{int(500 / draw.uniform(0.002, 1))},{draw.randrange(90_000) / 100}"
                    claims.append(
                        f"{policy},{report},{correction},C{draw.randrange(3)},{year}-05-01,{code},05,{amounts}"
                    )
    # Round factors make many ties.
    bands = [f"{n * n * 500},{0.05 + n * 0.025:.3f},{9000 + n * 4000},{0.7 - n * 0.02:.2f}" for n in range(20)]
    heads = [table.splitlines()[0] for table in (EXPOSURES, CLAIMS, TABLE_B)]
    own = zip(("unit_exposures", "unit_claims", "table_b"), heads, (exposures, claims, bands), strict=True)
    return TABLES | {name: more(head, *lines) for name, head, lines in own}


@pytest.mark.parametrize(("seed", "maximum", "terms"), [(1, "", ()), (2, "maximum_mod = 1.25", ("1.25",))])
def test_random_risks_agree_with_fractions(tmp_path, seed, maximum, terms):
    state = random_state(seed)
    tables = {name: records(text) for name, text in state.items()}
    ours = Rated(mods_filing(tmp_path, f"eligibility_premium = 5_000\n{maximum}", **state))
    expected = by_hand(tables, 2022, 5_000, *terms)
    assert len(expected) > 200
    assert (ours.mods, ours.findings()) == (expected, [])

    # The performance test rates on the earlier years alone, and sets the latest year's unlimited losses beside that.
    earlier = by_hand(tables, 2022, 5_000, *terms, last_year=2021)
    unlimited = tables | {"table_b": records(more(TABLE_B.splitlines()[0], "0,1,1e12,0"))}
    whole, before = by_hand(unlimited, 2022, 5_000), by_hand(unlimited, 2022, 5_000, last_year=2021)
    tested = sorted(
        (figures[-1], risk, whole[risk][0] - before[risk][0], whole[risk][1] - before[risk][1])
        for risk, figures in earlier.items()
        if whole[risk][0] > before[risk][0]
    )
    total, so_far, fifths = sum(row[2] for row in tested), 0, [[] for _ in range(5)]
    for mod, _, later, actual in tested:
        fifths[int(5 * Fraction(so_far + later / 2) / Fraction(total))].append((1, later, later * mod, actual))
        so_far += later
    sheet = ours.sheets["plan_performance"]
    for row, fifth in enumerate(fifths):
        count, later, modified, actual = map(sum, zip(*fifth, strict=True))
        assert (sheet.value("risk_count", row), sheet.value("expected_losses", row)) == (count, later)
        assert later == pytest.approx(total / 5, rel=0.15)
        assert sheet.value("ratio_before", row) == pytest.approx(actual / later, abs=0.00051)
        assert sheet.value("ratio_after", row) == pytest.approx(actual / modified, abs=0.00051)


def test_doubtful_records_are_rated_as_stated_and_each_is_reported(tmp_path):
    exposures = more(
        EXPOSURES,
        "10001,HALF,2022-01-01,0,0005,250000,5000,5000,HALVES",
        "10001,HALF,2022-01-01,0,0005,150000,5000,5000,",
        "10001,LATE,2021-01-01,0,0005,400000,10000,10000,",
        "10001,LATE,2022-01-01,0,0005,400000,10000,10000,LATECOMER",
        "10001,TWIN,2022-01-01,0,0005,500000,10000,10000,10002/PC-73",
        "10001,ZEROS,2022-01-01,0,0005,100000,10000,10000,00712",
        "10002,ZEROS,2022-01-01,0,0005,150000,10000,10000,712",
        "10001,HEADS,2022-01-01,0,0005,0,12000,12000,NO-PAYROLL",
    )
    claims = more(
        CLAIMS,
        "10001,HALF,2022-01-02,1,0,WRONG-DAY,2022-03-01,0005,05,700,100",
        "10001,HALF,2021-01-01,1,0,WRONG-YEAR,2021-03-01,0005,05,900,100",
        "10001,LOST,2022-01-01,1,0,NO-POLICY,2022-03-01,0005,05,3000,500",
        "10001,TWIN,2022-01-01,1,0,OF-THE-TWIN,2022-03-01,0005,05,1000,200",
    )
    ours = Rated(mods_filing(tmp_path, unit_exposures=exposures, unit_claims=claims))
    assert {risk: figures[:2] for risk, figures in ours.mods.items()} == {
        "ACME-MILLS": (30_401, 30_000),
        "UNLUCKY-LTD": (5_000, 30_000),
        "HALVES": (8_000, 800),
        "10001/LATE": (9_000, 0),
        "LATECOMER": (8_000, 0),
        "10002/PC-73": (10_000, 1_200),
        "10002/PC-73 (policy of 10002)": (8_000, 0),
        "00712": (2_000, 0),
        "712": (3_000, 0),
    }
    assert ours.findings("severity, edit, row, value") == [
        ("warning", "claim with no risk", 17, ""),
        ("warning", "eligible risk with no expected losses", 21, ""),
        ("warning", "risk in only some years of a policy", 16, ""),
        ("warning", "risk on only some rows of a policy", 14, ""),
        ("warning", "risk written two ways", 20, ""),
        ("warning", "two risks with one name", 9, ""),
    ]
    assert ours.rows("select dollars from findings where edit = 'claim with no risk'") == [(4_500,)]
    counts = dict(ours.rows("select status, risk_count from risks_by_status"))
    assert counts == {"rated": 9, "below_eligibility": 1, "no_expected_losses": 1}


@pytest.mark.parametrize(
    ("tables", "edit", "words"),
    [
        ({"table_a": without(TABLE_A, "8810")}, "no expected loss rate", "class 8810 in 2020, and eligible risks"),
        ({"table_a": without(TABLE_A, "2019")}, "no expected loss rate", "Table A has no year 2019"),
        ({"table_b": TABLE_B.replace("\n0,", "\n6000,")}, "below Table B", "starts at $6,000"),
        (
            {"unit_exposures": EXPOSURES.replace("1000,1000,ACME-MILLS", "1000,1000,OTHER")},
            "policy with two risks",
            "ACME-MILLS",
        ),
    ],
)
def test_what_would_make_a_wrong_modification_is_one_error(tmp_path, tables, edit, words):
    ours = Rated(mods_filing(tmp_path, **tables))
    ((severity, found, message, file),) = ours.findings("severity, edit, message, file")
    assert (severity, found, file) == ("error", edit, f"inputs/{next(iter(tables))}.csv")
    assert words in message
    assert "mod_off_balance" not in ours.sheets


def test_with_no_eligible_risk_there_is_a_warning_and_no_spread(tmp_path):
    # Nor does a missing rate then matter.
    ours = Rated(mods_filing(tmp_path, "eligibility_premium = 60_000", table_a=without(TABLE_A, "8810")))
    assert (ours.mods, ours.findings()) == ({}, [("warning", "no eligible risk")])
    assert ours.rows("select rated_count, off_balance, overall_off_balance from mod_off_balance") == [(0, None, 1)]
    assert "mod_spread" not in ours.sheets


def test_wcstat_gives_the_risk_and_grouped_claims_each_have_the_limit(tmp_path):
    details = [exposure("0005", 200_000, 6000), loss("ONE", "05", 30_000, 0), loss("", "06", 0, 27_000, count=9)]
    lines = submission(
        unit("A", "10", details, 200_000, 6000, (10, 30_000, 27_000), header={61: "910000123"}),
        unit("B", "10", [exposure("0005", 200_000, 6000)], 200_000, 6000, header={61: "910000123"}),
    )
    mods_filing(tmp_path, "eligibility_premium = 10_000", unit_exposures=None, unit_claims=None)
    (tmp_path / "inputs/wcstat.txt").write_text("\n".join(lines) + "\n")
    ours = Rated(tmp_path)
    # (52,000 × 0.15 + 607.50 + 7,650) / 9,000 = 1.78417.
    assert ours.mods == {"910000123": (9_000, 52_000, 0.15, 0.45, 1.784)}
    notes = ours.rows("select message from findings where edit = 'short experience period'")
    assert "2020 or 2022" in notes[0][0]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("", r"give experience_mods.eligibility_premium, or add \[experience_rating\]"),
        ("eligibility_premium = 1\nmaximum_mod = 0.25", "maximum_mod.base is 0.25"),
        ("eligibility_premium = 1\nmaximum_mod = { base = 1.1, per_dolar = 0.1 }", "Did you mean per_dollar"),
    ],
)
def test_a_fault_in_the_section_is_named(tmp_path, plan, words):
    with pytest.raises(FilingError, match=words):
        catalog.open_filing(mods_filing(tmp_path, plan))


def test_a_missing_table_is_named_once_with_its_columns(tmp_path):
    (missing,) = Plan.of(catalog.open_filing(mods_filing(tmp_path, table_b=None))).findings
    assert "Add inputs/table_b.csv, with the columns expected_losses_from, credibility" in missing.advice
