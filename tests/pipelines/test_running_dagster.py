"""The real web server and daemon, started once as a user starts them, in a folder with an awkward name."""

import os
import shutil
from itertools import pairwise
from types import SimpleNamespace

import pytest

from pipelines.build.run import Request
from pipelines.graph.in_process import materialize
from tests.support.filings import EXAMPLES, edit, write
from tests.support.operating import quick_workspace
from tests.support.records import CLAIMS, unit_filing
from tests.support.servers import running_ui, until, webhook

pytestmark = pytest.mark.xdist_group("running_dagster")

WATCHED = (
    "raw_unit_claims",
    "raw_unit_exposures",
    "unit_claims",
    "losses_by_injury",
    "trend_fits",
    "table_b",
    "figures",
)
STATUSES = """query($keys: [AssetKeyInput!]) { assetNodes(assetKeys: $keys) {
    assetKey { path }
    partitionStats { numFailed }
    assetChecksOrError { ... on AssetChecks { checks { name executionForLatestMaterialization { status } } } }
} }"""
RE_EXECUTE = """mutation($id: String!) {
    launchRunReexecution(reexecutionParams: {parentRunId: $id, strategy: ALL_STEPS}) { __typename }
}"""


@pytest.fixture(scope="module")
def bureau(tmp_path_factory):
    folder = quick_workspace(tmp_path_factory.mktemp("workspace") / "rates & 100% #1", 4, settle_seconds=2).folder
    shutil.copytree(EXAMPLES / "de-2010", folder / "de-2010", ignore=shutil.ignore_patterns("output"))
    for path in (folder / "de-2010", unit_filing(folder / "units")):
        assert materialize(Request(path)).outcome.results
    os.utime(folder / "de-2010/inputs/loss_ratios.csv")
    with (
        webhook() as live,
        webhook() as flaky,
        running_ui(folder, RATEBUREAU_ALERT_URLS=f"{live.url} {flaky.url}", NO_PROXY="127.0.0.1") as dagster,
    ):
        yield SimpleNamespace(folder=folder, dagster=dagster, live=live, flaky=flaky)


@pytest.fixture
def page(bureau, browser):
    page, outside = browser.new_page(), []
    page.set_viewport_size({"width": 1280, "height": 800})
    page.set_default_timeout(240_000)
    page.route(
        lambda url: not url.startswith(bureau.dagster.url),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    page.close()  # It would go on polling the server.
    assert not outside


def checks_by_status(dagster):
    """And the tables that are red themselves."""
    nodes, found = dagster.ask(STATUSES, keys=[{"path": [name]} for name in WATCHED])["assetNodes"], {}
    for node in nodes:
        name = node["assetKey"]["path"][-1]
        if node["partitionStats"]["numFailed"]:
            found.setdefault("red tables", set()).add(name)
        for check in node["assetChecksOrError"]["checks"]:
            if execution := check["executionForLatestMaterialization"]:
                found.setdefault(execution["status"], set()).add(f"{name}.{check['name']}")
    return found


def test_a_bad_file_is_red_on_its_own_table_and_the_ui_says_whose_it_is(bureau, page):
    dagster, folder = bureau.dagster, bureau.folder / "units"
    before = checks_by_status(dagster)
    write(folder, "unit_claims", CLAIMS.replace("300000,999", "lots,999"))
    until(lambda: dagster.statuses("units")[0] == "FAILURE")
    after = checks_by_status(dagster)
    assert after.keys() == {"SUCCEEDED", "FAILED"}
    assert after["FAILED"] - before.get("FAILED", set()) == {"raw_unit_claims.schema"}
    assert {"raw_unit_exposures.schema", "trend_fits.schema"} <= after["SUCCEEDED"]

    page.goto(f"{dagster.url}/asset-groups")
    places = []
    for group in ("source_files", "records", "summaries", "relativities", "rates", "reports"):
        (drawn := page.locator("svg").get_by_text(group, exact=True).first).wait_for()
        places.append(drawn.bounding_box())
    assert all(one["x"] < other["x"] < 1280 for one, other in pairwise(places))
    page.goto(f"{dagster.url}/assets/raw_unit_claims?view=checks&checkDetail=schema")
    page.get_by_text("in inputs/unit_claims.csv, from carrier 10002").first.wait_for()
    page.goto(f"{dagster.url}/assets/rate_level_changes")
    page.get_by_text("indication_assumptions.compromise_factor").first.wait_for()
    page.get_by_text("Required, above 0").first.wait_for()

    dagster.ask(RE_EXECUTE, id=dagster.runs("units")[0]["id"])
    until(lambda: bureau.live.titles("units").count("units: the run failed") == 2)
    write(folder, "unit_claims", CLAIMS.replace("300000,999", "186000,999"))
    until(lambda: "units: all clear: it builds again" in bureau.live.titles())
    message = next(alert["message"] for alert in bureau.live.received if "units: all clear" in alert["title"])
    assert "carrier 10002's 2022 incurred indemnity fell 38%" in message
    assert not any(text in message for text in ("fatal", "186", "s3cret"))
    until(lambda: dagster.statuses("units")[0] == "SUCCESS")
    assert "raw_unit_claims.schema" in checks_by_status(dagster)["SUCCEEDED"]
    assert dagster.staleness("raw_unit_claims", "units") == dagster.staleness("loss_composition", "units") == "FRESH"

    edit(folder / "filing.toml", "[unit_statistical]", "filed = true\n[unit_statistical]")
    write(folder, "loss_composition", "all_losses,death_indemnity,medical\n1000,10,500")  # It never had one.
    until(lambda: dagster.staleness("loss_composition", "units") == "STALE")


def test_a_change_to_a_filed_filing_is_an_alert_and_marks_its_tables_stale(bureau):
    dagster, folder = bureau.dagster, bureau.folder / "de-2010"
    assert dagster.staleness("loss_ratios", "de-2010") == "FRESH"
    edit(folder / "filing.toml", "\n[indication]", "filed = true\n[indication]")
    edit(folder / "filing.toml", "0.99135", "0.99")
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "0.2835")
    assert until(lambda: bureau.live.titles("de-2010"))[0] == "de-2010: a filed filing has changed"
    until(lambda: dagster.staleness("loss_ratios", "de-2010") == "STALE")
    until(lambda: dagster.staleness("indication_assumptions", "de-2010") == "STALE")
    assert dagster.staleness("claim_frequency", "de-2010") == "FRESH"
    assert len(dagster.runs("de-2010")) == 1  # The command line's. A touch is no change.
