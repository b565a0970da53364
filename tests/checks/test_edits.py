import json
import shutil

import pytest

from tests.support.filings import attempt, built, edit, findings, refused, rows, warnings, write
from tests.support.records import CLAIMS, EXPOSURES, call_filing, tails, unit_filing

FILE = "inputs/unit_claims.csv"
FATAL = "10002,C,2022-01-01,1,0,fatal,2022-02-01,8810,01,300000,999\n"


def places(found):
    return {(one.edit, one.file, one.row, one.column, one.value) for one in found}


def test_every_fault_is_reported_in_one_pass_and_listed_for_its_carrier(tmp_path):
    claims = CLAIMS.replace("1000,400", "1000,4OO").replace("2021-06-01,8810,06,0,300", "2021-06-01,9999,06,0,300")
    exposures = EXPOSURES.replace("10002,C", "77777,C")
    errors = refused(unit_filing(tmp_path, unit_claims=claims + FATAL, unit_exposures=exposures))
    assert places(errors) == {
        ("unreadable value", FILE, 2, "incurred_medical", "4OO"),
        ("unknown class", FILE, 6, "class_code", "9999"),
        ("unknown carrier", "inputs/unit_exposures.csv", 8, "carrier", "77777"),
        next(place for place in places(errors) if place[:3] == ("repeated key", FILE, 12)),
    }
    assert all(error.advice for error in errors)
    returned = rows(tmp_path / "output/failed-run/findings-by-carrier/10001.csv")
    assert {row["value"] for row in returned if row["severity"] == "error"} == {"4OO", "9999"}


def test_a_file_delivered_twice(tmp_path):
    unit_filing(tmp_path, unit_exposures=None)
    for name in ("a", "a (copy)"):
        write(tmp_path, f"unit_exposures/{name}", EXPOSURES)
    assert [error.edit for error in refused(tmp_path)] == ["file delivered twice"]


def test_a_truncated_file(tmp_path):
    (unit_filing(tmp_path) / FILE).write_text(CLAIMS.strip()[:-20])
    assert [(error.edit, error.row) for error in refused(tmp_path)] == [("truncated file", 11)]


def test_doubtful_records_warn_and_still_count(tmp_path):
    doubtful = "10002,NONE,2022-01-01,1,0,odd,2024-02-01,8810,06,70,30\n"
    ours = built(unit_filing(tmp_path, unit_claims=CLAIMS + doubtful))
    assert ours["losses_by_injury", "2022/medical_only", "claim_count"] == 2
    assert {row["edit"] for row in warnings(tmp_path) if row["row"] == "12"} == {
        "indemnity on a medical-only claim",
        "accident outside the policy period",
        "claim with no policy",
    }


def test_a_large_swing_warns(tmp_path):
    built(call_filing(tmp_path, {("10001", 2020): [10, 20_000, 90_000], ("10001", 2021): [10, 20]}))
    assert [row["row"] for row in warnings(tmp_path) if row["edit"] == "large swing"] == ["4"]


def test_unit_premium_far_from_call_premium_warns(tmp_path):
    call_filing(tmp_path, {("10001", 2021): [10, 20, 30], ("10001", 2022): [10, 20]})
    built(unit_filing(tmp_path, f"[financial_calls]\nlae_ratio = 0.2\n{tails()}"))
    assert "unit premium far from call premium" in {row["edit"] for row in warnings(tmp_path)}


@pytest.mark.parametrize(("old", "new"), [("8810,01", "9999,01"), ("2022-02-01", "soon")])
def test_faulty_records_are_set_aside_only_within_the_stated_share(tmp_path, old, new):
    claims = CLAIMS.replace(old, new)
    errors = refused(unit_filing(tmp_path, "[quality]\nset_aside_share = 0.09", unit_claims=claims))
    assert "too many faulty records" in [error.edit for error in errors]
    ours = built(unit_filing(tmp_path, "[quality]\nset_aside_share = 0.10", unit_claims=claims))
    assert ours["losses_by_injury", "2022/death", "claim_count"] == 0
    (aside,) = json.loads((tmp_path / "output/manifest.json").read_text())["set_aside"]
    assert (aside["records"], aside["dollars"]) == (1, 300_999)
    assert "1 faulty record, $300,999" in (tmp_path / "output/findings.html").read_text(encoding="utf-8")


def test_great_expectations_takes_its_thresholds_from_the_filing(tmp_path):
    def check(settings):
        step = attempt(unit_filing(tmp_path, settings)).steps["unit_claims_profile"]
        return next(check for check in step.checks if check.name == "expectations")

    assert check("").passed
    assert not check("[quality]\nlargest_claim = 500_000").passed
    assert "$990,000, above $500,000" in warnings(tmp_path)[0]["message"]


def test_changes_are_told_in_an_actuarys_words(tmp_path):
    claims = CLAIMS.replace("300000,999", "300000,99750")
    built(unit_filing(tmp_path, unit_claims=claims))
    edit(tmp_path / FILE, "300000,99750", "300000,61750")
    (change,) = findings(attempt(tmp_path), "warning")
    assert "carrier 10002's 2022 incurred medical fell 38%" in change.message
    assert not findings(attempt(tmp_path), "warning")


def test_a_first_run_is_compared_with_the_prior_filing(tmp_path):
    built(unit_filing(tmp_path / "last"))
    folder = shutil.copytree(tmp_path / "last", tmp_path / "this", ignore=shutil.ignore_patterns("output"))
    edit(folder / "filing.toml", "[unit", 'prior_filing = "../last"\n[unit')
    write(folder, "unit_claims", CLAIMS.partition("10002")[0])
    messages = [found.message for found in findings(attempt(folder), "warning")]
    assert any("carrier 10002 is gone since the prior filing" in message for message in messages)
