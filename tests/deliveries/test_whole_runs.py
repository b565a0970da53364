"""What needs records, files or two filings: small filings, run whole."""

import shutil

import duckdb
import pytest

from tests.support.filings import attempt, built, edit, findings, read, refused, rows, warnings, write
from tests.support.records import CALL_HEADER, CLAIMS, EXPOSURES, call_filing, unit_filing

CLAIM_HEADER, EXPOSURE_HEADER = (table.strip().partition("\n")[0] for table in (CLAIMS, EXPOSURES))
LARGE_HEADER = (
    "carrier,policy_year,valuation_year,claim_number,paid_indemnity,paid_medical,incurred_indemnity,incurred_medical"
)
PAID = {
    (carrier, year): [size * (age + 1) + year for age in range(2024 - year)]
    for carrier, size in (("10001", 1000), ("10002", 300), ("10003", 70))
    for year in range(2020, 2024)
}


def listed(folder, *columns):
    failed = folder / "output/failed-run/findings.csv"
    return [
        tuple(row[name] for name in columns)
        for row in rows(failed if failed.exists() else folder / "output/findings.csv")
    ]


def large_claims(carrier):
    return "\n".join([LARGE_HEADER, *(f"{carrier},2020,{year},X,150,50,1900,100" for year in range(2020, 2024))])


def test_merged_carriers_add_up_along_a_chain_of_codes(tmp_path):
    clean = built(call_filing(tmp_path / "clean", PAID))
    folder = call_filing(tmp_path / "merged", PAID)
    call = read(folder, "policy_year_call")
    gone = {row["policy_year"]: row for row in call if (row["carrier"], row["valuation_year"]) == ("10002", "2023")}
    for row in call:
        if (row["carrier"], row["valuation_year"]) == ("10001", "2023"):
            row |= {name: int(row[name]) + int(gone[row["policy_year"]][name]) for name in CALL_HEADER.split(",")[3:]}
        elif (row["carrier"], row["valuation_year"]) == ("10002", "2020"):
            row["carrier"] = "10009"
    write(folder, "policy_year_call", [row for row in call if row not in gone.values()])
    write(folder, "carrier_codes", "old_carrier,carrier\n10009,10002\n10002,10001")
    ours = built(folder)
    assert {key: value for key, value in ours.items() if key[2] != "carriers"} == {
        key: value for key, value in clean.items() if key[2] != "carriers"
    }
    assert not [row for row in warnings(folder) if row["table"] == "deliveries_due"]

    write(folder, "carrier_codes", "old_carrier,carrier\n10009,10002\n10002,10001\n10001,10002")
    (error,) = refused(folder)
    assert "10001 and 10002" in error.message


def test_a_servicing_carriers_old_code_is_not_counted_twice(example):
    folder, amounts = example("de-2007"), ("gross_written_premium", "uncollectible_premium")
    years = read(folder, "pool_experience")
    (folder / "inputs/pool_experience.csv").unlink()
    pool = [
        {"servicing_carrier": carrier, "valuation_date": day} | row
        for row in years
        for carrier, day in ((11, "2006-12-31"), (12, "2007-03-31"))
    ]
    write(folder, "pool_call", pool)
    (error,) = refused(folder)
    assert "00011,00012" in error.advice
    write(folder, "carrier_codes", "old_carrier,carrier\n11,12")
    ours = built(folder)
    assert all(
        ours["pool_experience", row["policy_year"], name] == float(row[name]) for row in years for name in amounts
    )


def test_a_claim_follows_its_carrier_to_a_new_code(tmp_path):
    claims = CLAIMS.replace("10001,A,2021-03-01,2", "10002,A,2021-03-01,2")
    built(unit_filing(tmp_path, unit_claims=claims))
    assert ("warning", "policies under another name", "") in listed(tmp_path, "severity", "edit", "cause")
    assert ("note", "claim with no policy", "policies under another name") in listed(
        tmp_path, "severity", "edit", "cause"
    )
    write(tmp_path, "carrier_codes", "old_carrier,carrier\n10001,10002")
    assert built(tmp_path)["losses_by_injury", "2021/temporary_total", "indemnity"] == 1000


def test_identifiers_that_a_spreadsheet_changed(tmp_path):
    def claim(report, policy, number):
        return f"10001,{policy},2021-03-01,{report},0,{number},2021-04-01,0005,05,1000,400"

    first = [claim(1, "A", "0071"), claim(1, "A", "1234567890123456789"), claim(1, "005", "x"), claim(1, "A", "08")]
    later = [claim(2, "A", "71"), claim(2, "A", "1234567890123450000"), claim(2, "5", "x")]
    unit_filing(tmp_path, unit_claims=None, unit_exposures=None)
    write(tmp_path, "unit_claims/first", "\n".join([CLAIM_HEADER, *first, claim(1, "A", "8")]))
    write(tmp_path, "unit_claims/later", "\n".join([CLAIM_HEADER, *later]))
    errors = refused(tmp_path)
    assert {(e.file, e.column, e.value, "leading zeros" in e.message) for e in errors} == {
        ("inputs/unit_claims/later.csv", "claim_number", "71", True),
        ("inputs/unit_claims/later.csv", "claim_number", "1234567890123450000", False),
        ("inputs/unit_claims/later.csv", "policy_number", "5", True),
    }


