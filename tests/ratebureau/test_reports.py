import re
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

from ratebureau.output.results import Results
from tests.ratebureau.test_workbook import table
from tests.support.filings import EXAMPLES, built, edit, rows

NAMES = ("=1+1", "<b>{7}</script>", "#x $a$ ]")


def pdf_text(folder):
    return "\n".join(page.extract_text() for page in PdfReader(folder / "output/exhibits.pdf").pages)


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    folder = shutil.copytree(
        EXAMPLES / "de-2010", tmp_path_factory.mktemp("named") / "it's", ignore=shutil.ignore_patterns("output")
    )
    for old, new in zip(("manufacturing", "contracting", "other"), NAMES, strict=True):
        edit(folder / "inputs/industry_group_ratios.csv", old, new)
    built(folder)
    return folder


def test_the_pdf_has_a_summary_contents_numbered_lines_and_formulas(finished):
    text = pdf_text(finished("de-2010"))
    for part in ("Summary of indications", "-3.75%", "Contents", "(5a) Projected loss and LAE ratio", "(5a) / (6)"):
        assert part in text


@pytest.mark.parametrize("name", ["de-2003", "de-2010", "synthetic"])
def test_a_formula_cites_only_exhibits_that_the_filing_prints(finished, name):
    results = Results.load(finished(name) / "output")
    sheets = results.sheets.values()
    printed = {(results.group_titles[sheet.group], sheet.exhibit) for sheet in sheets if sheet.is_exhibit}
    cited = {
        (study or results.group_titles[sheet.group], exhibit)
        for sheet in sheets
        for line in sheet.columns
        for study, exhibit in re.findall(r"\((?:([\w ]+), )?((?:Exhibit|Table) [\w-]+)\)", line.formula)
    }
    assert cited
    assert cited <= printed


def test_a_formula_gives_the_cases_in_use_and_names_another_study(finished):
    published, synthetic = (re.sub(r"\s+", " ", pdf_text(finished(name))) for name in ("de-2010", "synthetic"))
    assert "claim frequency for the first policy year" in published
    assert "past wage trend:" in published
    assert "past wage trend:" not in synthetic
    assert "collectible premium ratio for total (Experience rating, Exhibit 1)" in synthetic
    assert "else collectible premium ratio" not in published


def test_names_stay_text_in_the_workbook_the_pdf_and_the_csv(named):
    heads = table(openpyxl.load_workbook(named / "output/exhibits.xlsx"), "industry_group_changes")[0]
    assert set(NAMES) <= {cell.value for cell in heads if cell.data_type == "s"}
    assert all(name.replace(" ", "") in re.sub(r"\s", "", pdf_text(named)) for name in NAMES)
    listed = {row["row"] for row in rows(named / "output/figures.csv")}
    assert "'=1+1" in listed
    assert not any(row.startswith("=") for row in listed)


def test_names_stay_text_on_the_page(named, browser):
    page = browser.new_page()
    page.goto((named / "output/index.html").as_uri())
    assert set(NAMES) <= set(page.locator("#industry_group_changes thead th").all_inner_texts())
    page.locator("#industry_group_changes button").first.click()
    assert page.locator("#row").inner_text().removesuffix(" in") in NAMES


def test_a_figure_opens_by_keyboard_and_leads_back_to_an_input(finished, browser):
    page, asked, faults = browser.new_page(), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", faults.append)
    page.goto((finished("de-2010") / "output/index.html").as_uri())
    page.locator("#trended_loss_ratios button").first.focus()
    for key in ("ArrowRight", *["ArrowDown"] * 4, "Enter"):
        page.keyboard.press(key)
    assert page.locator("#value").inner_text() == "0.2255"
    assert page.locator("#filled").inner_text() == "0.3387 × 0.6657, rounded to 4 places"
    while page.locator("#computed").is_visible():
        page.locator("#filled button").first.click()
    assert page.locator("#origin").inner_text() == "inputs/loss_ratios.csv, row 6, column indemnity"
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.textContent") == "0.2255"
    assert faults == []
    assert all(url.startswith(("file:", "data:")) for url in asked)


def test_each_section_of_the_page_comes_once(finished):
    sections = re.findall(r'<h2 id="([\w-]+)"', (finished("synthetic") / "output/index.html").read_text("utf-8"))
    assert len(sections) == len(set(sections)) > 5
