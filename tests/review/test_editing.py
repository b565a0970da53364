import re
import tomllib
from datetime import date
from random import Random

import pytest

from pipelines.review import selections
from pipelines.review.documents import differences, keys, settings_of, with_value
from pipelines.review.typed import shown, value_for
from ratebureau.filing.editing import Editor

TOP = '# one\nstate = "A # B"\nreview = [\n  # two\n  "a", # three\n  "b",\n]\n'
LAYOUTS = {
    "dotted": "[indication] # four\ntrend.medical.points = 4 # five\ntrend.frequency.points = 4\n"
    "trend.medical.selected = 0.1 # six\nexperience_years = 3\n[financial_calls]\ntail.paid_medical = 1.1 # seven\n",
    "inline": "[indication]\ntrend = { medical = { points = 4, selected = 0.1 }, frequency = { points = 4 } } # four\n"
    'reforms = [\n  { name = "x" }, # five\n]\n[financial_calls]\ntail = { paid_medical = 1.1 } # six',
    "headings": "[indication.trend.medical]\npoints = 4\n# four\nselected = 0.1 # five\n[financial_calls.tail]\n"
    'paid_medical = 1.1\n[indication]\nexperience_years = 3\n# six\n[[indication.reforms]]\nname = "x" # seven\n'
    '[indication.trend.frequency]\npoints = 4\n[[quality.accepted]]\nfinding = "a" # eight\n',
}
VALUES = {
    "note": ['Say "so" \\ # é', None],
    "review": [["a"], ["b"], None],
    "indication.experience_years": [5, None],
    "indication.year_weights": [{"2021": 0, "2024": 2.5}, {"2024": 1}, None],
    "indication.reforms": [[{"name": "x"}, {"name": "y", "medical": 0.9}], [{"name": "z"}], None],
    "indication.trend.medical.selected": [0.025, None],
    "indication.trend.frequency.exclude_years": [[2020], [2019, 2020], None],
    "indication.trend.medical.changes": [[{"from": date(2026, 1, 1), "add": -0.01}], None],
    "financial_calls.latest": [5, None],
    "financial_calls.tail.paid_medical": [1.2, None],
    "financial_calls.tail.reason": ["Why", {"paid_medical": "Why"}, None],
    "financial_calls.tail_fits.paid_medical.curve": ["exponential"],
    "financial_calls.tail_fits.paid_medical": [None],
    "quality.large_swing": [0.4, None],
    "quality.accepted": [[{"finding": "a"}, {"finding": "b", "row": 3}], [{"finding": "b", "row": 3}], None],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_changes_to_any_layout_give_their_values_and_keep_every_comment(layout):
    text, random = TOP + LAYOUTS[layout], Random(1)
    comments = re.findall(r"# [a-z]+", text)
    for _ in range(40):
        editor, wanted = Editor(text), tomllib.loads(text)
        for key in random.sample(list(VALUES), 5):
            editor.change(key, value := random.choice(VALUES[key]))
            wanted = with_value(wanted, key, value)
            assert not list(differences(tomllib.loads(editor.text()), wanted)), (key, value, editor.text())
        assert all(editor.text().count(comment) == 1 for comment in comments), editor.text()


@pytest.mark.parametrize(
    ("key", "typed", "value", "text"),
    [
        ("indication.trend.medical.selected", "−1.15 %", -0.0115, "-1.15%"),
        ("indication.compromise_factor", ".991351234", 0.991351234, "0.991351234"),
        ("indication.loss_limit", "$1,250,000", 1_250_000, "1,250,000"),
        ("indication.benefit_change_date", "2027-07-01", date(2027, 7, 1), "2027-07-01"),
        ("indication.year_weights", "2021=0, 2024=2", {"2021": 0, "2024": 2}, "2021 = 0, 2024 = 2"),
        ("indication.trend.medical.exclude_years", "2020", [2020], "2020"),
        ("financial_calls.loss_limit", "500,000", 500_000, "500,000"),
        ("financial_calls.exclude_carriers", "01234, 10002", ["01234", "10002"], '"01234", "10002"'),
        ("financial_calls.tail.reason", "A = B, roughly", "A = B, roughly", "A = B, roughly"),
    ],
)
def test_a_field_shows_what_was_typed_and_reads_what_it_shows(key, typed, value, text):
    declared = keys()[key]
    assert value_for(declared, typed) == value_for(declared, text) == value
    assert shown(declared.kind, value) == text


@pytest.mark.parametrize("reading", [{}, {"decimal_mark": ","}, {"encoding": "cp1252"}])
def test_a_selection_is_written_as_the_filing_reads_its_files(reading):
    settings = settings_of({"state": "DE", "effective_date": date(2026, 12, 1), "reading": reading})
    row = {"measure": "paid_medical", "age": 12, "ratio": 1.125, "average": None, "reason": '=Café’s "fees", −5%'}
    sheet, text = selections.as_read(selections.tables()["selected_link_ratios"], [row], settings, [])
    assert list(selections.rows_of(sheet).values()) == [row] and "'=Café" in text
