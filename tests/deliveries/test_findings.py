import pytest

from ratebureau.accepting import accept, idle_entries
from ratebureau.filing.quality_settings import Accepted
from ratebureau.findings import Finding
from ratebureau.output.findings_files import append_findings
from ratebureau.storage.store import findings_frame
from tests.support.filings import rows

SWING = Finding(
    "warning", "large swing", "2021 moved.", "", "policy_year_call", "00123", "inputs/call/a.csv", 7, "paid"
)
ERROR = Finding("error", "large swing", "2021 moved.")


def entry(**keys):
    return Accepted(**{"finding": "large swing", "reason": "Known"} | keys)


@pytest.mark.parametrize(
    ("key", "same", "other"),
    [
        ("finding", "Large  Swing", "large"),
        ("carrier", 123, "1230"),
        ("table", "raw_policy_year_call", "pool_call"),
        ("file", "call/*.csv", "a.csv"),
        ("row", 7, 8),
        ("column", "paid", "incurred"),
        ("containing", "2021", "2022"),
    ],
)
def test_each_key_narrows_what_is_accepted(key, same, other):
    (found,) = accept([SWING], [entry(**{key: same})])
    assert (found.severity, found.accepted) == ("note", "Known")
    assert idle_entries([found], [entry(**{key: same})]) == []
    assert accept([found], [entry(**{key: other})]) == [SWING]
    assert [idle.edit for idle in idle_entries([SWING], [entry(**{key: other})])] == ["nothing to accept"]


def test_an_error_is_never_accepted():
    assert accept([ERROR], [entry()]) == [ERROR]
    assert [idle.edit for idle in idle_entries([ERROR], [entry()], is_whole=False)] == ["error not accepted"]


def test_a_finding_is_never_a_formula_in_a_spreadsheet(tmp_path):
    values = ["=1+1", "-5", "@x", "plain", ""]
    append_findings(findings_frame(Finding("error", "e", "m", value=value) for value in values), tmp_path / "f.csv")
    assert [row["value"] for row in rows(tmp_path / "f.csv")] == ["'=1+1", "-5", "'@x", "plain", ""]
