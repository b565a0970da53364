"""The filing's page and the page of differences, read in a browser as a regulator would."""

import re
import shlex
import shutil

import pytest

from pipelines.cli.diff import diff
from tests.support.filings import built, command, edit


@pytest.fixture
def opened(finished, browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 800}), []
    page.on("pageerror", faults.append)

    def at(name, address=""):
        page.goto((finished(name) / "output/index.html").as_uri() + address)
        return page

    yield at
    page.close()
    assert not faults


def test_the_trail_ends_at_an_extract_with_the_command_that_lists_its_records(opened, finished):
    page = opened("call")
    page.locator(".card button").first.click()
    while page.locator("#computed").is_visible():
        page.locator("#filled button").first.click()
    assert re.match(
        r"inputs/policy_year_call \(1 file, [\d,]+ rows\), column paid_indemnity", page.inner_text("#origin")
    )
    arguments = shlex.split(page.inner_text("#command").replace("FILING", shlex.quote(str(finished("call")))))
    assert "policy_year_call.csv" in command(*arguments[1:]).stdout


def test_a_total_shows_the_formula_that_it_used_and_no_formula_reads_as_code(opened):
    page = opened("synthetic", "#projected_loss_ratios/after_reforms/Total")
    assert page.inner_text("#formula") == "the sum of the rows"
    page.evaluate("location.hash = '#class_pure_premiums/formula/0005%2C%20Total'")
    page.wait_for_selector("#name:has-text('Formula pure premium')")
    assert page.inner_text("#formula") == "the sum of the rows"
    assert (
        page.evaluate("figures.map((own) => own[3]).filter((how) => /is given|else blank/.test(how)).slice(0, 3)") == []
    )
    page.evaluate("location.hash = '#class_rate_assumptions/credibility_power'")
    page.wait_for_selector('#origin:has-text("the default, as filing.toml doesn\'t give")')


def test_a_class_is_found_by_name_and_its_figure_can_be_cited(opened, finished):
    page = opened("synthetic")
    page.fill("#search", "andstand")
    assert page.inner_text("#found") == "Nothing is found."
    page.fill("#search", "bandstand erection proposed rate")
    page.locator("#found a").first.click()
    assert page.url.endswith("#class_rates/proposed/0005")
    rate = page.inner_text("#value")
    page.locator("#filled button").first.click()
    assert "Proposed rate" not in page.inner_text("#name")
    page.go_back()
    assert page.inner_text("#value") == rate
    page.reload()
    assert (page.inner_text("#value"), "Proposed rate" in page.inner_text("#name")) == (rate, True)
    for link in ("class_book.pdf", "rate_pages.pdf"):
        assert page.locator(f"#class_rates a[href='{link}']").is_visible()
        assert (finished("synthetic") / "output" / link).exists()

    page.set_viewport_size({"width": 820, "height": 800})
    label = page.locator("#band_benefits th[scope=row]").first
    left = label.bounding_box()["x"]
    assert page.eval_on_selector("#band_benefits .scroll", "box => (box.scrollLeft = 150, box.scrollLeft)") > 0
    assert label.bounding_box()["x"] == pytest.approx(left, abs=1)


def test_the_tie_out_and_the_differences_use_labels(opened, finished, tmp_path):
    page = opened("de-2010")
    assert "_" not in page.text_content("#tie-out ~ details")
    folder = shutil.copytree(finished("de-2010"), tmp_path / "b")
    edit(folder / "filing.toml", "0.99135", "0.98")
    built(folder)
    diff(finished("de-2010"), folder, tmp_path / "diff.html")
    page.goto((tmp_path / "diff.html").as_uri())
    assert "_" not in page.text_content("main")
    # 0.9709 × (0.98 − 0.99135) is 1.10 points.
    assert re.search(r"Compromise factor\s+-1\.10%", page.inner_text("main"))
