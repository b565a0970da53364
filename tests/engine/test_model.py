"""A filing in memory."""

import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import ratebureau
from ratebureau.filing.loading import as_overrides
from ratebureau.output.results import Results
from tests.support.filings import built, edit

pytestmark = pytest.mark.usefixtures("figures_only")


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize(
    "changes",
    [
        {"financial_calls.tail.paid_medical": 1.25, "indication.trend.medical.selected": 0.03},
        {"financial_calls.latest": 3, "financial_calls.exclude_high_low": True, "financial_calls.tail.paid_medical": 1},
        {
            "indication.reforms": [{"name": 'A "cap"', "indemnity": 0.9, "medical": 1.0}],
            "indication.experience_years": 2,
        },
        {"financial_calls.average": "simple", "financial_calls.method": "paid"},
        {"financial_calls.exclude_carriers": ["10002"]},
    ],
    ids=["figures", "shapes", "lists", "one column of a table", "a summary of records"],
)
def test_a_what_if_equals_a_whole_run_and_writes_nothing(finished, tmp_path, changes):
    folder = finished("call")
    before, model = snapshot(folder), ratebureau.load(folder)
    changed = model
    for key, value in changes.items():
        changed = changed.what_if({key: value})
    tables = {name: changed.table(name) for name in [*Results.load(folder / "output").sheets, "limited_call"]}
    assert snapshot(folder) == before
    built(folder, tmp_path, as_overrides(changes))
    assert changed.tables() == ratebureau.tables(tmp_path)
    for name in tables:
        assert_frame_equal(
            tables[name],
            ratebureau.read_table(tmp_path, name),
            check_row_order=False,
            check_exact=True,
            check_dtypes=False,
        )
    assert changed.headlines != model.headlines
    assert_frame_equal(model.table("rate_level_changes"), ratebureau.read_table(folder, "rate_level_changes"))


def test_the_published_figure_follows_a_worked_change(finished):
    model = ratebureau.load(finished("de-2010")).what_if({"indication.benefit_change": 1.1})
    assert model.table("rate_level_changes")["residual_indicated"].item() == 1.0699  # 0.9726 × 1.1


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"indication.trend.medical.points": 12}, "has no row for policy_year"),
        ({"indication.exces_loss_factor": 0.1}, "Did you mean excess_loss_factor"),
        ({"indication.benefit_change": 0.004}, "a rate, where a factor belongs"),
        (
            {"indication.trend.medical.changes.0.add": -0.9, "indication.trend.medical.selected": -0.2},
            "outside the usual|can't",
        ),
    ],
)
def test_a_what_if_meets_the_same_errors(finished, changes, said):
    with pytest.raises(ratebureau.FilingError, match=said):
        ratebureau.load(finished("de-2010")).what_if(changes)


def test_a_what_if_meets_the_same_warnings(finished):
    model = ratebureau.load(finished("de-2010"))
    edits = {found.edit for found in model.what_if({"indication.permissible_loss_and_lae_ratio": 0.5}).findings}
    assert edits - {found.edit for found in model.findings} == {"The indicated change is over 30%"}


def test_changed_inputs_are_named(finished, tmp_path):
    folder = shutil.copytree(finished("de-2010"), tmp_path / "de")
    edit(folder / "filing.toml", "[indication]", "# A comment is no change.\n[indication]")
    model = ratebureau.load(folder)
    edit(folder / "inputs/loss_ratios.csv", "2008,0.", "2008,1.")
    for attempt in (lambda: ratebureau.load(folder), lambda: model.what_if({})):
        with pytest.raises(ratebureau.FilingError, match=r"inputs/loss_ratios\.csv was changed"):
            attempt()
    assert ratebureau.load(folder / "output").headlines["Residual market rates, indicated"] == 0.9709


def test_a_filing_that_has_not_been_run(example):
    with pytest.raises(ratebureau.FilingError, match="no finished run"):
        ratebureau.load(example("de-2006"))


def test_run_hands_back_its_findings_as_data(example):
    folder = example("de-2010")
    edit(folder / "inputs/loss_ratios.csv", "2008,0.", "2008,O.")
    with pytest.raises(ratebureau.FilingError) as caught:
        ratebureau.run(folder)
    (found,) = caught.value.findings
    assert (found.file, found.column) == ("inputs/loss_ratios.csv", "indemnity")


def test_records_come_back_as_text_however_they_are_stored(finished):
    for name in ("raw_unit_claims", "valued_claims"):
        schema = ratebureau.read_table(finished("synthetic"), name).schema
        assert {schema[column] for column in ("source_file", "class_code", "injury_code")} == {pl.String}
