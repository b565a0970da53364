import re
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

import ratebureau
from assets import catalog
from ratebureau.exhibits.footnotes import outcomes_of
from ratebureau.exhibits.tables import Exhibit, Input
from ratebureau.output.results import Results
from ratebureau.reports.grids import printed_footnotes
from ratebureau.reports.prose import EXHIBIT
from tests.support.filings import EXAMPLES, PUBLISHED, built, edit, figures, read, rows
from tests.support.printing import cells_of, pages_of

EVERY = [*PUBLISHED, "synthetic"]
PROGRAM_TEXT = re.compile(r"if given|else blank|or else|summary row|where \w+ =|each row's|\botherwise\b")
NAMES = ("=1+1", "<b>{7}</script>", "#x $a$ ]")


def pdf_text(folder):
    return "\n".join(page.extract_text() for page in PdfReader(folder / "output/exhibits.pdf").pages)


def exhibits(folder):
    return [sheet for sheet in Results.load(folder / "output").sheets.values() if sheet.is_exhibit and sheet.rows]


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


@pytest.mark.parametrize("name", EVERY)
def test_the_pdf_prints_no_internal_name_and_no_condition(finished, name):
    text = re.sub(r"\s+", " ", pdf_text(finished(name)))
    assert re.findall(r"\w*[a-z]_[a-z]\w*", text) == []
    assert PROGRAM_TEXT.findall(text) == []
    notes = [text for sheet in exhibits(finished(name)) for _, text in printed_footnotes(sheet)]
    assert len(notes) > 10
    assert [text for text in notes if re.search(r"\b(if|else|otherwise|unless|blank|None)\b|[<>≤≥≠=]", text)] == []


@pytest.mark.parametrize("name", EVERY)
def test_a_footnote_cites_only_lines_that_the_filing_prints(finished, name):
    printed = {sheet.exhibit: sheet for sheet in exhibits(finished(name))}
    texts = [
        text for sheet in printed.values() for text in (sheet.description, *dict(printed_footnotes(sheet)).values())
    ]
    cited = {found for text in texts for found in re.findall(EXHIBIT.pattern + r"(?:, \w+ \((\w+)\))?", text)}
    assert cited
    assert {exhibit for exhibit, _ in cited} <= printed.keys()
    assert all(line in ("", *(own.number for own in printed[exhibit].columns)) for exhibit, line in cited)


def test_no_two_tables_of_a_filing_can_share_a_number():
    numbered = {}
    for table in catalog.declarations():
        if table.exhibit or (isinstance(table, Exhibit) and table.printed):
            assert EXHIBIT.fullmatch(table.exhibit), table.name
            numbered.setdefault(table.exhibit, []).append(table)
    for number, tables in numbered.items():
        # A table is supplied or derived. Its comparison is there only beside the supplied one.
        twins = [table for table in tables if getattr(table, "beside", "")]
        assert len({getattr(table, "beside", "") or table.name for table in tables}) == 1, number
        assert not (twins and any(isinstance(table, Input) for table in tables)), number


def test_a_line_with_several_sentences_has_one_for_each_outcome():
    lines = [line for table in catalog.declarations() if isinstance(table, Exhibit) for line in table.lines]
    several = [line for line in lines if isinstance(line.footnote, tuple)]
    assert several
    assert [line.name for line in several if len(line.footnote) != len(outcomes_of(line))] == []


def test_a_footnote_gives_only_the_branch_that_the_filing_took(finished):
    def formula(name, table, column):
        return Results.load(finished(name) / "output").sheets[table].formula(column)

    assert formula("de-2007", "uncollectible_provision", "selected") == "selected uncollectible premium"
    assert formula("synthetic", "uncollectible_provision", "selected") == "(5)"
    assert formula("synthetic", "trend_rates", "rate") == "Exhibit 5, line (6)"
    assert "for medical, period 2, (8) for the previous period + " in formula("de-2010", "trend_rates", "rate")
    assert formula("de-2007", "expense_premium_base", "net_premium") == "(1) × (2)"


