import polars as pl
import pytest

import ratebureau
from tests.support.filings import built, refused, warnings, write
from tests.support.records import CLAIMS, EXPOSURES, unit_filing

pytestmark = pytest.mark.usefixtures("figures_only")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return unit_filing(tmp_path_factory.mktemp("units"))


@pytest.fixture(scope="module")
def ours(folder):
    return built(folder)


def table(ours, name, column):
    return {row: value for (of, row, own), value in ours.items() if (of, own) == (name, column)}


def test_claims_are_valued_at_their_due_report(ours):
    indemnity = {row: value for row, value in table(ours, "losses_by_injury", "indemnity").items() if value}
    assert indemnity == {
        "2021/temporary_total": 1000,  # Closed at first report, and still counted.
        "2021/major": 50000,  # At the threshold. Its third report is not yet due.
        "2022/minor": 49999,  # As corrected.
        "2022/death": 300000,
    }
    counts = table(ours, "losses_by_injury", "claim_count")
    assert (len(counts), counts["2021/medical_only"], counts["2022/medical_only"]) == (12, 0, 1)


def test_size_bands_include_their_lower_bound_and_may_be_empty(ours):
    assert table(ours, "losses_by_size", "claim_count") == {"0": 2, "500": 0, "1000": 1, "2000": 0, "5000": 2}
    assert table(ours, "losses_by_size", "incurred_losses")["5000"] == 7000 + 300999


def test_a_correction_replaces_the_whole_policy_and_split_periods_add_up(ours):
    assert table(ours, "premium_by_hazard_group", "standard_premium") == {"A": 900 + 2200, "B": 4500 + 4000}
    assert table(ours, "premium_by_industry_group", "manual_premium") == {"other/2021": 5000, "other/2022": 4000}


def test_every_raw_row_keeps_its_place_and_a_second_load_doubles_nothing(folder, ours):
    assert built(folder) == ours
    raw = ratebureau.read_table(folder, "raw_unit_claims").filter(pl.col("claim_number") == "fatal")
    assert raw.select("source_file", "source_row").rows() == [("inputs/unit_claims.csv", 10)]


def test_a_folder_may_mix_formats_and_drop_leading_zeros(tmp_path, ours):
    claims = pl.read_csv(CLAIMS.strip().encode(), try_parse_dates=True)
    inputs = unit_filing(tmp_path, unit_claims=None) / "inputs/Unit Claims"
    inputs.mkdir()
    claims[:3].write_parquet(inputs / "a.parquet")
    claims[3:7].select(reversed(claims.columns)).write_excel(inputs / "b.xlsx")
    claims[7:].write_csv(inputs / "C.CSV", separator=";")
    (inputs / "~$b.xlsx").write_bytes(b"lock")
    assert built(tmp_path) == ours


def test_a_permanent_partial_claim_needs_its_threshold(tmp_path):
    write(unit_filing(tmp_path), "major_thresholds", "policy_year,threshold\n2021,50000")
    assert "2022" in refused(tmp_path)[0].message


def test_long_numbers_that_duckdb_hashes_alike_stay_apart(tmp_path):
    one, other = "WC00000200000000", "WC00000500000005"
    exposures = f"""{EXPOSURES}\
10001,{one},2021-09-01,0,0005,1000,50,50
10001,{other},2021-09-01,0,8810,2000,10,10
10002,D,2021-09-01,0,8810,2000,10,10
10001,{other},2021-09-01,0,0005,3000,150,150
10001,{one},2021-09-01,0,8810,4000,20,20
"""
    claims = f"""{CLAIMS}\
10001,{one},2021-09-01,1,0,1,2021-10-01,0005,04,1,0
10001,{other},2021-09-01,2,0,1,2021-10-01,0005,04,20,0
10001,A,2021-03-01,1,0,{one},2021-10-01,0005,04,300,0
10001,A,2021-03-01,2,0,{other},2021-10-01,0005,04,4000,0
"""
    ours = built(unit_filing(tmp_path, unit_exposures=exposures, unit_claims=claims))
    assert ours["losses_by_injury", "2021/minor", "indemnity"] == 4321
    assert "policy sent again" not in [row["edit"] for row in warnings(tmp_path)]
