import json
import os
import re
import shutil
import tomllib
from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg
import pytest

from assets import catalog
from pipelines.definitions import definitions_for
from pipelines.graph.in_process import open_instance
from pipelines.operating import watching
from pipelines.operating.alerts import Alert
from pipelines.operating.channels import send
from pipelines.operating.new_filing import write_new_filing
from pipelines.operating.roll_forward import roll_forward
from ratebureau.filing import hashing
from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace
from tests.support.filings import EXAMPLES, assert_published, built, command, edit, figures, read, refused, write
from tests.support.servers import webhook


def settings(folder):
    return tomllib.loads((folder / "filing.toml").read_text(encoding="utf-8"))


def logged(workspace):
    return [json.loads(line) for line in workspace.alert_log.read_text(encoding="utf-8").splitlines()]


def test_rolling_forward_makes_proposals_current_and_waits_for_one_offs(example, tmp_path):
    done = command("roll-forward", example("de-2010"), tmp_path / "next")
    assert "indication.compromise_factor has no value yet" in done.stdout
    rolled = settings(tmp_path / "next")
    indication = rolled["indication"]
    assert str(rolled["effective_date"]) == "2011-12-01"
    assert str(indication["trend"]["medical"]["changes"][0]["from"]) == "2008-09-01"
    assert (indication["current_loss_cost_share"], indication["current_surcharge_offset"]) == (0.7688, 0.9954)
    assert indication["trend"]["medical"]["current"] == 0.072
    assert not {"compromise_factor", "benefit_change"} & indication.keys()
    assert "indication.excess_loss_factor" in rolled["review"]
    assert "# inferred: the split of line (5a)" in (tmp_path / "next/filing.toml").read_text(encoding="utf-8")
    assert read(tmp_path / "next", "industry_group_ratios")[0]["current_ratio"] == "1.0354"
    assert not (tmp_path / "next/published.csv").exists()
    with pytest.raises(FilingError, match="already exists"):
        roll_forward(tmp_path / "de-2010", tmp_path / "next")


def test_selected_relativities_and_credits_become_current(example, tmp_path):
    roll_forward(example("de-2003"), tmp_path / "next")
    assert read(tmp_path / "next", "current_relativities")[0] == {"hazard_group": "I", "relativity": "1.269"}
    assert read(tmp_path / "next", "deductible_levels")[0]["current_premium_credit"] == "0.035"


def test_the_next_run_waits_for_the_approved_change_and_every_extract(synthetic, tmp_path):
    folder = roll_forward(synthetic, tmp_path / "next").filing.folder
    assert settings(folder)["unit_statistical"]["latest_policy_year"] == 2024
    shutil.copytree(
        synthetic / "inputs", folder / "inputs", ignore=shutil.ignore_patterns("wcstat"), dirs_exist_ok=True
    )
    waiting = " ".join(error.message for error in refused(folder))
    assert "approved for 2026-12-01" in waiting
    assert "inputs/wcstat has not arrived" in waiting
    write(folder, "rate_levels", "effective_date,change\n12/1/2026,-5%")
    assert "approved" not in " ".join(error.message for error in refused(folder))


def test_the_schedules_tick_leads_to_next_years_filing(example, tmp_path):
    last, workspace = example("de-2010"), Workspace.create(tmp_path)
    edit(tmp_path / "workspace.toml", "settle_seconds = 60", "settle_seconds = 0")
    definitions, folder = definitions_for(workspace), tmp_path / "de-2011"
    schedule, sensor = (
        definitions.resolve_schedule_def("annual_refresh"),
        definitions.resolve_sensor_def("changed_files"),
    )
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 1 7 *", "America/New_York")
    with open_instance(workspace) as instance:
        shared = {"repository_def": definitions.get_repository_def()}
        cursor = None

        def launch(request):
            job = definitions.resolve_job_def("filing")
            options = {"partition_key": request.partition_key, "tags": request.tags, "raise_on_error": False}
            return job.execute_in_process(instance=instance, **options).success

        def sensed():
            nonlocal cursor
            requests = []
            for _ in range(2):  # One tick sees the files move, and the next sees them still.
                tick = sensor.evaluate_tick(
                    dg.build_sensor_context(instance_ref=instance.get_ref(), cursor=cursor, **shared)
                )
                cursor, requests = tick.cursor, requests + tick.run_requests
            return [request for request in requests if request.partition_key == "de-2011"]

        when = datetime(2011, 7, 1, 6, tzinfo=ZoneInfo("America/New_York"))
        (request,) = schedule.evaluate_tick(
            dg.build_schedule_context(instance, scheduled_execution_time=when, **shared)
        ).run_requests
        assert not launch(request)
        (alert,) = logged(workspace)
        assert alert["title"] == "de-2011: waiting for data or values"
        assert "inputs/loss_ratios has not arrived" in " ".join(alert["lines"])
        assert sensed() == []

        for name in ("loss_ratios", "claim_frequency"):
            write(folder, name, [row | {"policy_year": int(row["policy_year"]) + 1} for row in read(last, name)])
        edit(folder / "filing.toml", "# benefit_change =", "benefit_change = 1.0")
        edit(folder / "filing.toml", "# compromise_factor =", "compromise_factor = 1.0")
        (request,) = sensed()
        assert launch(request)
    assert figures(folder / "output")["trended_loss_ratios", "indemnity/2009", "loss_ratio"] == 0.2834


