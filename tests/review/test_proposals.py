import csv
import io
import json
from random import Random

import pytest

from pipelines.review import scenarios
from pipelines.review.selections import rows_of
from pipelines.review.views import summary
from ratebureau.filing.hashing import stamps_of
from ratebureau.findings import FilingError
from tests.support.calls import call_text
from tests.support.review import RATES, RATIO, TREND, do, html, opened


def selected(desk, age):
    sheet = desk.state.sheets["development_factors"]
    return sheet.value("selected", sheet.index["paid_medical", age])


def volume_average(years):
    rows = list(csv.DictReader(io.StringIO(call_text(2025))))
    first, second = (
        sum(
            int(row["paid_medical"])
            for row in rows
            if int(row["policy_year"]) in years and int(row["valuation_year"]) == int(row["policy_year"]) + later
        )
        for later in (0, 1)
    )
    return round(second / first, 4)


def test_selections_follow_each_click_and_undo_retraces_them(desk):
    every, without = volume_average(range(2019, 2025)), volume_average([2019, 2020, 2021, 2022, 2024])
    do(desk, "exclude", **RATIO, out=True)
    assert selected(desk, 12) == without != every
    do(desk, "select", measure="paid_medical", ages=[12], average="volume_3")
    assert selected(desk, 12) == volume_average([2022, 2024])
    do(desk, "select", measure="paid_medical", ages=[12], value="1.6")
    assert selected(desk, 12) == 1.6
    for _ in range(3):
        do(desk, "undo")
    assert (selected(desk, 12), bool(desk.state.proposal)) == (every, False)
    do(desk, "redo")
    assert selected(desk, 12) == without
    do(desk, "exclude", **RATIO, out=False)
    assert not desk.state.proposal


def test_each_answer_from_the_one_before_is_that_from_the_start(desk):
    random = Random(1)
    do(desk, "setting", key="financial_calls.exclude_high_low", value="true")
    for step in range(10):
        if step == 5:
            do(desk, "setting", key="financial_calls.average", value="simple")
        measure, year = random.choice(["paid_medical", "standard_premium"]), random.choice([2020, 2022])
        do(desk, "exclude", measure=measure, year=year, age=random.choice([12, 24]), out=random.random() < 0.7)
        afresh = desk.saved.run.revised(desk.state.settings, desk.state.tables)
        assert {name: sheet.values for name, sheet in desk.state.sheets.items()} == {
            name: sheet.values for name, sheet in afresh.sheets.items()
        }


def test_the_difference_is_put_down_to_its_causes(desk):
    do(desk, "tail", measure="paid_medical", value="1.3")
    assert list(summary.causes(desk.saved, desk.state)["parts"]) == ["Development and tail"]
    do(desk, "setting", key=TREND, value="4%")
    with pytest.raises(summary.Interrupted):
        summary.causes(desk.saved, desk.state, is_wanted=lambda: False)
    assert {"Development and tail", "Severity trend"} <= summary.causes(desk.saved, desk.state)["parts"].keys()


@pytest.mark.parametrize(
    ("action", "values", "message"),
    [
        ("setting", {"key": TREND, "value": "3"}, "A rate is a fraction"),
        ("setting", {"key": TREND, "value": "1,5"}, "not a number"),
        ("setting", {"key": TREND, "value": "nan"}, "not a number"),
        ("setting", {"key": "indication.experience_years", "value": ""}, "is missing"),
        ("setting", {"key": "indication.trend.medical.points", "value": "40"}, "ask for fewer"),
        ("setting", {"key": "filed", "value": "false"}, "not a key"),
        ("select", {"measure": "paid_medical", "ages": [24], "value": "-1"}, "above 0"),
        ("select", {"measure": "paid_medical", "ages": [24], "average": "prior"}, "last year selected no"),
        ("exclude", {**RATIO, "year": 2001, "out": True}, "matches nothing"),
        ("row", {"table": "policy_year_call", "fields": {}}, "not a table of selections"),
        ("entry", {"key": "indication.reforms", "fields": {"name": "Fees"}}, "is missing"),
    ],
)
def test_a_bad_value_is_refused_and_the_last_good_state_stays(shared, action, values, message):
    before = shared.state
    with pytest.raises(FilingError, match=message):
        do(shared, action, **values)
    assert shared.state is before


