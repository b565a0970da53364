"""Catastrophes, federal acts, statistical codes and classes that are not on payroll, worked out by hand."""

import pytest

from assets.experience_mods.finding_risks import find_risk
from assets.experience_mods.worksheet import worksheet_for
from ratebureau.output.results import Results
from tests.support import mods
from tests.support.factors import tables
from tests.support.filings import built, refused, warnings, write
from tests.support.records import CALL_HEADER, call_filing, tails, unit_filing

pytestmark = pytest.mark.usefixtures("figures_only")

CLAIMS = """\
carrier,policy_number,policy_effective_date,report,claim_number,accident_date,class_code,injury_code,incurred_indemnity,incurred_medical,catastrophe_number,coverage_act
10001,A,2021-03-01,1,plain,2021-04-01,0005,05,1000,1,,
10001,A,2021-03-01,1,recoded,2021-05-01,0005,05,2000,20,00,01
10001,A,2021-03-01,2,recoded,2021-05-01,0005,05,3000,20,12,01
10001,A,2021-03-01,1,cleared,2021-05-01,0005,05,4000,300,12,01
10001,A,2021-03-01,2,cleared,2021-05-01,0005,05,4000,300,,01
10001,A,2021-03-01,1,late,2022-01-01,0005,05,5000,4000,12,01
10001,A,2021-03-01,1,docks,2021-06-01,6824,05,6000,50000,,02
"""
RULING = "catastrophe_number,treatment,from,to,reason\n12,{},2020-01-01,2021-12-31,Pandemic"


def test_a_claims_codes_are_those_of_the_row_that_stands(tmp_path):
    ours = built(unit_filing(tmp_path, unit_claims=CLAIMS, catastrophes=RULING.format("exclude")))
    assert ours["loss_composition", "", "medical"] == 1 + 300 + 4000
    # The claim that was recoded leaves the first report too, or it would pass for negative development.
    assert ours["unit_triangles", "temporary_total/2021/1", "medical"] == 1 + 300 + 4000
    assert ours["left_out_claims", "Claims of catastrophe 12, from every study", "dollars"] == 3020
    assert ours["left_out_claims", "Claims under a federal act or class, from every study", "records"] == 1


@pytest.mark.parametrize(
    ("ruling", "words"),
    [
        (None, "Catastrophe 12 has 2 claims of $12,020"),
        (RULING.format("include"), "Catastrophe 12 has 1 claim of $9,000"),
        (RULING.format("exclude") + "\n12,include,2021-12-31,,", "both excluded and included"),
    ],
)
def test_a_catastrophe_needs_one_ruling(tmp_path, ruling, words):
    (error,) = refused(unit_filing(tmp_path, unit_claims=CLAIMS, catastrophes=ruling))
    assert words in error.message


CATASTROPHE_CALL = """\
carrier,policy_year,valuation_year,catastrophe_number,paid_indemnity,paid_medical,incurred_indemnity,incurred_medical,indemnity_claims
10001,2021,2021,12,200,0,200,0,1
10001,2021,2022,12,300,0,300,0,1"""
PAID = {("10001", 2021): [1000, 2300], ("10001", 2022): [1000]}


def test_an_excluded_catastrophe_comes_off_the_call_before_the_limit(tmp_path):
    large = "carrier,policy_year,valuation_year,claim_number,paid_indemnity,paid_medical,incurred_indemnity,"
    large += "incurred_medical,catastrophe_number\n10001,2021,2022,A,300,0,300,0,12\n10001,2021,2022,B,350,0,350,0,"
    inputs = {"catastrophe_call": CATASTROPHE_CALL, "catastrophes": RULING.format("exclude"), "large_claims": large}
    ours = tables(call_filing(tmp_path, PAID, "loss_limit = 250", **inputs), "link_ratios")
    assert ours.at("link_ratios", "ratio", "paid_indemnity", 2021, 12) == (2300 - 300 - 100) / (1000 - 200)
    write(tmp_path, "catastrophes", RULING.format("include"))
    assert tables(tmp_path, "link_ratios").at("link_ratios", "ratio", "paid_indemnity", 2021, 12) == 2.15


@pytest.mark.parametrize(
    ("call", "ruling", "edit"),
    [
        (CATASTROPHE_CALL, "13,exclude", "catastrophe with no ruling"),
        (CATASTROPHE_CALL.rpartition("\n")[0], "12,exclude", "missing valuation"),
        (CATASTROPHE_CALL.replace("300,0,300", "2400,0,300"), "12,exclude", "catastrophe above reported losses"),
    ],
)
def test_a_fault_of_the_catastrophe_call(tmp_path, call, ruling, edit):
    call_filing(tmp_path, PAID, catastrophe_call=call, catastrophes=f"catastrophe_number,treatment\n{ruling}")
    assert [found.edit for found in refused(tmp_path)] == [edit]


def test_a_carrier_whose_catastrophes_pass_its_call_in_many_cells_is_told_once(tmp_path):
    call = CATASTROPHE_CALL.replace("200,0,200", "1100,0,200").replace("300,0,300", "2900,0,300")
    call_filing(tmp_path, PAID, catastrophe_call=call, catastrophes=RULING.format("exclude"))
    (found,) = refused(tmp_path)
    assert (found.column, found.value, found.dollars) == ("paid_indemnity", "2300", 600)
    assert found.message.endswith("So it is in 2 of its cells.")


