from functools import cache
from pathlib import Path

import chainladder as cl
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.evidence import at, developed, said

PAID = "paid_medical"
AVERAGES = {
    **{f"{kind}_{years}": {"average": kind, "n_periods": years} for kind in ("simple", "volume") for years in (3, 5)},
    **{f"{kind}_all": {"average": kind} for kind in ("simple", "volume")},
    "middle_5": {"average": "simple", "n_periods": 5, "drop_high": True, "drop_low": True},
}
# The ratios at 12 months are 2, 3, 1.5, 2.5, 4 and 1.8, oldest first.
SMALL = {2018: [100, 200, 220], 2019: [100, 300, 360], 2020: [200, 300, 390], 2021: [100, 250, 250]}
SMALL |= {2022: [100, 400, 440], 2023: [500, 900], 2024: [100]}
pytestmark = pytest.mark.filterwarnings("ignore:::chainladder")


@cache
def sample(name):
    if name.startswith("schedule_p"):
        data = pd.read_csv(Path(cl.__file__).parent / "utils/data/clrd.csv").query("LOB == 'wkcomp'")
        column = "CumPaidLoss" if name.endswith("paid") else next(c for c in data if c.startswith("Incur"))
        return cl.Triangle(data, "AccidentYear", "DevelopmentYear", column, cumulative=True)
    return cl.load_sample(name)["paid"] if name == "tail_sample" else cl.load_sample(name)


def amounts(name):
    rows = zip(sample(name).origin.year, sample(name).values[0, 0], strict=True)
    return {int(year): list(row[~np.isnan(row)]) for year, row in rows}


def with_ratios(*ratios):
    """A triangle in which every year develops alike."""
    row = list(1e6 * np.cumprod([1, *ratios]))
    return {2024 - age: row[: age + 1] for age in range(len(row))}


@pytest.mark.parametrize("name", ["schedule_p_paid", "schedule_p_incurred", "raa", "genins", "abc", "ukmotor"])
def test_averages_and_tails_equal_chainladders(name):
    triangle, ours = sample(name), developed(amounts(name), 'average = "volume"')
    ages = range(12, 12 * triangle.shape[-1], 12)
    for average, options in AVERAGES.items():
        theirs = cl.Development(**options).fit(triangle).ldf_.values.ravel()[: len(ages)]
        assert [at(ours, "link_ratio_averages", average, PAID, age) for age in ages] == pytest.approx(theirs, abs=1e-4)
    selected = {age: at(ours, "development_factors", "selected", PAID, age) for age in ages}
    pattern = cl.DevelopmentConstant(selected, style="ldf").fit_transform(triangle)
    for curve in ("exponential", "inverse_power") if name != "schedule_p_incurred" else ():
        theirs = cl.TailCurve(curve, extrap_periods=50).fit(pattern)
        for column, value in (("tail", theirs.tail_), ("slope", theirs.slope_), ("intercept", theirs.intercept_)):
            assert at(ours, "tail_fits", column, PAID, curve) == pytest.approx(value.iloc[0, 0], abs=6e-5)


def test_exclusions_equal_chainladders_drops():
    dropped = [(1982, 12), (1988, 12), (1985, 36)]
    ours = developed(amounts("raa"), excluded_link_ratios=[(PAID, *cell) for cell in dropped])
    for average in ("simple_all", "volume_all", "simple_3", "volume_5"):
        theirs = cl.Development(drop=[(str(year), age) for year, age in dropped], **AVERAGES[average])
        ratios = [at(ours, "link_ratio_averages", average, PAID, age) for age in range(12, 120, 12)]
        assert ratios == pytest.approx(theirs.fit(sample("raa")).ldf_.values.ravel()[:9], abs=1e-4)


