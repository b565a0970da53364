"""What a filing of class tables publishes, and what it hands on to next year's."""

import openpyxl
import pytest
from pypdf import PdfReader

import ratebureau
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.output.results import Results
from ratebureau.reports.explain import find_figure, tree
from tests.assets.test_class_rates import SMALL, STANDARD, made_up_groups
from tests.support.class_tables import class_filing, column, worked
from tests.support.filings import built, edit, read, rows, write
from tests.support.printing import cell, differences, layout

REASON = "=Merged #panic() with *0002* <b>"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = class_filing(tmp_path_factory.mktemp("classes") / "2024", STANDARD, **SMALL)
    write(folder, "selected_class_rates", f"class_code,rate,reason\n5,1.55,{REASON}")
    built(folder)
    return folder


def test_the_rate_table(small):
    assert [list(row.values())[:7] for row in rows(small / "output/class_rates.csv")] == [
        ["0001", "office", "2.00", "1.70", "-0.1500", "", "lower limit"],
        ["0002", "office", "2.00", "2.70", "0.3500", "", "upper limit"],
        ["0003", "office", "3.00", "3.30", "0.1000", "", "formula"],
        ["0004", "office", "", "14.83", "", "", "new class"],
        ["0005", "office", "1.50", "1.55", "0.0333", "", "selected"],
    ]


def test_the_book_has_a_page_for_each_class_and_the_filing_lists_those_held(small):
    pages = [page.extract_text() for page in PdfReader(small / "output/class_book.pdf").pages]
    expected = [
        ("Class 0001", "Held at the lower swing limit", "1.70 to 2.70", "-15.00%"),
        ("Class 0002", "Held at the upper swing limit", "Credibility"),
        ("Class 0003", "2,500,000", "50,000", "2.000", "1.6475", "3.30"),
        ("Class 0004", "A new class", "14.83"),
        ("Class 0005", "no credibility", REASON),
    ]
    for page, texts in zip(pages, expected, strict=True):
        assert [text for text in texts if text not in page] == []
    filed = "\n".join(page.extract_text() for page in PdfReader(small / "output/exhibits.pdf").pages)
    held = filed.rpartition("Classes held at a swing limit")[2].partition("Selected class rates")[0]
    assert [code for code in ("0001", "0002", "0003") if code in held] == ["0001", "0002"]
    assert "The spread of changes" in filed


def test_explain_goes_through_the_search_to_the_files(small):
    results = Results.load(small / "output")
    text = "\n".join(
        line for _, line, _ in tree(results, find_figure(results, "class_rates", "proposed", "0003"), None)
    )
    assert "Multiplier (Office) = 1.6475" in text and "inputs/class_losses.csv, row 3" in text


def test_rates_become_current_and_pure_premiums_underlying_next_year(small):
    later = small.with_name("2025")
    plan = roll_forward(small, later)
    assert [row["rate"] for row in read(later, "classes")] == ["1.7", "2.7", "3.3", "14.83", "1.55"]
    assert not any("underlying" in found.message for found in plan.waiting_for)
    for name in ("class_payroll", "class_losses"):
        write(later, name, read(small, name))
    write(later, "industry_group_targets", "industry_group,change\noffice,-0.2")
    underlying = column(worked(later), "class_pure_premiums", "underlying")
    assert [underlying[f"000{code}/all"] for code in range(1, 6)] == [0.8, 2.4, 1.6, 7.2, 0.72]


def test_the_workbook_and_a_what_if_search_again_and_come_to_what_a_run_does(tmp_path, recalculated):
    folder, changed = tmp_path / "filing", tmp_path / "changed"
    for each in (folder, changed):
        made_up_groups(each, 3, [1, 1, 2, 3, 5, 30])
    edit(changed / "filing.toml", "[class_rates]", "[class_rates]\nswing = 0.08")
    assert (
        built(folder)["class_rate_balance", "g5", "multiplier"]
        != built(changed)["class_rate_balance", "g5", "multiplier"]
    )
    book = openpyxl.load_workbook(folder / "output/exhibits.xlsx")
    cell(book, layout(folder / "output")["class_rate_assumptions"], "swing", 0).value = 0.08
    book.save(tmp_path / "book.xlsx")
    assert list(differences(*recalculated(tmp_path / "book.xlsx"), changed / "output")) == []
    other, whole = ratebureau.load(folder).what_if({"class_rates.swing": 0.08}), ratebureau.load(changed)
    assert all(other.table(name).equals(whole.table(name)) for name in whole.tables() if "class_rate" in name)