def test_an_event_that_only_the_unit_data_excludes_warns(tmp_path):
    call = f"{CALL_HEADER}\n10001,2021,2021,5400,1,1,1,1,1\n10001,2021,2022,5400,1,1,1,1,1"
    inputs = {"unit_claims": CLAIMS, "catastrophes": RULING.format("exclude"), "policy_year_call": call}
    built(unit_filing(tmp_path, f"[financial_calls]\nlae_ratio = 0.2\n{tails()}", **inputs))
    assert "catastrophe still in the call" in [found["edit"] for found in warnings(tmp_path)]


CLASSES = """\
class_code,industry_group,hazard_group,experience_rated,rate,kind,exposure_basis
0005,other,B,Y,5.00,,
0771,other,B,N,0.60,non_ratable,
0908,other,B,Y,200,,per_capita
6824,other,B,Y,9.00,federal,
9887,other,B,N,,statistical,
9985,other,B,N,,individual,"""
EXPOSURES = """\
carrier,policy_number,policy_effective_date,class_code,payroll,manual_premium,standard_premium,coverage_act
10001,A,2022-03-01,0005,1000000,50000,50000,
10001,A,2022-03-01,0005,100000,7000,7000,02
10001,A,2022-03-01,0771,1000000,6000,6000,01
10001,A,2022-03-01,0900,0,260,0,01
10001,A,2022-03-01,9887,0,500,0,
10001,A,2022-03-01,6824,100000,9000,9000,
10001,A,2022-03-01,9985,100000,1000,1000,
10001,B,2022-03-01,0908,1000,200000,200000,"""
CLASS_RATES = "[class_rates]\nfull_credibility = { all = 1_000_000 }\nswing = 0.5\n"


def classes_filing(folder, classes=CLASSES):
    inputs = {
        "class_losses": "class_code,policy_year,partition,losses\n0005,2022,all,30000\n0908,2022,all,126000",
        "industry_group_targets": "industry_group,change\nother,0.1",
    }
    return unit_filing(folder, CLASS_RATES, classes=classes, unit_exposures=EXPOSURES, unit_claims=None, **inputs)


def test_each_kind_of_class(tmp_path):
    ours = built(classes_filing(tmp_path))
    assert {row: value for (table, row, _), value in ours.items() if table == "class_payroll"} == {
        "0005/2022": 1_000_000,
        "0908/2022": 1_000,
    }
    assert ours["class_pure_premiums", "0908/all", "indicated"] == 126
    rates = {
        row: value for (table, row, column), value in ours.items() if (table, column) == ("class_rates", "proposed")
    }
    assert rates.keys() == {"0005", "0771", "0908"}
    assert (10_000 * rates["0005"] + 1_000 * rates["0908"]) / 250_000 == pytest.approx(1.1, abs=0.001)
    assert rates["0771"] == pytest.approx(0.66, abs=0.011)
    assert (
        ours["left_out_exposures", "Standard premium under a federal act or class, from every study", "dollars"]
        == 16_000
    )
    assert {found["edit"] for found in warnings(tmp_path)} == {"missing year", "missing carrier"}


def test_a_class_that_is_counted_in_persons_must_say_so(tmp_path):
    (error,) = refused(classes_filing(tmp_path, CLASSES.replace("per_capita", "")))
    assert ("Class 0908" in error.message, "per_capita" in error.advice) == (True, True)


def test_the_modification_of_a_risk_with_special_claims(tmp_path):
    """E is 1,000,000 / 100 × 2.00 + 100 persons × 104.01. That gives C = 0.15, L = 0.45 and a limit of 25,000."""
    header = mods.CLAIMS.partition("\n")[0] + ",catastrophe_number,settlement_code,fraud_code"
    claims = [
        ("crash-1", 20_000, "01,,"),
        ("crash-2", 20_000, "01,,"),
        ("alone", 5_000, "02,03,01"),
        ("dismissed", 900, ",05,"),
        ("false", 800, ",,02"),
        ("virus", 700, "12,,"),
    ]
    rows = [f"10001,P,2022-03-01,1,0,{name},2022-04-01,0005,05,{amount},0,{codes}" for name, amount, codes in claims]
    exposures = "".join(f"\n10001,P,2022-03-01,0,{own},30000,30000,R" for own in ("0005,1000000", "0908,100"))
    mods.mods_filing(
        tmp_path,
        classes="class_code,industry_group,hazard_group,experience_rated,exposure_basis\n0005,other,B,Y,\n0908,other,C,Y,per_capita",
        table_a="class_code,policy_year,expected_loss_rate\n0005,2020,2.00\n0908,2020,104.01",
        unit_exposures=mods.EXPOSURES.partition("\n")[0] + exposures,
        unit_claims="\n".join([header, *rows]),
        catastrophes="catastrophe_number,treatment\n12,exclude",
    )
    built(tmp_path)
    assert mods.mods_of(tmp_path) == {"R": (30_401, 30_000, 0.15, 0.45, 1.066)}
    results = Results.load(tmp_path / "output")
    listed = worksheet_for(results, find_risk(tmp_path / "output", results, "R")).parts[1]
    assert {row[2]: row[-1] for row in listed.rows} == {
        "alone (accident 2)": "5,000",
        "crash-1 (accident 1)": "20,000",
        "crash-2 (accident 1)": "5,000",
        "dismissed": "non-compensable",
        "false": "fraudulent",
        "virus": "catastrophe 12",
    }