def test_the_curves_give_very_different_tails_and_a_typed_tail_wins():
    fits = """average = "volume"
        tail.incurred_medical = 1.2
        [financial_calls.tail_fits]
        paid_indemnity = { curve = "exponential", years = 100 }
        paid_medical = { curve = "inverse_power", years = 100 }
        incurred_medical = { curve = "inverse_power", from_age = 36, years = 40 }"""
    ours = developed(amounts("tail_sample"), fits)
    measures = ("paid_indemnity", PAID, "incurred_indemnity", "incurred_medical")
    assert [at(ours, "ultimates", "to_ultimate", measure, 2000) for measure in measures] == [1.0324, 1.3615, 1, 1.2]
    ratios = np.array([at(ours, "development_factors", "selected", PAID, age) for age in range(36, 120, 12)])
    x, y = np.log(np.arange(3, 10)), np.log(ratios - 1)
    tail = np.prod(1 + np.exp(np.polyval(np.polyfit(x, y, 1), np.log(np.arange(10, 50)))))
    found = [at(ours, "tail_fits", column, "incurred_medical", "inverse_power") for column in ("tail", "r_squared")]
    assert found == pytest.approx([tail, np.corrcoef(x, y)[0, 1] ** 2], abs=6e-5)


def test_ratios_of_one_or_less_are_not_fitted_and_the_others_keep_their_ages():
    ours = developed(with_ratios(1.8, 0.99, 1.2, 1, 1.05), "tail.paid_medical = 3.0")
    assert at(ours, "tail_fits", "points", PAID, "exponential") == 3
    assert at(ours, "tail_fits", "slope", PAID, "exponential") == pytest.approx(np.log(0.5))


@pytest.mark.parametrize(
    ("text", "average"),
    [
        ("latest = 3", (2.5 + 1.8) / 2),
        ('average = "volume"\nlatest = 3', (250 + 900) / 600),
        ("latest = 5\nexclude_high_low = true", (2.5 + 1.8) / 2),
        ("exclude_high_low = true", (2 + 2.5 + 1.8) / 3),
    ],
)
def test_an_excluded_ratio_leaves_the_default_average_and_is_not_replaced(text, average):
    ours = developed(SMALL, text, excluded_link_ratios=[(PAID, 2022, 12)])
    assert at(ours, "development_factors", "selected", PAID, 12) == round(average, 4)
    assert at(ours, "link_ratio_averages", "middle_5", PAID, 12) == 2.15
    assert at(ours, "link_ratios", "ratio", PAID, 2022, 12) == 4
    assert not said(ours, "error")


def test_each_average_can_be_selected_by_name():
    by_hand = {"simple_3": 2.7667, "simple_5": 2.56, "simple_all": 2.4667, "volume_3": 2.2143, "volume_5": 2.15}
    for name, ratio in (by_hand | {"volume_all": 2.1364, "middle_5": 2.4333, "prior": 2.22}).items():
        ours = developed(SMALL, selected_link_ratios=[(PAID, 12, None, name)], prior_link_ratios=[(PAID, 12, 2.22)])
        assert at(ours, "development_factors", "selected", PAID, 12) == ratio


ALL_AT_24 = [(PAID, year, 24) for year in range(2018, 2023)]
CHOSEN = 'tail_fits.paid_medical.curve = "inverse_power"'


@pytest.mark.parametrize(
    ("triangle", "given", "words"),
    [
        (SMALL, {"excluded_link_ratios": [(PAID, 2020, 12), (PAID, 1990, 12)]}, ["row 3", "1990", "matches nothing"]),
        (SMALL, {"excluded_link_ratios": [(PAID, 2023, 24)]}, ["excluded_link_ratios.csv, row 2, column age"]),
        (SMALL, {"excluded_link_ratios": ALL_AT_24}, ["Paid medical, 24", "no link ratios", "excluded_link_ratios"]),
        (
            SMALL,
            {"excluded_link_ratios": ALL_AT_24[2:], "selected_link_ratios": [(PAID, 24, None, "volume_3")]},
            ["selected_link_ratios.csv, row 2", "no link ratios"],
        ),
        (SMALL, {"selected_link_ratios": [(PAID, 36, None, "simple_3")]}, ["Paid medical, 36", "no link ratios"]),
        (SMALL, {"selected_link_ratios": [(PAID, 12, None, "prior")]}, ["row 2", "last year selected no"]),
        (SMALL, {"selected_link_ratios": [(PAID, 12, 2.2, "simple_3")]}, ["row 2", "both"]),
        (SMALL, {"selected_link_ratios": [(PAID, 12, None, None, "Why")]}, ["row 2", "neither"]),
        (SMALL, {"text": CHOSEN}, ["Paid medical", "fewer than three"]),
        (with_ratios(1.1, 1.2, 1.3), {"text": CHOSEN}, ["Paid medical", "inverse_power", "doesn't decay"]),
        (with_ratios(1.1, 1.1, 1.1), {"text": CHOSEN}, ["doesn't decay"]),
    ],
)
def test_a_fault_is_named_once(triangle, given, words):
    (message,) = said(developed(triangle, **given), "error")
    assert all(word in message for word in words), message


