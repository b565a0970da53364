"""One slip in a call, a typed table or a setting stops the filing where it moves the rates by over a point."""

import re
import shutil

import polars as pl
import pytest

import ratebureau
from assets.calculation import calculate
from assets.deliveries.effects import of_the_settings_and_tables, weighed
from assets.trials import declared
from checks.deliveries.listing import Listing, Over, limit_below_the_listing
from ratebureau.filing.loading import as_overrides, revised
from ratebureau.findings import FilingError
from tests.support.calls import call_text, indication_filing
from tests.support.filings import attempt, built, edit, findings, read, refused, rows, write
from tests.support.slips import Spoiler

CALL = "policy_year_call"
INDICATION = ("rate_level_changes", "", "residual_indicated")
AT_24_MONTHS = {"carrier": "10002", "policy_year": 2024, "valuation_year": 2025}

pytestmark = pytest.mark.usefixtures("figures_only")


@pytest.fixture(scope="module")
def small(finished, tmp_path_factory):
    return Spoiler(finished("call"), tmp_path_factory.mktemp("small"))


@pytest.fixture(scope="module")
def state(finished, tmp_path_factory):
    return Spoiler(finished("synthetic"), tmp_path_factory.mktemp("state"))


def with_a_zero(folder, column):
    """Adds a zero to one amount at 24 months, and returns its row and what it was."""
    call = read(folder, CALL)
    at = next(n for n, row in enumerate(call) if all(row[key] == str(own) for key, own in AT_24_MONTHS.items()))
    was, call[at][column] = call[at][column], call[at][column] + "0"
    write(folder, CALL, call)
    return at + 2, was


def test_an_extra_zero_stops_until_it_is_accepted(tmp_path, small):
    row, was = with_a_zero(indication_filing(tmp_path), "standard_premium")
    (error,) = refused(tmp_path)
    assert (error.file, error.row, error.column, error.value) == (
        f"inputs/{CALL}.csv",
        row,
        "standard_premium",
        was + "0",
    )
    assert f"suggest about {int(was):,}." in error.message
    listed = rows(tmp_path / "output" / "failed-run" / "findings.csv")
    assert [one["edit"] for one in listed if one["severity"] != "note"] == ["doubtful amount"]

    entry = re.search(r'(finding = ".*"), (containing = ".*") and a reason', error.advice)
    with (tmp_path / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(f'[[quality.accepted]]\n{entry[1]}\n{entry[2]}\nreason = "It took over a large book."\n')
    slipped, clean = built(tmp_path)[INDICATION], small.clean.sheets[INDICATION[0]].value(INDICATION[2])
    assert f"from {clean - 1:+.2%} to {slipped - 1:+.2%}" in error.message
    listed = rows(tmp_path / "output" / "findings.csv")
    assert [one["accepted"] for one in listed if one["edit"] == "doubtful amount"] == ["It took over a large book."]
    with pytest.raises(FilingError, match="standard premium in valuation 2025"):
        ratebureau.load(tmp_path).what_if({"quality.accepted": None})

    edit(tmp_path / "inputs" / f"{CALL}.csv", was + "0", was + "00")
    assert "doubtful amount" in [found.edit for found in refused(tmp_path)]


def test_a_what_if_stops_at_a_slip_that_it_brings_into_the_rates(tmp_path):
    with_a_zero(indication_filing(tmp_path), "paid_medical")
    edit(tmp_path / "filing.toml", "[financial_calls]", '[financial_calls]\nmethod = "incurred"')
    built(tmp_path)
    model = ratebureau.load(tmp_path)
    with pytest.raises(FilingError, match="10002's paid medical"):
        model.what_if({"financial_calls.method": "paid"})
    with pytest.raises(FilingError, match=r"lae_ratio is 0\.018"):
        model.what_if({"financial_calls.lae_ratio": 0.018})


@pytest.mark.parametrize(
    ("column", "where", "change"),
    [
        ("incurred_medical", AT_24_MONTHS, lambda value: value // 10),
        ("incurred_indemnity", AT_24_MONTHS, lambda value: value % 1_000_000),  # Its first digit is lost.
        ("standard_premium", AT_24_MONTHS, lambda value: value * 0),
        ("paid_medical", AT_24_MONTHS | {"policy_year": 2019}, lambda value: value * 10),  # The oldest age.
        ("paid_indemnity", AT_24_MONTHS | {"policy_year": 2021, "valuation_year": 2023}, lambda value: value * 10),
        ("standard_premium", {"carrier": "10002", "policy_year": 2022}, lambda value: value * 10),  # Every valuation.
    ],
)
def test_each_kind_of_slip_is_named_once(small, column, where, change):
    (found,) = small.with_cell(CALL, column, change, **where).findings
    assert (found.severity, found.carrier, found.column) == ("error", "10002", column)
    assert f"policy year {where['policy_year']}" in found.message


@pytest.mark.parametrize(("carrier", "shift", "way"), [("90010", -1, "up"), ("90010", 1, "down"), (None, -1, "up")])
def test_a_column_that_has_slipped_a_row(state, carrier, shift, way):
    amount = pl.col("paid_medical")
    moved = amount.shift(shift).over("carrier") if carrier else amount.shift(shift)
    is_moved = pl.col("carrier") == carrier if carrier else pl.lit(True)
    (found,) = state.with_column(CALL, "paid_medical", pl.when(is_moved).then(moved).fill_null(amount)).findings
    assert (found.severity, found.edit, found.carrier) == ("error", "slipped column", carrier or "")
    assert f"slipped {way} a row" in found.message


def test_an_extra_zero_in_the_expense_call_the_pool_or_a_large_claim(state):
    claims = state.rows("large_claims").filter(pl.col("policy_year").is_between(2022, 2024), valuation_year=2025)
    claim = claims.sort("incurred_medical").row(-1, named=True)
    for extract, column, factor, where in [
        ("expense_call", "commission", 10, {"carrier": "90010", "calendar_year": 2025}),
        ("pool_call", "uncollectible_premium", 100, {"servicing_carrier": "90010", "policy_year": 2022}),
        ("large_claims", "incurred_medical", 10, {"source_row": claim["source_row"]}),
    ]:
        (found,) = state.with_cell(extract, column, lambda value, by=factor: value * by, **where).findings
        assert (found.severity, found.table, found.column) == ("error", extract, column)


def test_a_slip_that_moves_little_does_not_stop(state):
    where = {"carrier": "90010", "policy_year": 2014, "valuation_year": 2015}
    tried = state.with_cell(CALL, "paid_medical", lambda value: value * 10, **where)
    assert (tried.move, tried.findings) == (0, [])


def test_a_jump_that_a_listed_claim_explains_is_no_slip(tmp_path):
    header, *lines = call_text(2025).splitlines()
    at = next(n for n, line in enumerate(lines) if line.startswith("10002,2024,2025"))
    cells = lines[at].split(",")
    cells[7] = str(int(cells[7]) + 9_000_000)
    lines[at] = ",".join(cells)
    large = "carrier,policy_year,valuation_year,claim_number,paid_indemnity,paid_medical,incurred_indemnity,"
    large += "incurred_medical\n10002,2024,2025,X,20000,300000,400000,9300000"
    indication_filing(tmp_path, policy_year_call="\n".join([header, *lines]))
    assert [found.column for found in refused(tmp_path)] == ["incurred_medical"]
    write(tmp_path, "large_claims", large)
    built(tmp_path, tmp_path / "limited", ["financial_calls.loss_limit=500_000"])


def test_an_extra_zero_in_a_typed_loss_ratio(example):
    ratios = read(folder := example("de-2010"), "loss_ratios")
    was, ratios[-1]["indemnity"] = ratios[-1]["indemnity"], f"{float(ratios[-1]['indemnity']) / 10:.5f}"
    write(folder, "loss_ratios", ratios)
    (error,) = refused(folder)
    assert (error.edit, error.row, error.column) == ("doubtful value", len(ratios) + 1, "indemnity")
    assert f"suggest about {float(was)}." in error.message


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("class_rates.claim_limit=500", "write it as 500,000"),
        ("class_rates.full_credibility.serious=20_000", "write it as 20,000,000"),
        ("experience_rating.annual_eligibility_premium=5", "write it as 5,000"),
        ("expenses.expense_constant.amount=0.3", "write it as 300"),
        ("expenses.loading.premium_tax=0.2", "It may be meant as 0.02"),
    ],
)
def test_a_setting_in_thousands_or_with_its_point_moved(state, override, said):
    settings = revised(state.clean.settings, [override])
    sheets = calculate(settings, map(declared, state.clean.sheets.values()), state.clean.sheets, state.clean).sheets
    ((_, found),) = weighed(settings, sheets, of_the_settings_and_tables(settings, sheets))
    assert (found.severity, said in found.advice) == ("error", True)


