import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.evidence import at, said, trended
from tests.support.filings import EXAMPLES, figures, read

RATIOS = [0.41, 0.45, 0.43, 0.47, 0.52, 0.50, 0.55, 0.38, 0.58, 0.63, 0.61, 0.66]
MEDICAL = dict(enumerate(RATIOS, start=2013))


def fitted(series, years):
    """The annual rate and R², by NumPy."""
    logarithms = np.log([series[year] for year in years])
    return np.exp(np.polyfit(years, logarithms, 1)[0]) - 1, np.corrcoef(years, logarithms)[0, 1] ** 2


@pytest.mark.parametrize("excluded", [[], [2020]])
def test_fits_and_back_tests_equal_numpys(excluded):
    ours = trended(MEDICAL, f"points = 6\nexclude_years = {excluded}")

    def years(end, points):
        return [year for year in range(end - points + 1, end + 1) if year not in excluded]

    assert at(ours, "trend_fits", "points", "medical") == 6
    assert at(ours, "trend_fits", "growth", "medical") - 1 == pytest.approx(fitted(MEDICAL, years(2024, 6))[0])
    for points in range(4, 11):
        found = [at(ours, "trend_comparisons", column, "medical", points) for column in ("annual_rate", "r_squared")]
        assert found == pytest.approx(fitted(MEDICAL, years(2024, points)), abs=5.1e-5)
    for points in range(4, 9):
        ends = [end for end in range(2012 + points, 2022) if not {end, end + 3} & set(excluded)]
        errors = [MEDICAL[e] * (1 + fitted(MEDICAL, years(e, points))[0]) ** 3 / MEDICAL[e + 3] - 1 for e in ends]
        columns = ("tests", "mean_error", "mean_absolute_error")
        found = [at(ours, "trend_back_tests", column, "medical", points) for column in columns]
        assert found == pytest.approx([len(errors), np.mean(errors), np.mean(np.abs(errors))], abs=5.1e-5)
    assert ("medical", 10) not in ours.sheets["trend_back_tests"].index
    assert not ours.findings


def test_the_evidence_runs_on_a_published_filings_summary_tables(finished):
    ours = figures(finished("de-2010") / "output")
    frequency = {int(r["policy_year"]): float(r["frequency"]) for r in read(EXAMPLES / "de-2010", "claim_frequency")}
    rate, _ = fitted(frequency, list(range(1999, 2009)))
    assert ours["trend_comparisons", "frequency/10", "annual_rate"] == pytest.approx(rate, abs=1e-4)
    assert ("trend_comparisons", "medical/8", "annual_rate") not in ours
    assert [ours["trend_back_tests", f"{series}/4", "tests"] for series in ("medical", "frequency")] == [1, 7]


@pytest.mark.parametrize("history", [MEDICAL | {2018: 0.0}, {y: r for y, r in MEDICAL.items() if y != 2018}])
def test_the_evidence_stops_at_a_zero_or_a_gap(history):
    fits = trended(history).sound().sheets["trend_comparisons"]
    assert [points for series, points in fits.rows if series == "medical"] == [4, 5, 6]


def test_a_flat_series_has_no_trend_and_no_r_squared():
    ours = trended(MEDICAL)
    assert [at(ours, "trend_comparisons", column, "frequency", 5) for column in ("annual_rate", "r_squared")] == [
        0,
        None,
    ]


def test_year_weights_by_hand():
    ours = trended(MEDICAL, "points = 4\nselected = 0.0\nreason = 'Flat'", "year_weights = { 2021 = 0, 2024 = 2 }")
    averages = [at(ours, "trended_loss_ratios", column, "medical", "average") for column in ("loss_ratio", "trended")]
    assert averages == [(0.63 + 0.61 + 2 * 0.66) / 4] * 2
    assert ours.sheets["rate_level_changes"].value("residual_indicated") == 1.04
    assert not ours.findings


@pytest.mark.parametrize(
    ("trend", "indication", "severity", "words"),
    [
        ("exclude_years = [2021, 2022, 2024]", "", "error", ["Medical", "fewer than two"]),
        ("exclude_years = [1990]", "", "error", ["Medical, 1990", "matches nothing"]),
        ("exclude_years = [2015]", "", "note", ["Medical, 2015", "older"]),
        ("", "year_weights = { 2021 = 0, 2022 = 0, 2023 = 0, 2024 = 0 }", "error", ["year_weights", "no experience"]),
        ("", "year_weights = { 2020 = 0 }", "warning", ["2020", "not one of the experience years"]),
        ("selected = -0.02", "", "warning", ["Medical", "outside all its evidence", "-2.0%"]),
        ("selected = 0.0\nreason = ' '", "", "warning", ["outside all its evidence"]),
    ],
)
def test_a_fault_is_named_once(trend, indication, severity, words):
    ours = trended(MEDICAL, f"points = 4\n{trend}", indication)
    (message,) = said(ours, severity)
    assert all(word in message for word in words), message
    assert len(ours.findings) == 1


@pytest.mark.parametrize(
    "trend", ["selected = 0.05", "selected = 0.01\ncurrent = 0.01", "selected = 0.01\nreason = 'Fees'"]
)
def test_a_trend_with_evidence_or_a_reason_is_quiet(trend):
    assert not trended(MEDICAL, f"points = 4\n{trend}").findings


@settings(max_examples=12)
@given(st.lists(st.sampled_from([0.0, 0.0001, 0.5, 0.5, 1.9]), max_size=9))
def test_evidence_never_stops_a_filing_whatever_its_older_years(older):
    ratios = [*older, 0.5, 0.5, 0.5, 0.5]
    assert not trended(dict(enumerate(ratios, start=2025 - len(ratios)))).findings
