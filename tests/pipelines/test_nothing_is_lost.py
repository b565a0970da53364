"""With real processes, real kills and a real limit on the disk."""

import json
import shutil
import signal
import subprocess
import time
from hashlib import sha256

import duckdb
import pytest
from typer.testing import CliRunner

from pipelines.cli.commands import app
from pipelines.cli.diff import diff
from ratebureau.findings import FilingError
from tests.support.filings import COMMAND, EXAMPLES, attempt, built, command, edit, figures, read, rows, write
from tests.support.records import unit_filing


def snapshot(folder):
    files = (path for path in folder.iterdir() if path.is_file() and path.name != ".lock")
    return {path.name: sha256(path.read_bytes()).hexdigest() for path in files}


def started(folder, *options):
    return subprocess.Popen([*COMMAND, "run", folder, *options], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


def test_a_failed_run_leaves_the_good_output_and_its_own_findings(tmp_path, figures_only):
    built(folder := unit_filing(tmp_path))
    before = snapshot(folder / "output")
    edit(folder / "inputs/carriers.csv", "10002", "99999")
    assert attempt(folder).results is None
    assert snapshot(folder / "output") == before
    assert "unknown carrier" in {row["edit"] for row in rows(folder / "output/failed-run/findings.csv")}
    edit(folder / "inputs/carriers.csv", "99999", "10002")
    built(folder)
    assert snapshot(folder / "output")["figures.csv"] == before["figures.csv"]
    assert not (folder / "output/failed-run").exists()


@pytest.mark.parametrize(("once_there_is", "stop"), [("filing.duckdb", "SIGTERM"), ("exhibits.xlsx", "SIGKILL")])
def test_a_killed_run_leaves_the_good_output(finished, tmp_path, once_there_is, stop):
    folder = shutil.copytree(finished("de-2010"), tmp_path / "de-2010")
    before = snapshot(folder / "output")
    edit(folder / "filing.toml", "0.99135", "0.9")
    process = started(folder)
    while not (folder / "output/.building" / once_there_is).exists():
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(getattr(signal, stop, signal.SIGTERM))
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode != 0
    assert snapshot(folder / "output") == before
    assert rows(folder / "output/failed-run/findings.csv")[0]["edit"] == "unfinished run"
    assert built(folder)["rate_level_changes", "", "compromise_factor"] == 0.9


def test_a_run_that_cannot_write_leaves_the_good_output(example, figures_only):
    resource = pytest.importorskip("resource")
    folder = example("de-2010")
    built(folder)
    before = snapshot(folder / "output")
    done = command("run", folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)))
    assert done.returncode == 1
    assert "Make room" in done.stderr
    assert snapshot(folder / "output") == before


def test_a_run_succeeds_while_an_analyst_has_the_database_open(example, figures_only):
    folder = example("de-2010")
    built(folder)
    edit(folder / "filing.toml", "0.99135", "0.5")
    with duckdb.connect(folder / "output/filing.duckdb") as analyst:
        analyst.execute("create table scratch as select 1")
        assert command("run", folder).returncode == 0
    with duckdb.connect(folder / "output/filing.duckdb", read_only=True) as db:
        assert db.sql("select compromise_factor from rate_level_changes").fetchall() == [(0.5,)]


def test_two_runs_into_one_folder_do_not_mix(example, tmp_path):
    folder, out = example("de-2010"), tmp_path / "out"
    runs = [started(folder, "--out", out, "--set", f"indication.compromise_factor={f}") for f in (0.5, 0.7)]
    assert [process.wait() for process in runs] == [0, 0]
    with duckdb.connect(out / "filing.duckdb", read_only=True) as db:
        ((stored,),) = db.sql("select compromise_factor from rate_level_changes").fetchall()
    assumed = json.loads((out / "manifest.json").read_text())["assumptions"]["indication"]["compromise_factor"]
    assert stored == assumed == figures(out)["rate_level_changes", "", "compromise_factor"]


def test_a_users_own_file_in_the_output_survives(example, figures_only):
    folder = example("de-2010")
    built(folder)
    (folder / "output/notes.txt").write_text("mine")
    edit(folder / "filing.toml", "0.99135", "0.5")
    assert built(folder)["rate_level_changes", "", "compromise_factor"] == 0.5
    assert (folder / "output/notes.txt").read_text() == "mine"


def test_diff_replaces_only_its_own_page(finished, tmp_path):
    folder, page = finished("de-2010"), tmp_path / "diff.html"
    for _ in range(2):
        diff(folder, folder, tmp_path)
    page.write_text("mine")
    for other in (tmp_path, folder / "output/index.html"):
        with pytest.raises(FilingError, match=r"html is there already, and `diff` didn't write it"):
            diff(folder, folder, other)
    assert page.read_text() == "mine"


@pytest.mark.parametrize(
    "arguments", [["new"], ["synthesize"], ["roll-forward", EXAMPLES / "de-2010"]], ids=lambda words: words[0]
)
def test_a_new_filing_is_never_written_over_a_file(tmp_path, arguments):
    (tmp_path / "notes.txt").write_text("mine")
    for target in (tmp_path, tmp_path / "notes.txt"):
        with pytest.raises(FilingError, match="already exists, and nothing is overwritten"):
            CliRunner().invoke(app, list(map(str, [*arguments, target])), catch_exceptions=False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_output_path_that_duckdb_cannot_use_is_refused(example, tmp_path):
    (error,) = attempt(example("de-2010"), tmp_path / "why?").errors
    assert "has a ? in it" in error.firsts[0].message


def test_inputs_are_never_written_to_and_their_hashes_are_recorded(example, figures_only):
    folder = example("de-2010")
    before = snapshot(folder / "inputs")
    assert attempt(folder, folder / "inputs/out").results is None
    built(folder)
    recorded = json.loads((folder / "output/manifest.json").read_text())["inputs"]
    assert snapshot(folder / "inputs") == before == {name: recorded[f"inputs/{name}"]["sha256"] for name in before}


def test_a_rerun_keeps_only_what_is_unchanged_and_equals_a_clean_run(synthetic, tmp_path, figures_only):
    edit(synthetic / "filing.toml", "loss_limit = 1_000_000\naverage", "loss_limit = 600_000\naverage")
    edit(synthetic / "filing.toml", "[deductibles]", "[deductibles]\nunit_years = 2")
    pool = read(synthetic, "pool_call")
    write(synthetic, "pool_call", [row | {"uncollectible_premium": 1000} for row in pool])
    steps = attempt(synthetic).steps
    assert [steps[name].reused for name in ("raw_unit_claims", "raw_wcstat", "raw_pool_call")] == [True, True, False]
    clean = shutil.copytree(synthetic, tmp_path / "clean", ignore=shutil.ignore_patterns("output"))
    assert built(clean) == figures(synthetic / "output")


def test_a_database_that_someone_has_altered_is_not_reused(tmp_path, figures_only):
    before = built(folder := unit_filing(tmp_path))
    with duckdb.connect(folder / "output/filing.duckdb") as db:
        db.execute("update losses_by_injury set medical = 0")
    assert built(folder) == before