def test_a_stop_takes_the_place_of_its_warning(tmp_path, finished):
    folder = shutil.copytree(finished("call"), tmp_path / "call")
    edit(folder / "inputs" / "rate_levels.csv", "-0.02", "-0.4")
    outcome = attempt(folder)
    assert [(found.row, found.value) for found in findings(outcome, "error")] == [(3, "-0.4")]
    assert not [found for found in findings(outcome, "warning") if found.table == "rate_levels"]


def doubts(limit, **listing):
    return [one.finding.message for one in limit_below_the_listing(Listing({2024: limit}, **listing))]


def pareto(limit, start, count):
    """Claims at the even quantiles of a Pareto distribution from `start`."""
    return [Over(limit, start / (1 - (n + 0.5) / count) ** 0.5) for n in range(count)]


def test_a_limit_below_the_stated_threshold():
    assert "only the claims from $500,000" in doubts(250_000, threshold=500_000)[0]
    assert doubts(250_000, threshold=250_000, listed=pareto(250_000, 1e6, 30)) == []


def test_a_limit_below_the_listed_claims():
    assert "Of its 12 claims over the limit, none is under $1,0" in doubts(500_000, listed=pareto(500_000, 1e6, 12))[0]
    assert [count for count in range(1, 300, 7) if doubts(1e6, listed=pareto(1e6, 1e6, count))] == []


def test_a_limit_below_the_claims_of_the_unit_data():
    in_units = pareto(250_000, 250_000, 20)
    assert "unit data has 19 claims" in doubts(250_000, listed=[Over(250_000, 1.2e6)], in_units=in_units)[0]
    assert doubts(250_000, listed=[Over(250_000, 260_000)], in_units=in_units) == []


def test_a_run_stops_at_a_limit_below_the_listing(state):
    tried = state.whole_run(
        as_overrides({"financial_calls.loss_limit": 100_000, "financial_calls.large_claims_from": None})
    )
    (found,) = [one for one in tried.findings if one.edit == "limit below the large claims"]
    assert (found.severity, "The unit data has" in found.message) == ("error", True)
