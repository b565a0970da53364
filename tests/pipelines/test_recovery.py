"""The sensors, ticked by hand, after kills and over folders that can't be read."""

import os
import shutil
import subprocess
import sys
import threading
import time

import pytest

from pipelines.build.run import Outcome
from pipelines.graph import assets as filing_assets
from pipelines.graph import sensors
from pipelines.graph.assets import RETRY
from pipelines.graph.jobs import roll_request
from pipelines.workspace import watcher as watching
from pipelines.workspace.journal import UI_BEGAN, Journal
from pipelines.workspace.status import status_of
from pipelines.workspace.watcher import Watch, Watcher
from ratebureau.filing import hashing
from ratebureau.findings import FilingError, Finding
from tests.support.filings import built, edit
from tests.support.servers import until

KILLED_AT_PUBLISHING = """
import os, sys
from assets import catalog
from pipelines.cli import main
from pipelines.build import publish as last_step
catalog.reports = lambda first=[catalog.tables()["figures"]]: first
publish, has_published = last_step.publish, sys.argv.pop() == "after"
last_step.publish = lambda *arguments: (has_published and publish(*arguments), os._exit(9))
main()
"""


@pytest.fixture
def later(monkeypatch):
    """Moves the clock on."""

    def move(seconds, now=time.time):
        before = time.time() - now()
        monkeypatch.setattr(time, "time", lambda: now() + before + seconds)

    return move


def killed(folder, when):
    assert subprocess.run([sys.executable, "-c", KILLED_AT_PUBLISHING, "run", folder, when]).returncode == 9


def test_a_run_killed_just_after_publishing_loses_its_place_and_not_its_alert(example, office, later):
    built(folder := example("de-2010"))
    edit(folder / "filing.toml", "compromise_factor = 0.99135", "compromise_factor = 1.0")
    killed(folder, "after")
    assert (office.statuses(), office.alerts()) == (["STARTED"], [])
    assert status_of(Journal(office.workspace), folder).state == "stopped, and due to run again"
    for _ in range(3):
        office.tick(office.recoverer)
    assert office.statuses() == ["CANCELED"]
    assert office.titles() == ["de-2010: rebuilt after a change", "de-2010: the run failed"]
    assert "- Residual market rates, after compromise: -3.75% to -2.91%" in office.alerts()[0]["lines"]
    later(2)
    assert office.launch(office.due()["de-2010"]).success
    assert office.titles()[2:] == ["de-2010: all clear: it builds again"]


def test_a_run_killed_just_before_publishing_tells_of_no_change_until_there_is_one(example, office):
    built(folder := example("de-2010"))
    edit(folder / "filing.toml", "compromise_factor = 0.99135", "compromise_factor = 1.0")
    killed(folder, "before")
    office.run(folder)
    assert office.titles() == ["de-2010: the run failed", "de-2010: all clear: it builds again"]
    assert ["-3.75% to -2.91%" in str(alert) for alert in office.alerts()] == [False, True]


def test_a_live_run_keeps_its_place_however_long_it_takes(example, office, later, monkeypatch):
    def ticks(request):
        for _ in range(2):
            # Dagster's threads are not the run's.
            thread = threading.Thread(target=lambda: seen.extend([office.tick(office.recoverer), office.due()]))
            thread.start()
            thread.join()
            later(2 * sensors.GRACE_SECONDS)
        return Outcome.refused(request, FilingError("Enough."))

    seen = []
    monkeypatch.setattr(filing_assets, "run", ticks)
    office.run(example("de-2010"))
    assert [tick.skip_message for tick in seen[::2]] == ["No alert is owed."] * 2
    assert (seen[1::2], office.statuses()) == ([{}, {}], ["FAILURE"])


@pytest.mark.parametrize("dying", ["run", "journal_entry"], ids=["in its step", "before its step"])
def test_a_filing_that_kills_its_run_is_tried_three_times(example, office, later, monkeypatch, dying):
    folder = example("de-2010")
    monkeypatch.setattr(filing_assets, dying, lambda *arguments: 1 / 0)
    for _ in range(5):
        for request in office.due().values():
            office.launch(request)
        office.tick(office.recoverer)
        later(60)
    assert office.titles() == ["de-2010: the run failed"] * 2 + ["de-2010: the run failed, and is not tried again"]
    Journal(office.workspace).set_note(UI_BEGAN, to=time.time())
    assert office.due() == {}
    edit(folder / "filing.toml", "0.99135", "0.99")
    assert list(office.due()) == ["de-2010"]


def test_a_refresh_that_dies_before_it_has_made_next_years_folder_is_run_again(example, office, monkeypatch):
    built(example("de-2010"))
    office.instance.add_dynamic_partitions("filings", ["de-2011"])
    with monkeypatch.context() as patch:
        patch.setattr(filing_assets, "roll_forward", lambda *arguments: 1 / 0)
        office.launch(roll_request("de-2011", "de-2010", {}))
    assert office.launch(office.due()["de-2011"]).success
    assert office.titles() == ["de-2011: the run failed", "de-2011: waiting for data or values"]
    assert office.due() == {}


