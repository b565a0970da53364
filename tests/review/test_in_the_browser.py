"""Tasks on the review page, done in a browser as an actuary would do them."""

import re
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from pipelines.workspace.roll_forward import roll_forward
from tests.support.calls import call_text
from tests.support.filings import edit, figures, read, write
from tests.support.printing import pages_of
from tests.support.review import RATES, TREND

pytestmark = pytest.mark.xdist_group("review tasks")
COMPROMISE = "indication.compromise_factor"


class Reviewer:
    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_timeout(50)
        self.page.wait_for_selector("body:not([aria-busy])")

    def at(self, name):
        return self.page.locator(f'[id="{name}"]')

    def click(self, *names, twice=False):
        for name in names:
            self.at(name).dblclick(delay=40) if twice else self.at(name).click()
            self.settle()

    def enter(self, name, text):
        self.at(name).fill(text)
        self.at(name).press("Enter")
        self.settle()

    def changes(self):
        return self.page.locator("#changes li span").all_inner_texts()

    def save(self, **options):
        self.click("save", **options)
        self.page.wait_for_selector("#notice:has-text('Saved')")


@contextmanager
def reviewing(browser, folder):
    command = [sys.executable, "-m", "pipelines", "review", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
        try:
            page.set_default_timeout(120_000)
            page.on("pageerror", lambda error: faults.append(error))
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.wait_for_selector("#view-save")
            yield Reviewer(page)
        finally:
            page.close()
            server.terminate()
    assert not faults


def printed(folder):
    return " ".join(" ".join(pages_of(folder / "output/exhibits.pdf")).split())


def test_every_reason_is_printed_and_belongs_to_its_value(call, browser):
    typed = 'trend.medical.selected = 0.06\ntrend.medical.reason = "Why six"'
    edit(call / "filing.toml", "trend.frequency", f"{typed}\ntrend.frequency")
    with reviewing(browser, call) as user:
        user.click("measure-paid_medical", "tail-inverse_power")
        assert [text.partition(":")[0] for text in user.changes()] == ["Tail"]
        user.click("view-trend", "series-medical", "year-2020")
        user.enter(TREND, "8%")
        user.click("view-assumptions", "study-indication")
        user.enter(COMPROMISE, "0.98")
        user.click("study-financial_calls")
        user.enter("financial_calls.lae_ratio", "0.19")
        user.click("view-save")
        fields = user.page.locator("#saving td input").all()
        assert [field.input_value() for field in fields] == [""] * 5
        for field, word in zip(fields, words := ["Alpha", "Bravo", "Charlie", "Delta", "Echo"], strict=True):
            field.fill(f"Because {word}")
        user.save()
        text = printed(call)
        assert all(f"Because {word}" in text for word in words)
        assert "Why six" not in text
        assert re.search(r"trend fits [^.]*2020 Because", text)
        assert re.search(r"after compromise Exhibit 1-C [\d. ]+Because", text)

        # A typed trend that is taken back takes its reason with it.
        user.click("view-trend", "series-indemnity")
        user.enter(key := TREND.replace("medical", "indemnity"), "3%")
        user.page.click(f'[id="{key}-why"] summary')
        user.enter(f"{key}-reason", "Why three")
        user.click("revert-1")
        assert (user.changes(), user.at(f"{key}-reason").input_value()) == ([], "")


def test_a_double_click_acts_once(call, browser):
    with reviewing(browser, call) as user:
        user.click("view-assumptions", "study-indication")
        for name in ("First", "Second"):
            for column, text in {"name": name, "indemnity": "1", "medical": "0.5"}.items():
                user.at(f"indication.reforms-new-{column}").fill(text)
            user.click("indication.reforms-add", twice=True)
        (listed,) = user.changes()
        assert (listed.count("First"), listed.count("Second"), "{" in listed) == (1, 1, False)
        user.click("view-work")
        user.at("warning-1-1-reason").fill("Known")
        user.click("warning-1-1-send", twice=True)
        assert user.page.locator("[id^=withdraw-]").count() == 1
        user.click("withdraw-1", "view-assumptions")
        user.click("indication.reforms-1-remove", twice=True)
        assert user.at("indication.reforms-1-name").input_value() == "Second"
        user.click("view-scenarios")
        user.at("scenario-name").fill("One")
        user.click("keep-scenario", twice=True)
        user.click("view-save")
        user.at("reason").fill("A reform")
        user.save(twice=True)
        assert user.page.locator(".problem").count() == 0
    assert len(list((call / "review/history").iterdir())) == 1


def test_nothing_typed_is_lost_and_a_saved_scenario_keeps_its_reasons(call, browser):
    with reviewing(browser, call) as user:
        user.click("measure-paid_medical")
        before = user.at("selected-24").input_value()
        user.enter("selected-24", "lots")
        user.click("ratio-2023-12")
        expect(user.at("selected-24")).to_have_value("lots")
        expect(user.page.locator("td:has(#selected-24) .problem")).to_contain_text("not a number")
        user.at("selected-24").press("Control+z")
        user.click("average-volume_3-36")
        assert (user.at("selected-24").input_value(), len(user.changes())) == (before, 2)

        user.click("view-scenarios")
        user.enter("scenario-name", "Kept")
        user.click("view-save")
        first, second = user.page.locator("#saving td input").all()
        first.fill("A large claim")
        user.click("view-trend", "view-save", "save")
        expect(user.page.locator(".problem")).to_contain_text("Give a reason")
        user.click("view-work", "view-save")
        assert first.input_value() == "A large claim"
        second.fill("Recent years")
        user.save()

        user.click("view-scenarios")
        assert "none" not in user.page.inner_text(".compared")
        user.click("open-3")
        assert user.changes() == []
        user.click("view-assumptions", "study-indication")
        user.enter(COMPROMISE, "0.98")
        user.page.wait_for_selector("#unmoved")
    assert read(call, "excluded_link_ratios")[0]["reason"] == "A large claim"


def test_a_rolled_forward_filing_has_figures_once_its_values_are_typed(call, browser, tmp_path):
    roll_forward(call, folder := tmp_path / "next")
    write(folder, "policy_year_call", call_text(2026))
    with reviewing(browser, folder) as user:
        for text in ("1.0", "1.0", "2026-12-01"):
            left = user.page.locator("#obstacles li").count()
            user.page.locator("#obstacles button").first.click()
            user.page.wait_for_selector("#view input:focus")
            user.page.keyboard.type(text)
            if left == 1:
                user.at("rate_levels-new-change").fill("-2%")
            user.page.keyboard.press("Enter")
            user.settle()
            user.click("view-work")
            assert user.page.locator("#obstacles li").count() == left - 1, user.page.inner_text("#obstacles")
        shown = user.page.locator("#headlines tr", has_text=RATES).locator("td").nth(1).inner_text()
        user.click("view-save")
        user.at("reason").fill("This year's values")
        user.save()
    assert shown == f"{figures(folder / 'output')['rate_level_changes', '', 'residual_indicated'] - 1:+.2%}"
