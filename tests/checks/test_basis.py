"""Supplied tables and settings that are on another basis, or at odds with each other."""

import pytest

import ratebureau
from assets import catalog
from assets.calculation import calculate
from assets.contents import Contents
from pipelines.build.recalculation import FinishedRun
from ratebureau.filing.loading import revised


def found_with(folder, overrides=(), **tables):
    """The new errors and warnings, with some tables replaced. None takes one away."""
    run = FinishedRun.open(folder)
    summaries = {name: sheet for name, sheet in run.summaries.items() if name not in tables}
    for name, rows in tables.items():
        if rows is not None:
            summaries[name] = catalog.inputs()[name].sheet("supplied", catalog.inputs()[name].columns, rows)
    settings = revised(run.settings, overrides)
    held = Contents(settings, {*run.files, *tables} - {name for name in tables if name not in summaries}, run.built)
    found = calculate(settings, held.tables.values(), summaries, run.calculation).findings
    return [(one.severity, str(one)) for one in found if one.severity != "note" and one not in run.calculation.findings]


def rescaled(folder, name, change, columns):
    return [
        row | {column: change(row[column]) for column in columns}
        for row in ratebureau.read_table(folder, name).to_dicts()
    ]


@pytest.mark.parametrize(
    ("name", "table", "column", "change", "said"),
    [
        ("de-2010", "loss_ratios", "medical", lambda x: 100 * x, "percentage"),
        ("de-2003", "medical_tail_factors", "factor", lambda x: x - 0.99, "a rate, where a factor belongs"),
        ("de-2003", "injury_factors", "indemnity_amendment", lambda x: 100 * x, "percentage"),
        (
            "de-2006",
            "expected_loss_adjustments",
            "rate_level_factor",
            lambda x: x - 1,
            "a rate, where a factor belongs",
        ),
    ],
)
def test_a_column_on_another_basis_stops_the_filing_once(finished, name, table, column, change, said):
    ((severity, text),) = found_with(finished(name), **{table: rescaled(finished(name), table, change, [column])})
    assert (severity, said in text) == ("error", True)


@pytest.mark.parametrize(
    ("override", "said"),
    [
        (
            "financial_calls.lae_ratio=1.18",
            "financial_calls.lae_ratio is 1.18, outside the usual 0.04 to 0.4. It looks like a factor",
        ),
        ("financial_calls.lae_ratio=18", "percentage: write it as 0.18"),
        ("financial_calls.tail.paid_medical=0.15", "write it as 1.15"),
        ("indication.benefit_change=0.004", "write it as 1.004"),
    ],
)
def test_a_setting_on_another_basis(finished, override, said):
    ((severity, text),) = found_with(finished("call"), [override])
    assert (severity, said in text) == ("error", True)


@pytest.mark.parametrize(("change", "severity"), [(1.04, "error"), (4.0, "error"), (0.4, "warning")])
def test_one_rate_change_on_another_basis(finished, change, severity):
    rows = [{"effective_date": "2025-01-01", "applies_to": "new_and_renewal", "change": change}]
    assert found_with(finished("call"), rate_levels=rows)[0][0] == severity


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (None, "no rate history"),
        ([{"effective_date": "2020-01-01", "applies_to": "in_force", "change": 0.01}], "rate history stops"),
    ],
)
def test_a_rate_history_that_is_absent_or_stops_early(finished, rows, said):
    assert [said in text for _, text in found_with(finished("call"), rate_levels=rows)] == [True]


def test_an_amount_that_may_be_in_thousands_warns(finished):
    ((severity, text),) = found_with(finished("call"), ["indication.loss_limit_before_reforms=1000"])
    assert (severity, "thousands: write it as 1,000,000" in text) == ("warning", True)


def test_two_loss_limits(finished):
    found = found_with(finished("call"), ["financial_calls.loss_limit=500_000", "indication.loss_limit=1_000_000"])
    assert any("500,000" in text and "1,000,000" in text for _, text in found)


def selected(folder, column, ages):
    factors = ratebureau.read_table(folder, "development_factors").filter(measure="paid_medical")
    rows = [
        {"measure": "paid_medical", "age": age, "ratio": ratio} for age, ratio in factors.select("age", column).rows()
    ]
    return [text for _, text in found_with(folder, selected_link_ratios=[row for row in rows if row["age"] in ages])]


def test_selections_that_hold_later_development(finished):
    assert any("hold the tail" in text for text in selected(finished("call"), "to_ultimate", [72]))
    assert sum("factor to ultimate" in text for text in selected(finished("call"), "to_ultimate", [24, 36])) == 2
    assert selected(finished("call"), "selected", [12, 24, 36, 72]) == []
