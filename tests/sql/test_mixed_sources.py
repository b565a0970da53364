"""Records match across extracts and WCSTAT, and across runs."""

import shutil

import pytest

import ratebureau
from tests.support.filings import attempt, built, figures, rows, write
from tests.support.records import CLAIMS, EXPOSURES, unit_filing
from tests.support.wcstat import exposure, loss, submission, unit, wcstat_filing

pytestmark = pytest.mark.usefixtures("figures_only")

HEADER = CLAIMS.split()[0]
ORPHAN = "10001,Z9,2021-03-01,1,0,X1,2021-04-01,0005,05,70,0"


def orphans(folder):
    return [row["value"] for row in rows(folder / "output/findings.csv") if row["edit"] == "claim with no policy"]


def test_a_table_corrects_wcstat(tmp_path):
    details = [exposure("0005", 100_000, 5000), loss("X1", "05", 1000, 400), loss("X2", "05", 2000, 100)]
    totals = {"payroll": 100_000, "premium": 5000, "losses": (2, 3000, 500)}
    renamed = unit("WC9", "11", [], header={122: "H", 198: "WC8"})
    units = [unit("WC1", "10", details, **totals), unit("WC8", "10", details, **totals), renamed]
    folder = wcstat_filing(tmp_path, {"10001.txt": submission(*units)})
    later = [
        f"10001,{policy},2021-03-01,2,0,X1,2021-06-01,0005,05,{now},400" for policy, now in [("WC1", 30), ("WC9", 5)]
    ]
    write(folder, "unit_claims", "\n".join([HEADER, *later, ORPHAN]))
    write(folder, "unit_exposures", f"{EXPOSURES.split()[0]}\n10001,WC1,2021-03-01,1,0005,100000,800,800")
    ours = built(folder)
    assert ours["losses_by_injury", "2021/temporary_total", "indemnity"] == 30 + 2000 + 5 + 2000 + 70
    assert ours["premium_by_hazard_group", "B", "standard_premium"] == 800 + 5000
    assert orphans(folder) == ["Z9"]
    assert set(ratebureau.read_table(folder, "unit_claims")["policy_number"]) == {"WC1", "WC9", "Z9"}


def test_kept_exposures_still_match_claims_that_arrive_in_another_order(tmp_path):
    first = built(unit_filing(tmp_path))
    write(tmp_path, "unit_claims", "\n".join([HEADER, ORPHAN, *reversed(CLAIMS.split()[1:])]))
    outcome = attempt(tmp_path)
    assert (outcome.steps["raw_unit_exposures"].reused, outcome.steps["raw_unit_claims"].reused) == (True, False)
    assert orphans(tmp_path) == ["Z9"]
    key = "losses_by_injury", "2021/temporary_total", "indemnity"
    again = figures(outcome.out)
    assert (first[key], again[key]) == (1000, 1070)
    shutil.rmtree(outcome.out)
    assert again == built(tmp_path)