def test_the_watch_goes_by_content_and_waits_for_copying_to_end(example, monkeypatch):
    folder, watch, hashed = example("de-2010"), watching.Watch(), []
    path, sha256_of = folder / "inputs/loss_ratios.csv", hashing.sha256_of
    monkeypatch.setattr(hashing, "_CLOCK_TICK_NS", 0)
    monkeypatch.setattr(hashing, "sha256_of", lambda file: hashed.append(file) or sha256_of(file))

    def ticks(*times):
        return [watch.sees_change(folder, now, 60) for now in times]

    assert ticks(0, 30, 60) == [False, False, True]
    hashed.clear()
    assert (ticks(90, 120), hashed) == ([False, False], [])
    os.utime(path, (1, 1))
    assert (ticks(200, 300), hashed) == ([False, False], [path])
    edit(path, "0.2834", "0.28345")
    assert ticks(400, 430) == [False, False]
    edit(path, "0.28345", "0.283456")  # Still being copied.
    assert ticks(460, 490, 520) == [False, False, True]
    edit(path, "0.283456", "0.2834")
    assert ticks(600, 700) == [False, True]
    path.unlink()
    assert ticks(800, 900, 1000) == [False, True, False]


def test_a_dead_channel_shows_as_undelivered_and_keeps_its_secret(tmp_path, monkeypatch):
    workspace, said = Workspace(tmp_path), []
    with webhook(500) as (dead, _), webhook() as (live, received):
        monkeypatch.setenv("RATEBUREAU_ALERT_URLS", f"{dead} {live}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        assert send(workspace, Alert("de", "news", ["<b>a\nb</b>"]), said.append) == "undelivered"
    assert received[0]["message"] == "<b>a b</b>"
    assert [channel["delivered"] for channel in logged(workspace)[0]["channels"]] == [False, True]
    assert "s3cret" not in said[0] + workspace.alert_log.read_text()


def test_a_failed_run_sends_one_alert_that_quotes_no_record(example, tmp_path):
    folder, workspace = example("de-2010"), Workspace.create(tmp_path)
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "Jones")
    assert command("run", folder).returncode == 1
    (alert,) = logged(workspace)
    assert "- unreadable value (1) in inputs/loss_ratios.csv" in alert["lines"]
    assert "Jones" not in str(alert)


@pytest.mark.parametrize(("study", "name"), [("experience_rating", "de-2006"), ("deductibles", "de-2003")])
def test_a_new_filing_runs_once_its_template_is_filled_in(tmp_path, study, name):
    needed, _ = write_new_filing(tmp_path / "new", [study], False, None, None)
    path = tmp_path / "new/filing.toml"
    assert refused(path.parent)
    path.write_text(re.sub(r"(?m)^# (\w+ = .*# needed)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    for table in needed:
        shutil.copy(EXAMPLES / name / f"inputs/{table}.csv", path.parent / "inputs")
    tables = [table.name for table in catalog.tables().values() if table.group == study]
    assert_published(built(path.parent), name, tables)


def test_every_commented_key_of_the_templates_is_a_real_one(tmp_path):
    write_new_filing(tmp_path, [], True, None, None)
    path = tmp_path / "filing.toml"
    path.write_text(re.sub(r"(?m)^# (\w+ = |\[)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert catalog.open_filing(tmp_path).settings.expenses.loading.profit == 0.025


def test_a_run_that_dies_without_its_own_alert_gets_one(example, tmp_path, monkeypatch):
    folder, workspace = example("de-2010"), Workspace.create(tmp_path)
    definitions = definitions_for(workspace)
    monkeypatch.setattr("pipelines.graph.filing_assets.run", lambda request: 1 / 0)
    with dg.DagsterInstance.ephemeral() as instance:
        instance.add_dynamic_partitions("filings", [folder.name])
        job = definitions.resolve_job_def("filing")
        result = job.execute_in_process(instance=instance, partition_key=folder.name, raise_on_error=False)
        for _ in range(2):
            run, failure = instance.get_run_by_id(result.run_id), result.get_run_failure_event()
            context = dg.build_run_status_sensor_context("failed_runs", failure, instance, run).for_run_failure()
            definitions.resolve_sensor_def("failed_runs")(context)
    assert [alert["title"] for alert in logged(workspace)] == ["de-2010: the run failed"]


@pytest.mark.parametrize(
    ("file", "old", "new", "arguments", "said"),
    [
        ("workspace.toml", "America/New_York", "Eastern", ("ui", "."), "America/Chicago"),
        ("workspace.toml", "refresh_day", "refresh_date", ("ui", "."), "Did you mean refresh_day"),
        (".dagster/dagster.yaml", "concurrency", "concurency", ("run", "de-2010"), "dagster.yaml"),
    ],
)
def test_a_fault_in_a_workspaces_settings_is_named(example, tmp_path, file, old, new, arguments, said):
    example("de-2010")
    edit(Workspace.create(tmp_path).folder / file, old, new)
    assert said in command(*arguments, cwd=tmp_path).stderr