def test_stopping_the_ui_during_a_run_never_counts_against_the_filing(example, office, later, monkeypatch):
    def interrupt(request):
        raise KeyboardInterrupt

    folder = example("de-2010")
    monkeypatch.setattr(filing_assets, "run", interrupt)
    for _ in range(4):
        with pytest.raises(KeyboardInterrupt):
            office.run(folder)
        later(60)
        Journal(office.workspace).set_note(UI_BEGAN, to=time.time())
    assert list(office.due()) == ["de-2010"]


def test_an_output_in_use_is_tried_again_quietly_but_a_person_is_answered(example, office, later, monkeypatch):
    error = FilingError(Finding("error", "output in use", "exhibits.xlsx is open."))
    monkeypatch.setattr(filing_assets, "run", lambda request: Outcome.refused(request, error))
    office.run(folder := example("de-2010"))
    later(60)
    request = office.due()["de-2010"]
    assert RETRY in request.tags
    office.launch(request)
    assert len(office.alerts()) == 1
    office.run(folder)
    assert len(office.alerts()) == 2


def test_what_is_due_goes_by_the_manifest(example, office):
    built(folder := example("de-2010"))
    assert office.due() == {}
    edit(folder / "filing.toml", "0.99135", "0.99")
    assert list(office.due()) == list(office.due()) == ["de-2010"]  # A request that came to nothing is made again.
    office.run(folder)
    os.utime(folder / "filing.toml")
    assert office.due() == {}
    shutil.rmtree(folder / "output")
    assert list(office.due()) == ["de-2010"]


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: path.symlink_to(path), "de-2006/inputs/extra.csv can't be read"),
        pytest.param(
            lambda path: os.mkfifo(path),
            "inputs/extra.csv: The file can't be read: it is a pipe",
            marks=pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no pipes among its files"),
        ),
    ],
)
def test_an_unreadable_filing_gets_one_alert_and_the_others_go_on(example, office, spoil, said):
    example("de-2010")
    spoil(path := example("de-2006") / "inputs/extra.csv")
    assert list(office.due()) == list(office.due()) == ["de-2010"]
    path.unlink()
    assert list(office.due()) == ["de-2006", "de-2010"]
    office.tick(office.recoverer)
    assert office.titles() == ["de-2006: can't be read", "de-2006: all clear: it can be read again"]
    assert said in office.alerts()[0]["lines"][0]


def test_a_folder_that_is_shut_or_oddly_named_or_has_a_damaged_manifest_stops_no_other(example, office, tmp_path):
    example("de-2010")
    (tmp_path / "share").symlink_to(tmp_path / "down")
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    example("de-2007").rename(os.fsdecode(bytes(tmp_path) + b"/caf\xe9"))
    (example("de-2006") / "output").mkdir()
    (tmp_path / "de-2006/output/manifest.json").write_text('{"format_version": 1}')
    assert list(office.due()) == ["de-2006", "de-2010"]
    office.tick(office.recoverer)
    assert office.titles() == [f"{name}: can't be read" for name in (r"caf\udce9", "loop", "share")]


def test_a_delivery_that_is_slow_to_hash_gets_an_alert_and_the_others_go_on(example, office, later, monkeypatch):
    example("de-2010")
    slow, sha256_of, done = example("de-2006"), hashing.sha256_of, threading.Event()
    monkeypatch.setattr(
        hashing, "sha256_of", lambda file: (slow not in file.parents or done.wait()) and sha256_of(file)
    )
    monkeypatch.setattr(watching, "_SECONDS_A_TICK", 1)
    try:
        assert list(until(office.due)) == ["de-2010"]
        later(61)
        until(lambda: list(office.due()) == ["de-2006", "de-2010"], 200)
    finally:
        done.set()
    office.tick(office.recoverer)
    assert office.titles() == ["de-2006: slow to read"]


def test_the_watch_reads_only_what_has_moved_and_waits_for_copying_to_end(example, monkeypatch):
    folder, watcher, watch, hashed = example("de-2010"), Watcher(60), Watch(), []
    path, sha256_of = folder / "inputs/loss_ratios.csv", hashing.sha256_of
    monkeypatch.setattr(hashing, "_CLOCK_TICK_NS", -1)
    monkeypatch.setattr(hashing, "sha256_of", lambda file: hashed.append(file) or sha256_of(file))

    def ticks(*times):
        return [bool(watcher.look({"de": folder}, {"de": watch}, now)) for now in times]

    assert ticks(0, 30, 60) == [False, False, True]
    hashed.clear()
    assert (ticks(90), hashed) == ([True], [])
    edit(path, "0.2834", "0.28345")
    assert ticks(400, 430) == [False, False]
    edit(path, "0.28345", "0.283456")  # Still being copied.
    assert (ticks(460, 490, 520), hashed) == ([False, False, True], [path])
