"""The real web server and daemon, started as a user starts them."""

import os
import shutil

import pytest

from ratebureau.workspace import Workspace
from tests.support.filings import EXAMPLES, command, edit, figures, write
from tests.support.records import unit_filing
from tests.support.servers import running_ui, until, webhook

pytestmark = pytest.mark.xdist_group("running_dagster")


@pytest.fixture(scope="module")
def bureau(tmp_path_factory):
    folder = Workspace.create(tmp_path_factory.mktemp("workspace")).folder
    edit(folder / "workspace.toml", "watch_seconds = 30\nsettle_seconds = 60", "watch_seconds = 2\nsettle_seconds = 2")
    shutil.copytree(EXAMPLES / "de-2010", folder / "de-2010", ignore=shutil.ignore_patterns("output"))
    assert command("run", folder / "de-2010").returncode == 0
    with webhook() as (url, alerts), running_ui(folder, RATEBUREAU_ALERT_URLS=url, NO_PROXY="127.0.0.1") as dagster:
        yield folder, dagster, alerts


def finished_runs(dagster, name):
    return [run for run in dagster.runs() if run["dagster/partition"] == name and run["status"] == "SUCCESS"]


def test_a_browser_opens_the_lineage_and_an_assets_checks(bureau, browser):
    _, dagster, _ = bureau
    page, outside = browser.new_page(), []
    page.set_default_timeout(120_000)
    page.route(
        lambda url: not url.startswith(dagster.url), lambda route: (outside.append(route.request.url), route.abort())
    )
    page.goto(f"{dagster.url}/asset-groups")
    for group in ("source_files", "unit_statistical", "indication", "reports"):
        page.get_by_text(group, exact=True).first.wait_for()
    page.goto(f"{dagster.url}/assets/rate_level_changes?view=checks")
    page.get_by_text("schema", exact=True).first.click()
    page.get_by_text("Types, keys, ranges and identities hold").wait_for()
    assert page.get_by_text("de-2010").count()
    assert not outside
    page.close()  # It would go on polling the server.


def test_an_edited_extract_reruns_its_filing_and_alerts(bureau):
    workspace, dagster, alerts = bureau
    folder = unit_filing(workspace / "units")
    until(lambda: finished_runs(dagster, "units"))
    os.utime(workspace / "de-2010/inputs/loss_ratios.csv")
    alerts.clear()
    edit(folder / "inputs/unit_claims.csv", "300000,999", "186000,999")
    (alert,) = until(lambda: alerts)
    assert alert["title"] == "units: material changes"
    assert "inputs/unit_claims.csv was changed" in alert["message"]
    assert "carrier 10002's 2022 incurred indemnity fell 38%" in alert["message"]
    assert not any(text in alert["message"] for text in ("fatal", "186", "s3cret"))
    assert figures(folder / "output")["losses_by_injury", "2022/death", "indemnity"] == 186_000
    assert "material changes" in (workspace / "alerts.log").read_text(encoding="utf-8")
    until(lambda: len(finished_runs(dagster, "units")) == 2)
    assert dagster.staleness("raw_unit_claims", "units") == "FRESH"
    assert len(finished_runs(dagster, "de-2010")) == 1  # The command line's. A touch is no change.


def test_a_change_to_a_filed_filing_is_an_alert_and_marks_its_tables_stale(bureau):
    workspace, dagster, alerts = bureau
    assert dagster.staleness("loss_ratios", "de-2010") == "FRESH"
    alerts.clear()
    edit(workspace / "de-2010/filing.toml", "\n[indication]", "filed = true\n[indication]")
    edit(workspace / "de-2010/filing.toml", "0.99135", "0.99")
    edit(workspace / "de-2010/inputs/loss_ratios.csv", "0.2834", "0.2835")
    assert until(lambda: alerts)[0]["title"] == "de-2010: a filed filing has changed"
    until(lambda: dagster.staleness("loss_ratios", "de-2010") == "STALE")
    until(lambda: dagster.staleness("indication_assumptions", "de-2010") == "STALE")
    assert dagster.staleness("claim_frequency", "de-2010") == "FRESH"
    assert len([run for run in dagster.runs() if run["dagster/partition"] == "de-2010"]) == 1


def test_a_file_that_a_filing_never_had_marks_its_table_stale(bureau):
    workspace, dagster, _ = bureau
    if not (folder := workspace / "units").exists():
        unit_filing(folder)
    until(lambda: finished_runs(dagster, "units"))
    assert dagster.staleness("loss_composition", "units") == "FRESH"
    edit(folder / "filing.toml", "[unit_statistical]", "filed = true\n[unit_statistical]")
    write(folder, "loss_composition", "all_losses,death_indemnity,medical\n1000,10,500")
    until(lambda: dagster.staleness("loss_composition", "units") == "STALE")
