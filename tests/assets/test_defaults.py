"""A choice that moves the rates is never made in silence. Each expected value is worked out here by hand."""

import shutil

import pytest

from pipelines.workspace.roll_forward import roll_forward
from ratebureau.output.results import Results
from tests.support.calls import indication_filing
from tests.support.evidence import at, said, trended
from tests.support.factors import tables
from tests.support.filings import built, edit, read, warnings, write

LEVELS = "effective_date,indemnity_change,medical_change,applies_to\n"
UNTYPED = ["indication.benefit_change=null", "indication.benefit_change_date=null"]
LAW_CHECKS = ("rate_level_changes", "benefit_change_timing", "benefit_level_repeats", "reform_timing")


def indication(folder, *overrides, **inputs):
    return tables(
        indication_filing(folder, **inputs), *LAW_CHECKS, overrides=["financial_calls.tail.reason=x", *overrides]
    )


@pytest.mark.parametrize(
    ("method", "left_out", "stops"),
    [("average", "incurred_medical", True), ("paid", "paid_medical", True), ("paid", "incurred_medical", False)],
)
def test_each_measure_that_the_method_uses_needs_a_tail(tmp_path, method, left_out, stops):
    ours = indication(tmp_path, f"financial_calls.method={method}", f"financial_calls.tail.{left_out}=null")
    errors = ours.said("error")
    assert len(errors) == stops
    assert all("No tail is chosen" in error and "exponential fit" in error.lower() for error in errors)


@pytest.mark.parametrize(
    ("day", "share"),
    [("2026-12-01", 1), ("2027-06-01", 1 - 0.5**2 / 2), ("2028-06-01", 0.5**2 / 2), ("2029-01-01", 0)],
)
def test_a_coming_benefit_change_counts_for_the_accidents_that_have_it(tmp_path, day, share):
    ours = indication(tmp_path, *UNTYPED, benefit_levels=f"{LEVELS}{day},0.2,-0.1,")
    indemnity, medical = (ours.at("projected_loss_ratios", "projected", part) for part in ("indemnity", "medical"))
    expected = 1 + share * (0.2 * indemnity - 0.1 * medical) / (indemnity + medical)
    assert ours.at("rate_level_changes", "benefit_change") == pytest.approx(expected, abs=1e-4)
    assert ours.at("on_level_factors", "indemnity", 2024) == 1
    assert not ours.said("warning")


def test_a_benefit_change_by_policy_date_reaches_the_policies_written_after_it(tmp_path):
    rows = "2023-10-01,0.1,0,new_and_renewal\n2027-06-01,0.1,0.1,new_and_renewal"
    ours = indication(tmp_path, *UNTYPED, benefit_levels=LEVELS + rows)
    assert ours.at("on_level_factors", "indemnity", 2023) == round(1.1 / (0.75 + 0.25 * 1.1), 4)
    assert ours.at("rate_level_changes", "benefit_change") == 1.05


@pytest.mark.parametrize(
    ("overrides", "row", "words"),
    [
        (["indication.benefit_change_date=2032-07-01"], "", "dated after the last accident"),
        (["indication.benefit_change_date=2020-07-01"], "", "which already have it"),
        ([], "2027-07-01,0.01,0,", "a row for the same change"),
        (["indication.benefit_change_date=null"], "2027-07-01,0.01,0,", "may be the one"),
        (
            ['indication.reforms=[{ name = "Fees", indemnity = 1.0, medical = 0.9, date = 2026-01-01 }]'],
            "2026-01-01,0,-0.1,",
            "repeats a reform of the same date",
        ),
    ],
)
def test_a_change_that_would_count_twice_or_not_at_all_stops(tmp_path, overrides, row, words):
    (error,) = indication(tmp_path, *overrides, **{"benefit_levels": LEVELS + row} if row else {}).said("error")
    assert words in error


def test_a_reform_with_a_date_of_its_own_is_not_taken_for_a_repeat(tmp_path):
    def warned(date):
        reform = f'indication.reforms=[{{ name = "Fees", indemnity = 1.0, medical = 0.9{date} }}]'
        return indication(tmp_path, reform, benefit_levels=f"{LEVELS}2021-07-01,0,-0.04,").said("warning")

    assert "may repeat" in warned("")[0]
    assert not warned(", date = 2026-01-01")


def test_an_indication_needs_its_rate_history(tmp_path):
    (indication_filing(tmp_path) / "inputs/rate_levels.csv").unlink()
    (error,) = tables(tmp_path, "rate_level_changes").said("error")
    assert "If rates never changed" in error