def test_references_are_links_and_each_exhibit_has_a_bookmark(finished):
    def titles(items):
        return [title for item in items for title in (titles(item) if isinstance(item, list) else [item.title])]

    document = PdfReader(finished("de-2010") / "output/exhibits.pdf")
    assert {sheet.full_title for sheet in exhibits(finished("de-2010"))} <= set(titles(document.outline))
    page = next(page for page in document.pages if "Exhibit 1-B, line (5a)" in page.extract_text())
    assert any(link.get_object()["/Subtype"] == "/Link" for link in page["/Annots"])


def test_names_stay_text_in_the_workbook_the_pdf_and_the_csv(named):
    heads = cells_of(openpyxl.load_workbook(named / "output/exhibits.xlsx"), "industry_group_changes")[0]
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


def test_a_figure_stays_in_its_place_while_the_panel_opens_and_closes(finished, browser):
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    page.goto((finished("de-2003") / "output/index.html").as_uri())
    figure = page.locator("table.figures button:visible").last
    figure.evaluate("button => button.scrollIntoView({block: 'center', behavior: 'instant'})")
    top = figure.bounding_box()["y"]
    for act in (figure.click, page.locator("#close").click):
        act()
        assert figure.bounding_box()["y"] == pytest.approx(top, abs=2)


def test_each_section_of_the_page_comes_once(finished):
    sections = re.findall(r'<h2 id="([\w-]+)"', (finished("synthetic") / "output/index.html").read_text("utf-8"))
    assert len(sections) == len(set(sections)) > 5


@pytest.mark.parametrize("name", EVERY)
def test_what_is_printed_is_numbered_with_no_gaps(finished, name):
    series = {}
    for sheet in exhibits(finished(name)):
        if found := re.fullmatch(r"Exhibit ([A-Z]-)(\d+)[A-Z]?", sheet.exhibit):
            series.setdefault(found[1], set()).add(int(found[2]))
        if sheet.name == "trend_rates":
            used = [line.number for line in sheet.columns if any(own is not None for own in sheet.values[line.name])]
            assert used == [str(number + 1) for number in range(len(used))]
    assert all(numbers == set(range(1, len(numbers) + 1)) for numbers in series.values())


def test_the_filing_states_its_loss_limit_and_the_dollars_behind_its_link_ratios(finished):
    text, ours = " ".join(pdf_text(finished("synthetic")).split()), figures(finished("synthetic") / "output")
    assert "Loss limit 1,000,000" in text
    amounts = (f"{ours['matched_totals', 'paid_medical/2020/12', side]:,.0f}" for side in ("earlier", "later"))
    assert " ".join(["2020", *amounts]) in text


def test_a_classs_page_ties_to_the_unit_claims(finished):
    folder = finished("synthetic")
    claims = ratebureau.read_table(folder, "valued_claims").filter(status="counted")
    code = claims["class_code"].value_counts(sort=True)["class_code"][0]
    own = claims.filter(class_code=code)
    name = next(row["name"] for row in read(folder, "classes") if row["class_code"] == code)
    page = next(page for page in pages_of(folder / "output/class_book.pdf") if f"Class {code}" in page)
    for text in (
        name,
        f"{own['claim_count'].sum():,}",
        f"{(own['incurred_indemnity'] + own['incurred_medical']).sum():,.0f}",
    ):
        assert text in page


def test_the_workbook_prints_only_its_exhibits(finished):
    book = openpyxl.load_workbook(finished("synthetic") / "output/exhibits.xlsx")
    workings = [page for page in book if page.title.endswith("workings")]
    assert len(workings) + len(exhibits(finished("synthetic"))) + 3 == len(book.sheetnames)
    assert len(workings) <= len(catalog.GROUPS)
    assert all(page.print_area.endswith("$2") for page in workings)
