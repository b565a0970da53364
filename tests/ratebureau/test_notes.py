"""The actuary's notes, and the page on the data. The figures are those that Delaware published."""

import json
import re
import shutil
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assets import catalog
from assets.reports.disclosures import OMISSIONS, SELECTIONS, disclosures
from pipelines.build.run import Request, run
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.findings import Finding
from ratebureau.output.results import FindingGroup, Results
from ratebureau.reports.notes import Notes
from ratebureau.reports.prose import from_markdown
from tests.ratebureau.test_reports import pdf_text
from tests.support.evidence import developed
from tests.support.filings import EXAMPLES, built

AWKWARD = '#read("filing.toml") $x$ <script>alert(1)</script> <img src="a.png"> {% include "page.css" %}'
NOTE = f"""# Why rates fall

We indicate **{{{{ rate_level_changes.residual_indicated | change }}}}**, in {{{{ rate_level_changes }}}}.

{AWKWARD} [a link](https://example.org/a)

1. One
   - *Two*

| Line | Factor |
|---|--:|
| Indicated | {{{{ rate_level_changes.residual_indicated | percent }}}} |

> `code`

---

    more code

-

{"- " * 30}deep

{"> " * 13}| a |
{"> " * 13}|---|
{"> " * 13}| {"*" * 40}b{"*" * 40} |

| | |
|-|-|
"""


def words(nodes):
    return "".join(node if isinstance(node, str) else words(node["children"]) for node in nodes)


@pytest.fixture(scope="module")
def sheets(finished):
    return Results.load(finished("de-2010") / "output").sheets


@pytest.fixture
def read(tmp_path, sheets):
    def notes(text, name="indication.md"):
        (tmp_path / "notes").mkdir(exist_ok=True)
        (tmp_path / "notes" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return Notes.read(tmp_path, sheets, catalog.GROUP_TITLES)

    return notes


@pytest.fixture(scope="module")
def noted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("noted") / "2010"
    shutil.copytree(EXAMPLES / "de-2010", folder, ignore=shutil.ignore_patterns("output", "notes"))
    (folder / "notes").mkdir()
    (folder / "notes/indication.md").write_text(NOTE, encoding="utf-8")
    (folder / "notes/summary.md").write_text("We ask for {{rate_level_changes.residual_compromise|change}}.")
    built(folder)
    return folder


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("{{ rate_level_changes.residual_indicated }}", "0.9709"),
        ("{{ Rate_Level_Changes.residual_indicated\n | change }}", "-2.91%"),
        ("_{{ industry_group_changes[Contracting].residual }}_", "0.9538"),
        ("{{ industry_group_changes['total'].residual | percent }}", "94.79%"),
        (r"\{{ as typed }}", "{{ as typed }}"),
        ("It’s {{ rate_level_changes }}".encode("utf-8-sig"), "It’s Exhibit 1-C"),
    ],
)
def test_a_reference_prints_as_its_exhibit_does(read, written, printed):
    notes = read(written)
    assert (words(notes.by_place["indication"]), notes.findings) == (printed, [])


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("{{ rate_level_change.residual_indicated }}", "Did you mean rate_level_changes"),
        ("{{ rate_level_changes.residual_indicatd }}", "Did you mean residual_indicated"),
        ("{{ industry_group_changes[contractng].residual }}", "Did you mean contracting"),
        ("{{ industry_group_changes.residual }}", "industry_group_changes[total].residual"),
        ("{{ rate_level_changes.residual_indicated | chnge }}", "Did you mean change"),
        ("{{ trend_fits[medical].points | change }}", "Only a factor or a ratio"),
        ("{{ trend_fits[medical].reason }}", "is blank"),
        ("{{ rate_level_changes.residual_indicated }", "not closed"),
        ("{{ 7 * 7 }}", "not a reference"),
    ],
)
def test_a_faulty_reference_is_an_error_with_its_line(read, written, said):
    (found,) = read(f"One.\r\n\r\nThree {written}\n\n{{{{ rate_level_changes }}}}").findings
    assert (found.severity, found.file, found.row) == ("error", "notes/indication.md", 3)
    assert said in str(found)


@pytest.mark.parametrize(
    ("name", "said"),
    [("indicaton.md", "mean indication.md"), ("indication.docx", "mean indication.md"), ("expenses.md", "no such")],
)
def test_a_file_that_names_no_study_is_told(read, name, said):
    notes = read("Words", name)
    assert notes.by_place == {}
    assert [(found.severity, said in str(found)) for found in notes.findings] == [("warning", True)]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_note_that_is_not_utf8_is_an_error(read, encoding):
    (found,) = read("It’s so".encode(encoding)).findings
    assert (found.severity, found.file, found.row) == ("error", "notes/indication.md", 1)
    assert "Save it as UTF-8" in found.advice