@pytest.mark.parametrize(
    ("first", "years_at_each_rate"),
    [
        ("2023-01-01", (0, 0.5, 29 / 12)),
        ("2024-09-01", (-4 / 12, 10 / 12, 29 / 12)),
        ("2025-03-01", (2 / 12, 4 / 12, 29 / 12)),
    ],
)
def test_each_trend_rate_applies_from_the_years_average_accident_date(first, years_at_each_rate):
    """Policy year 2024 averages 1 January 2025. A first change under six months before that is run back to."""
    changes = f"changes = [{{ from = {first}, rate = 0.10 }}, {{ from = 2025-07-01, rate = 0.05 }}]"
    ours = trended(dict.fromkeys(range(2021, 2025), 0.4), f"points = 4\nselected = 0.02\nreason = 'x'\n{changes}")
    before, between, after = years_at_each_rate
    expected = 1.02**before * 1.10**between * 1.05**after
    assert at(ours, "trend_factors", "factor", "medical", 2024) == pytest.approx(expected, abs=2e-4)
    assert not said(ours, "error")


@pytest.fixture(scope="module")
def state(finished):
    return Results.load(finished("synthetic") / "output")


def test_reforms_are_in_the_excess_factors(finished, state):
    """Halving every claim is the same as doubling the limit."""
    halved = 'indication.reforms=[{ name = "Half", indemnity = 0.5, medical = 0.5, date = 2026-01-01 }]'
    ours = tables(finished("synthetic"), "excess_ratios", "indication_excess", overrides=[halved])
    doubled = at(state, "excess_ratios", "excess_ratio", "total", 500_000)
    assert ours.at("excess_ratios", "excess_ratio", "total", 250_000) == pytest.approx(doubled, abs=5e-4)
    # The call's limit is halved with its losses, so the share above it stays.
    factor = at(state, "indication_excess", "excess_ratio", "average")
    assert ours.at("indication_excess", "excess_ratio", "average") == pytest.approx(factor, abs=2e-4)


def test_class_loss_costs_have_the_surcharge_offset(finished):
    offsets = ["indication.current_surcharge_offset=0.99", "indication.proposed_surcharge_offset=0.95"]
    ours = tables(finished("synthetic"), "class_rates", overrides=offsets)
    share, rates = ours.at("rate_level_changes", "proposed_loss_cost_share"), ours.sheets["class_rates"].values
    assert rates["loss_cost"] == pytest.approx([rate * share * 0.95 for rate in rates["proposed"]], abs=0.00501)


def test_table_a_is_for_the_years_that_begin_four_three_and_two_years_before_the_filing(state):
    assert state.sheets["table_a"].distinct("policy_year") == [2022, 2023, 2024]
    frequency = 1 + at(state, "trend_fits", "selected", "frequency")
    for year, years in ((2022, 4), (2023, 3), (2024, 2)):
        assert at(state, "table_a_years", "report", year) == years - 1
        found = at(state, "table_a_projections", "frequency_trend", "medical", year)
        assert found == pytest.approx(frequency**years, abs=1e-4)


@pytest.mark.parametrize(
    ("gap", "rates_follow", "stops"), [(0, False, False), (0.03, False, True), (0.03, True, False)]
)
def test_next_years_current_rates_must_be_those_that_were_approved(
    synthetic, state, tmp_path, gap, rates_follow, stops
):
    roll_forward(synthetic, rolled := tmp_path / "next")
    filed = at(state, "rate_level_changes", "residual_compromise")
    # This year's data stands in for next year's, with the filing moved on by a day.
    for name in ("filed_rate_changes", "filed_class_rates", "classes"):
        shutil.copy(rolled / f"inputs/{name}.csv", synthetic / "inputs")
    edit(synthetic / "filing.toml", "effective_date = 2026-12-01", "effective_date = 2026-12-02")
    approved = {"effective_date": "2026-12-01", "change": round(filed + gap - 1, 4)}
    write(
        synthetic,
        "rate_levels",
        [*({key: row[key] for key in approved} for row in read(synthetic, "rate_levels")), approved],
    )
    if rates_follow:
        scaled = [
            row | {"rate": round(float(row["rate"]) * (filed + gap) / filed, 2)} for row in read(synthetic, "classes")
        ]
        write(synthetic, "classes", scaled)
    errors = tables(synthetic, "current_rate_level").said("error")
    assert ["not on the level that rate_levels says was approved" in error for error in errors] == [True] * stops


def test_a_reason_is_printed_only_for_its_own_value(example):
    folder = example("de-2010")
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(
            '\n[[reasons]]\nkey = "indication.compromise_factor"\nvalue = 0.99135\nreason = "Agreed at the hearing"\n'
        )
    (folder / "published.csv").unlink()
    built(folder)
    assert "Agreed at the hearing" in (folder / "output/index.html").read_text(encoding="utf-8")
    edit(folder / "filing.toml", "compromise_factor = 0.99135", "compromise_factor = 0.98")
    built(folder)
    assert "Agreed at the hearing" not in (folder / "output/index.html").read_text(encoding="utf-8")
    assert [found["edit"] for found in warnings(folder)] == ["outdated reason"]