def test_a_policy_sent_again_stops_and_is_never_set_aside(tmp_path):
    unit_filing(tmp_path, "[quality]\nset_aside_share = 0.5", unit_exposures=None)
    write(tmp_path, "unit_exposures/all", EXPOSURES)
    write(tmp_path, "unit_exposures/again", f"{EXPOSURE_HEADER}\n10002,C,2022-01-01,0,8810,400100,2000,2200")
    (error,) = refused(tmp_path)
    assert (error.edit, error.file, error.dollars) == ("policy sent again", "inputs/unit_exposures/again.csv", 2200)


@pytest.mark.parametrize("is_unread", [True, False])
def test_a_cause_comes_first_with_its_effects_under_it(tmp_path, is_unread):
    call_filing(
        tmp_path, {key: paid for key, paid in PAID.items() if key[0] != "10002"}, large_claims=large_claims(10002)
    )
    if is_unread:
        write(tmp_path, "policy_year_call/10002", "carrier,policy_year\n10002,2020")
    outcome = attempt(tmp_path)
    causes = {error.edit for error in findings(outcome, "error")}
    assert causes == {"missing column" if is_unread else "missing carrier"}
    found = listed(tmp_path, "severity", "edit", "cause")
    first = found.index(effect := ("note", "large claim with no call", *causes))
    assert found[first - 1 : first + 4] == [("error", *causes, ""), *[effect] * 4]


def test_warnings_are_listed_by_dollars_and_may_be_accepted(tmp_path):
    paid = {key: amounts for key, amounts in PAID.items() if key != ("10002", 2021)}
    accepted = """
        [[quality.accepted]]
        finding = "Missing year"
        carrier = 10002
        reason = "It wrote <nothing> in 2021"
        [[quality.accepted]]
        finding = "negative amount"
        reason = "Last year's"
    """
    folder = call_filing(tmp_path, paid | {("10003", 2020): [70, None, 210, 280], ("10003", 2021): [70, None, 210]})
    built(folder)
    gaps = [row for row in warnings(folder) if row["table"] == "deliveries_due"]
    assert [(row["carrier"], row["dollars"]) for row in gaps] == [("10003", "2000000.0"), ("10002", "1000000.0")]
    with duckdb.connect(folder / "output/filing.duckdb", read_only=True) as db:
        assert db.sql("select carrier, policy_year_call from deliveries_by_carrier order by all").fetchall() == [
            ("10001", "10 of 10"),
            ("10002", "7 of 10: 3 missing"),
            ("10003", "8 of 10: 2 missing"),
        ]

    with (folder / "filing.toml").open("a") as file:
        file.write(accepted)
    outcome = attempt(folder)
    assert outcome.steps["deliveries_due"].reused
    assert ("note", "missing year", "It wrote <nothing> in 2021") in listed(folder, "severity", "edit", "accepted")
    assert {"missing valuation", "nothing to accept"} <= {row["edit"] for row in warnings(folder)}
    page = (folder / "output/index.html").read_text(encoding="utf-8")
    assert "It wrote &lt;nothing&gt; in 2021" in page
    assert "7 of 10: 3 missing" not in page
    assert "7 of 10: 3 missing" in (folder / "output/findings.html").read_text(encoding="utf-8")


def test_last_years_call_and_table_stop_a_filing_that_was_rolled_forward(tmp_path, example):
    last = example("de-2010")
    call_filing(tmp_path / "call", PAID)
    for name, prior in (("table", last), ("extract", tmp_path / "call")):
        folder = shutil.copytree(prior, tmp_path / name)
        year = 2010 if prior == last else 2024
        edit(
            folder / "filing.toml",
            f"effective_date = {year}",
            f'prior_filing = "../{prior.name}"\neffective_date = {year + 1}',
        )
        for path in (folder / "inputs").glob("*.csv"):
            write(folder, path.stem, read(folder, path.stem)[::-1])  # Saved again, so that no hash is the same.
        expected = {"loss_ratios", "claim_frequency"} if prior == last else {"policy_year_call"}
        for _ in ("with no prior output", "with one"):
            errors = refused(folder)
            assert {(error.edit, error.file) for error in errors} == {
                ("last year's data", f"inputs/{n}.csv") for n in expected
            }
            if not (prior / "output").exists():
                built(prior)