def test_an_empty_average_that_nothing_selects_is_only_noted():
    ours = developed(SMALL, excluded_link_ratios=ALL_AT_24[2:]).sound()
    assert [at(ours, "link_ratio_averages", name, PAID, 24) for name in ("simple_3", "simple_5")] == [None, 1.15]
    assert len(said(ours, "note")) == 1


@pytest.mark.parametrize(
    ("selection", "prior", "warns"),
    [
        ((2.9,), 2.2, True),
        ((2.1,), 2.2, True),
        ((2.767,), 2.2, False),
        ((2.9,), 2.9, False),
        ((2.9, None, "Why"), 2, False),
    ],
)
def test_a_link_ratio_outside_its_evidence_needs_a_reason(selection, prior, warns):
    ours = developed(SMALL, selected_link_ratios=[(PAID, 12, *selection)], prior_link_ratios=[(PAID, 12, prior)])
    assert ["row 2" in message for message in said(ours, "warning") if "evidence" in message] == [True] * warns


@pytest.mark.parametrize(
    ("tail", "warns"),
    [
        ("tail.paid_medical = 1.8", True),
        ("tail.paid_medical = 0.95", True),
        ("tail.paid_medical = 1.2", False),
        ('tail.paid_medical = 1.8\ntail.reason = "Lifetime care"', False),
        ('tail.paid_medical = 1.8\ntail.reason.paid_indemnity = "Pensions"', True),
    ],
)
def test_a_tail_outside_its_evidence_needs_a_reason(tail, warns):
    ours = developed(amounts("tail_sample"), tail)
    assert sum("Paid medical" in message and "evidence" in message for message in said(ours, "warning")) == warns


def test_case_reserves_are_evidence_for_a_paid_tail():
    paid = with_ratios(1.4, 1.04, 1.004)
    incurred = {year: [1.3 * paid[2021][-1]] * len(row) for year, row in paid.items()}
    assert said(developed(paid, "tail.paid_medical = 1.3"), "warning")
    assert not said(developed(paid, "tail.paid_medical = 1.3", incurred), "warning")


def test_actual_against_expected_by_hand():
    triangle = {2022: [100, 400, 440], 2023: [500, 900], 2024: [100]}
    assert "actual_against_expected" not in developed(triangle).sheets
    ours = developed(
        triangle,
        prior_link_ratios=[(PAID, 12, 4.0, "average"), (PAID, 24, 1.5, "tail")],
        prior_ultimates=[(PAID, 2022, 600.0), (PAID, 2023, 3000.0)],
    )
    columns = ("expected", "actual", "prior_ultimate", "ultimate")
    assert [at(ours, "actual_against_expected", column, PAID, 2023) for column in columns] == [2000, 900, 3000, 990]
    assert [at(ours, "actual_against_expected", column, PAID, 2022) for column in columns] == [None, 440, 600, 440]
    assert at(ours, "selected_tails", "prior", PAID) == 1.5


@settings(max_examples=15)
@given(st.lists(st.sampled_from([0, 1, 100, 100, 101, 1000, -50, 10**5]), min_size=10, max_size=10), st.integers(1, 5))
def test_evidence_never_stops_a_triangle_that_has_its_averages(values, years):
    """The oldest year has no zero, so that every age has a ratio."""
    triangle = {2020: [abs(value) or 7 for value in values[:years]]}
    triangle |= {2020 + n: values[n + 3 : 3 + years] for n in range(1, years)}
    ours = developed(triangle)
    assert not said(ours, "error")
    assert len(ours.sheets["ultimates"].rows) == 6 * years
