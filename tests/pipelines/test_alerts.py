"""What a workspace says as its filings fail, wait, build and are filed."""

from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg
import pytest

from pipelines.cli.status import status
from pipelines.definitions import definitions_for
from pipelines.graph.jobs import AWAITED_AT_LAUNCH
from pipelines.workspace.roll_forward import roll_forward
from ratebureau.workspace import Workspace
from tests.support.filings import command, edit
from tests.support.records import unit_filing


@pytest.fixture
def told(office, capsys):
    """What `status` prints."""

    def text():
        capsys.readouterr()
        status(office.workspace.folder)
        return capsys.readouterr().out

    return text


def test_a_failure_quotes_no_record_and_is_followed_by_an_all_clear(example, office, told):
    folder = example("de-2010")
    assert "de-2010: not yet run" in told()
    office.run(folder)
    assert "de-2010: up to date" in told()
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "Jones")
    assert "de-2010: due to run" in told()
    office.run(folder)
    (alert,) = office.alerts()
    assert alert["lines"][:2] == ["Faults:", "- unreadable value (1) in inputs/loss_ratios.csv"]
    assert "Jones" not in str(alert)
    assert all(text in told() for text in ("de-2010: failed", "in inputs/loss_ratios.csv", "compromise: -3.75%"))
    assert office.due() == {}

    edit(folder / "inputs/loss_ratios.csv", "Jones", "0.2834")  # As it was published.
    assert office.launch(office.due()["de-2010"]).success
    assert office.titles() == ["de-2010: the run failed", "de-2010: all clear: it builds again"]
    assert office.due() == {}


def test_an_alert_leads_with_what_needs_doing_and_then_what_moved_most(example, office, told):
    folder = example("de-2010")
    office.run(folder)
    edit(folder / "filing.toml", "\n[indication]", 'review = ["indication.excess_loss_factor"]\n[indication]')
    edit(folder / "filing.toml", "compromise_factor = 0.99135", "compromise_factor = 0.9")
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "0.2934")
    office.run(folder)
    lines = office.alerts()[0]["lines"]
    titles = [line.partition(" (")[0] for line in lines if not line.startswith("-")]
    assert titles == ["To review", "Checks that warn:", "Headline figures:", "Files:"]
    assert lines[1] == "- indication.excess_loss_factor"
    moves = lines[lines.index("Headline figures:") + 1 :]
    assert ["after compromise" in line for line in moves[:4]] == [True, True, False, False]
    assert "de-2010: draft" in told()

    edit(folder / "filing.toml", "\n[indication]", "\nfiled = true\n[indication]")
    assert office.due() == office.due() == {}
    assert office.titles()[1:] == ["de-2010: filed with selections still under review"]
    assert "- indication.excess_loss_factor" in office.alerts()[1]["lines"]
    edit(folder / "filing.toml", '["indication.excess_loss_factor"]', "[]")
    assert office.due() == {}
    assert office.titles()[2:] == ["de-2010: filed as a draft"]
    assert "de-2010: filed\n" in told()
    edit(folder / "inputs/loss_ratios.csv", "0.2934", "0.2834")
    assert "de-2010: filed, but has changed since" in told()


def test_the_schedule_makes_next_years_filing_which_waits_and_says_for_whom(tmp_path, office, told):
    office.run(unit_filing(tmp_path / "de-2024"))
    definitions = definitions_for(office.workspace)
    schedule = definitions.get_schedule_def("annual_refresh")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 1 7 *", "America/New_York")
    when = datetime(2025, 7, 1, 6, tzinfo=ZoneInfo("America/New_York"))
    context = dg.build_schedule_context(office.instance, when, repository_def=definitions.get_repository_def())
    (request,) = schedule.evaluate_tick(context).run_requests
    result = office.launch(request)

    assert result.success, office.alerts()[-1]
    assert result.get_asset_materialization_events() == []
    (amber,) = (check for check in result.get_asset_check_evaluations() if not check.passed)
    assert (amber.check_name, amber.severity) == ("data_arrived", dg.AssetCheckSeverity.WARN)
    source = dg.AssetRecordsFilter(dg.AssetKey(["inputs", "unit_claims"]), ["de-2025"])
    (observed,) = office.instance.fetch_observations(source, 5).records
    alert = office.alerts()[-1]
    assert alert["title"] == "de-2025: waiting for data or values"
    for text in (
        amber.metadata["result"].value,
        observed.asset_observation.metadata["waiting"].value,
        str(alert),
        told(),
    ):
        assert "unit_claims has not arrived. From carriers 10001, 10002, as last year." in text
    assert "de-2025: waiting" in told()
    assert office.due() == {}
    done = command("run", tmp_path / "de-2025")
    assert (done.returncode, "is waiting for data" in done.stderr, office.statuses()[0]) == (1, True, "SUCCESS")


def test_a_filing_that_was_only_rolled_forward_shows_what_it_awaits(example, office, told):
    roll_forward(example("de-2010"), office.workspace.folder / "de-2011")
    assert all(text in told() for text in ("de-2011: waiting", "inputs/loss_ratios", "indication.compromise_factor"))
    assert AWAITED_AT_LAUNCH in office.due()["de-2011"].tags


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