@pytest.fixture(scope="module")
def shared(finished, tmp_path_factory):
    link = tmp_path_factory.mktemp("review") / "call"
    link.symlink_to(finished("call"))
    desk = opened(link)
    do(desk, "setting", key=TREND, value="0.01")
    return desk


def test_a_scenario_outlives_the_page_and_leaves_the_inputs_alone(desk):
    stamps = stamps_of(desk.folder)
    do(desk, "exclude", **RATIO, out=True)
    do(desk, "entry", key="indication.trend.medical.changes", fields={"from": "2026-01-01", "add": "2%"})
    do(desk, "keep_scenario", fields={"name": "<b>High</b>"})
    later = opened(desk.folder)
    page = html(later, "scenarios")
    assert "&lt;b&gt;High" in page and "<b>High" not in page and desk.state.headlines[RATES].text in page
    do(later, "open_scenario", name="<b>High</b>")
    assert later.state.headlines == desk.state.headlines != desk.saved.headlines
    assert stamps_of(desk.folder) == stamps and later.is_built

    path = desk.folder / scenarios.SCENARIOS
    path.write_text(newer := json.dumps({"format_version": 2}))
    with pytest.raises(FilingError, match="Upgrade"):
        do(later, "keep_scenario", fields={"name": "Another"})
    assert path.read_text() == newer


def test_a_setting_that_needs_the_records_has_them_summed_aside(desk):
    stamps, output = stamps_of(desk.folder), (desk.folder / "output/figures.csv").read_bytes()
    do(desk, "setting", key="financial_calls.exclude_carriers", value="10002, 10003")
    summed = desk.state.run
    do(desk, "exclude", **RATIO, out=True)
    latest = desk.state.sheets["latest_totals"]
    row = next(row for row in csv.DictReader(io.StringIO(call_text(2025))) if row["policy_year"] == "2025")
    assert latest.value("latest", latest.index["paid_medical", 2025]) == int(row["paid_medical"])
    assert desk.state.run is summed is not desk.saved.run
    assert (stamps_of(desk.folder), (desk.folder / "output/figures.csv").read_bytes()) == (stamps, output)


def test_every_view_of_the_synthetic_state_opens_and_stale_tables_wait(finished, tmp_path):
    (link := tmp_path / "state").symlink_to(finished("synthetic"))
    desk = opened(link)
    do(desk, "setting", key=TREND, value="9%")
    stale = desk.state.stale
    assert "experience_mods" in stale and "Work it out now" in html(
        desk, "assumptions", study="experience_mods", exhibit="mod_spread"
    )
    level = {name: str(value or "") for name, value in rows_of(desk.saved.tables["deductible_levels"])[500,].items()}
    do(desk, "row", table="deductible_levels", keys=[500], fields=level | {"selected_effect_on_rate": "0.985"})
    assert desk.state.headlines["Credit for a $500 deductible"].text == "1.5%" and desk.state.run is desk.saved.run
    do(desk, "undo")
    do(desk, "setting", key="note", value="<script>")
    assert desk.state.run is desk.saved.run and desk.state.stale == stale and not stale & desk.state.sheets.keys()
    pages = [html(desk, view) for view in ("development", "trend", "work", "scenarios", "save")]
    pages += [html(desk, "assumptions", study=study) for study in [*desk.saved.document, "filing"]]
    assert all("&lt;script&gt;" in page and "<script>" not in page for page in pages)

    # An answer from the one before is the answer from the start, even when a table has come right again.
    do(desk, "setting", key=TREND, value=str(desk.saved.settings.at(TREND) or ""))
    assert not desk.state.stale and desk.state.headlines == desk.saved.headlines
