"""The command itself, through HTTP and in a real browser."""

import re
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.support.calls import indication_filing
from tests.support.filings import built, figures
from tests.support.review import RATES, TREND

pytestmark = pytest.mark.xdist_group("review page")
PATIENCE = 240_000


@pytest.fixture(scope="module")
def served(finished, tmp_path_factory):
    folder = shutil.copytree(finished("call"), tmp_path_factory.mktemp("served") / "call")
    command = [sys.executable, "-m", "pipelines", "review", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        try:
            found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\S+)", server.stdout.readline())
            yield SimpleNamespace(folder=folder, address=found[0], port=int(found[1]), token=found[2])
        finally:
            server.terminate()
        said = server.stdout.read()
    assert found[2] not in said and "Traceback" not in said and server.returncode == 0


def answer(served, path, body=None, **headers):
    connection = HTTPConnection("127.0.0.1", served.port)
    connection.request("POST" if body else "GET", path, body, headers)
    return connection.getresponse()


def test_every_route_needs_the_token_and_this_host_and_origin(served):
    paths = ["/", "/view", "/causes", "/progress", "/chart/0", "/static/review.js", "/static/page.css"]
    for path, body in [*((path, None) for path in paths), ("/do", '{"action": "undo"}')]:
        own = f"{path}?token={served.token}"
        assert answer(served, own, body).status == 200, path
        assert answer(served, path, body).status == answer(served, f"{path}?token=%C3%A9", body).status == 403
        assert answer(served, own, body, Host=f"elsewhere.example:{served.port}").status == 403
        assert answer(served, own, body, Origin="http://127.0.0.1:1").status == 403
    assert answer(served, "/nothing").status == 403
    page = answer(served, f"/?token={served.token}")
    assert page.headers["Referrer-Policy"] == "no-referrer" and "unsafe" not in page.headers["Content-Security-Policy"]
    for body in ("[", '{"action": "open"}', '{"action": "exclude", "year": []}'):
        assert answer(served, f"/do?token={served.token}", body).status == 422


def test_the_whole_loop_by_keyboard_gives_the_figures_of_a_clean_run(served, browser, tmp_path):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith(f"http://127.0.0.1:{served.port}/") or faults.append(sent.url))
    page.goto(served.address)
    saved, proposed = (page.locator("#headlines tr", has_text=RATES).locator("td").nth(at) for at in (0, 1))

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
            page.wait_for_selector("body:not([aria-busy])")

    def enter(selector, text=None):
        page.focus(selector) if text is None else page.fill(selector, text)
        press("Enter")

    enter("#measure-paid_medical")
    page.wait_for_selector("#triangle-paid_medical")
    page.focus("#ratio-2024-12")
    press("ArrowUp", "Enter")
    page.wait_for_selector("#ratio-2023-12[aria-pressed=true]:focus")

    enter("#view-trend")
    enter("#series-medical")
    enter(field := f'[id="{TREND}"]', "4.5%")
    page.wait_for_selector("#causes:not([aria-busy=true]) :text('Severity trend')")
    shown = proposed.inner_text()
    enter(field, "lots")
    expect(page.locator(f"p:has({field}[aria-invalid]:focus) #problem")).to_contain_text("not a number")
    assert proposed.inner_text() == shown != saved.inner_text()
    press("Escape", "Control+z")
    page.wait_for_selector("#changes :text('1 change,')")
    press("Control+Shift+z")
    page.wait_for_selector("#changes :text('2 changes,')")

    enter("#view-save")
    page.fill("#reason", reason := "<img src=x onerror=alert(1)>")
    enter("#save")
    page.wait_for_selector("#notice:has-text('equal those that were shown')")
    assert saved.inner_text() == shown and reason in page.inner_text("#view") and not faults
    page.close()

    clean = indication_filing(tmp_path / "clean", excluded_link_ratios="measure,policy_year,age\npaid_medical,2023,12")
    expected = built(clean, tmp_path / "out", [f"{TREND}=0.045"])
    assert figures(served.folder / "output") == expected
    assert shown == f"{float(expected['rate_level_changes', '', 'residual_indicated']) - 1:+.2%}"
