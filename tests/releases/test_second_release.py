"""The outputs, the workspace and the journal that the second release stored open whole, and run again in place."""

import os
import sqlite3
from contextlib import closing

import pytest

import ratebureau
from pipelines.alerts.channels import Answer, Recipient
from pipelines.alerts.sending import send_owed
from pipelines.build.run import Request
from pipelines.graph.in_process import materialize
from pipelines.workspace.journal import Journal
from ratebureau.output.privacy import PUBLIC
from ratebureau.workspace import Workspace
from tests.releases.conftest import AS_WHAT_IF, upgraded
from tests.releases.test_first_release import said
from tests.support.filings import attempt, built, figures
from tests.support.operating import logged
from tests.support.servers import webhook

# The release was given these. The first took every alert and the second none. Nothing is sent to them here.
LIVE, DEAD = "json://127.0.0.1:44375/s3cret", "json://127.0.0.1:40089/s3cret"
OWED = ["call-next: waiting for data or values", "units: the run failed"]


@pytest.mark.parametrize("name", ["call", "classes", "units"])
def test_a_filing_gives_the_same_figures_and_tables_over_its_old_output(rates, name, figures_only):
    folder = rates / name
    old = figures(folder / "output")
    columns = {table: ratebureau.read_table(folder, table).columns for table in ratebureau.tables(folder)}
    # The tail that incurred losses imply is evidence, and now takes the chosen incurred tail.
    assert {key: value for key, value in old.items() if key[2] != "implied"}.items() <= built(upgraded(folder)).items()
    for table, names in columns.items():
        # A column that ends in _key held a packed copy of an identifier, which is no longer stored.
        assert {name for name in names if not name.endswith("_key")} <= set(
            ratebureau.read_table(folder, table).columns
        )
    # The release's reports are known as a run's, so none of them outlives its figures.
    assert not [path for kind in ("pdf", "xlsx") for path in folder.glob(f"output/*.{kind}")]
    assert not (folder / "output/class_rates.csv").exists()


def test_a_rerun_keeps_the_users_files_and_makes_the_records_private(rates):
    output, mine = rates / "units/output", ["findings-by-carrier/reply.txt", "failed-run/findings-by-carrier/10003.csv"]
    for name in mine:
        (output / name).write_text("mine")
    built(rates / "units")
    assert [(output / name).read_text() for name in mine] == ["mine", "mine"]
    assert [path.name for path in (output / "failed-run").rglob("*.csv")] == ["10003.csv"]
    if os.name == "posix":
        open_to_all = {path.name for path in output.iterdir() if path.stat().st_mode & 0o007}
        assert {"index.html", "exhibits.pdf"} <= open_to_all <= {*PUBLIC, ".lock"}


def test_a_rate_table_that_the_release_did_not_write_is_not_taken_for_its_own(rates):
    (rates / "units/output/class_rates.csv").write_text("mine")
    (error,) = attempt(rates / "units").errors
    assert "holds class_rates.csv, which no run wrote" in error.firsts[0].message


def test_an_output_is_explained_compared_and_loaded(rates, released):
    listed = said("explain", rates / "units", "losses_by_injury", "medical", "--row", "2022/death", "--records")
    assert "fatal" in listed
    assert "inputs/class_losses.csv" in said("explain", rates / "classes", "class_rates", "proposed", "--row", "0003")
    assert "excess_loss_factor" in said("diff", released / "call", rates / "call", "--out", rates)
    model = ratebureau.load(rates / "call")
    assert (
        model.table("rate_level_changes")
        .drop("indicated")
        .equals(ratebureau.read_table(rates / "call", "rate_level_changes"))
    )
    # The two releases' filings differ in this value alone.
    with pytest.raises(ratebureau.FilingError, match="No tail is chosen"):  # As a whole run would stop.
        model.what_if({"indication.excess_loss_factor": 0.0})
    changed = model.what_if(AS_WHAT_IF | {"indication.excess_loss_factor": 0.0}).table("rate_level_changes")
    first = figures(released / "call/output")["rate_level_changes", "", "residual_indicated"]
    assert changed["residual_indicated"].item() == first


def test_status_reads_the_journal_and_leaves_it_as_it_is(rates):
    before = Workspace(rates).journal.read_bytes()
    status = said("status", rates)
    for words in ("call: up to date", "call-next: waiting", "classes: up to date", ", failed", "not yet sent: 2"):
        assert words in status
    assert Workspace(rates).journal.read_bytes() == before


def test_only_the_channel_that_missed_the_alerts_is_sent_them(rates, monkeypatch):
    sent = []
    monkeypatch.setattr(Recipient, "send", lambda self, title, *_: sent.append((self.name, title)) or Answer.TAKEN)
    monkeypatch.setenv("RATEBUREAU_ALERT_URLS", f"{LIVE} {DEAD}")
    assert send_owed(Workspace(rates)) == Journal(Workspace(rates)).owed() == []
    assert sent == [("channel 2 (JSON)", title) for title in OWED]


def test_a_run_goes_on_from_the_journals_history_and_sends_what_is_owed(rates, monkeypatch, figures_only):
    workspace = Workspace(rates)
    log = logged(workspace)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with webhook() as hook:
        monkeypatch.setenv("RATEBUREAU_ALERT_URLS", hook.url)
        assert materialize(Request(rates / "units")).outcome.results
    assert hook.titles() == [*OWED, "units: all clear: it builds again"]
    assert [run.state for run in Journal(workspace).runs("units")] == ["published", "failed", "published"]
    assert logged(workspace)[: len(log)] == log
    with closing(sqlite3.connect(workspace.journal)) as db:
        assert db.execute("pragma user_version").fetchone() == (2,)
    assert os.name != "posix" or not any(p.stat().st_mode & 0o007 for p in (workspace.journal, workspace.alert_log))