def test_a_note_brings_in_no_other_file(read, tmp_path):
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes/summary.md").symlink_to(EXAMPLES / "de-2010/filing.toml")
    notes = read("![A chart](chart.png)")
    assert {place: words(nodes) for place, nodes in notes.by_place.items()} == {"indication": "A chart", "summary": ""}
    assert [found.edit for found in notes.findings] == ["image in a note", "fault in a note"]


@settings(max_examples=40)
@given(st.integers(0, 60), st.sampled_from(["> ", "- ", "*", "1. "]))
def test_no_depth_of_nesting_loses_the_words(depth, mark):
    assert "words" in words(from_markdown(f"{mark * depth}words{'*' * depth}"))


def test_notes_print_as_text_in_the_pdf_and_the_page(noted, browser):
    text = re.sub(r"\s", "", pdf_text(noted)).replace("\u2212", "-")
    for part in (
        "We ask for -3.75%.",
        "We indicate -2.91%, in Exhibit 1-C.",
        AWKWARD,
        "a link (https://example.org/a)",
    ):
        assert part.replace(" ", "") in text
    assert text.index("Weask") < text.index("Contents") < text.index("Weindicate")
    page, asked = browser.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((noted / "output/index.html").as_uri())
    note = page.locator("#group-indication + .prose")
    assert AWKWARD in note.inner_text()
    note.locator("strong button").click()
    assert page.locator("#value").inner_text() == "0.9709"
    assert all(url.endswith("index.html") or url.startswith("data:") for url in asked)


def test_notes_are_hashed_and_roll_forward_for_review(noted, tmp_path):
    assert "notes/summary.md" in json.loads((noted / "output/manifest.json").read_text())["inputs"]
    roll_forward(noted, tmp_path / "2011")
    assert (tmp_path / "2011/notes/indication.md").read_text(encoding="utf-8") == NOTE
    assert "notes/indication.md" in tomllib.loads((tmp_path / "2011/filing.toml").read_text("utf-8"))["review"]


def test_a_faulty_note_publishes_nothing(noted, tmp_path):
    folder = shutil.copytree(noted, tmp_path / "2010")
    (folder / "notes/summary.md").write_text("{{ no_such.thing }}")
    assert [group.firsts[0].file for group in run(Request(folder)).errors] == ["notes/summary.md"]
    assert (folder / "output/exhibits.pdf").read_bytes() == (noted / "output/exhibits.pdf").read_bytes()


def page_of(results):
    return {section.title.split()[0]: [list(row) for row in section.rows] for section in disclosures(results)}


def test_the_page_on_the_data_lists_the_published_selections(finished):
    indication, expenses = (page_of(Results.load(finished(name) / "output")) for name in ("de-2010", "de-2007"))
    assert [row[1:4] for row in indication["Selections"]] == [["Exhibit 1-C", "0.9709", "0.9625"]]
    assert [row[3] for row in expenses["Selections"]] == ["1.25%"]
    assert "Selections that depart from their indications" in pdf_text(finished("de-2010"))


def test_the_page_on_the_data_gives_the_reasons_and_no_record(finished):
    results = Results.load(finished("de-2010") / "output")
    results.sheets = developed(
        {2022: [100, 400, 440], 2023: [500, 900], 2024: [100]},
        excluded_link_ratios=[("standard_premium", 2022, 12, "Late")],
    ).sheets
    results.titles = {"unit_claims": "Unit claims"}
    results.manifest["set_aside"] = [{"table": "unit_claims", "records": 2, "dollars": 1500}]
    about = {"table": "unit_claims", "row": 7, "value": "C123"}
    aside = Finding("warning", "unknown class", "Claim C123 has none. The record is set aside.", **about)
    large = Finding("note", "large claim", "Claim C123 is large.", accepted="Confirmed.", **about)
    results.findings = [FindingGroup(2, [aside]), FindingGroup(1, [large])]
    page = page_of(results)
    assert page["Left"] == [["Link ratios, from the averages", "standard premium, 2022, age 12", "Late"]]
    assert page["Set"] == [["Unit claims", "2", "Unknown class."]]
    assert page["Accepted"] == [["Large claim", "Unit claims", "1", "Confirmed."]]
    assert "C123" not in str(page)


def test_the_page_on_the_data_names_real_lines_and_misses_no_selection():
    def columns(table):
        return {column.name for column in catalog.tables()[table].all_columns}

    assert all({own.selected, own.indicated} <= columns(own.table) for own in SELECTIONS)
    assert all({own.unless} - {""} <= columns(own.table) for own in OMISSIONS)
    paired = {name for name in catalog.tables() if {"selected", "indicated"} <= columns(name)}
    assert paired <= {own.table for own in SELECTIONS}
