"""Publishing replaces only what a run wrote, keeps records private, and outlives a kill or an open file."""

import errno
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from ratebureau.findings import FilingError
from ratebureau.output import publishing
from tests.support.filings import attempt, edit

GOOD = dict.fromkeys(
    ["manifest.json", "filing.duckdb", "index.html", "class_rates.csv", "findings-by-carrier/7.csv"], "1"
)
OLD = GOOD | {"failed-run/findings.csv": "1"}
NEW = dict.fromkeys(["manifest.json", "filing.duckdb", "index.html", "findings-by-carrier/8.csv"], "2")
MINE = dict.fromkeys(
    ["notes.txt", "findings-by-carrier/reply.txt", "findings-by-carrier/9.csv", "failed-run/notes.txt"], "mine"
)
with_modes = pytest.mark.skipif(os.name != "posix", reason="Windows has no modes")


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def held_by(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name not in (".lock", ".written.json"))
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode("latin-1") for path in files}


def publish(out, files=NEW):
    with publishing.staging_for(out, print) as staging:
        put(staging, files)
        publishing.publish(out)


def fail(out, files):
    with publishing.staging_for(out, print), publishing.failed_run(out) as folder:
        put(folder, files)


def modes(folder, *names):
    return [path.stat().st_mode & 0o7777 for path in map(folder.joinpath, names)]


@pytest.fixture
def out(tmp_path):
    """An output that has had a good run and then a failed one, under the usual umask."""
    umask = os.umask(0o022)
    publish(tmp_path / "output", GOOD)
    fail(tmp_path / "output", {"findings.csv": "1"})
    yield tmp_path / "output"
    os.umask(umask)


@pytest.fixture
def windows(monkeypatch):
    """Calls each of the functions in it with a path that is about to be moved or deleted."""
    watchers = []

    def watched(function):
        def call(path, *others, **options):
            for watcher in watchers:
                watcher(Path(path), *others)
            return function(path, *others, **options)

        return call

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, watched(getattr(os, name)))
    return watchers


def in_excel(file, is_opened_late=False):
    def refuse(path, target=None):
        if file.is_relative_to(path) and not (is_opened_late and path == target):
            raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))

    return refuse


@pytest.mark.parametrize("is_opened_late", [False, True])
@pytest.mark.parametrize("name", OLD)
def test_an_open_file_leaves_the_output_as_it_was(out, windows, name, is_opened_late):
    windows.append(in_excel(out / name, is_opened_late))
    with pytest.raises(FilingError, match=f"output/{name} is open"):
        publish(out)
    assert held_by(out) == OLD
    windows.clear()
    publish(out)
    assert held_by(out) == NEW


def test_a_kill_at_any_move_leaves_one_runs_files_to_the_next_reader(tmp_path, out, windows):
    out, moments = put(out, MINE), count()
    windows.append(lambda *paths: shutil.copytree(out, tmp_path / f"killed-{next(moments)}"))
    publish(out)
    windows.clear()
    left = []
    for moment in range(next(moments)):
        publishing.complete_publishing(killed := tmp_path / f"killed-{moment}")
        left.append({name: text for name, text in held_by(killed).items() if not name.startswith(".building")})
        publish(killed)
        assert held_by(killed) == NEW | MINE
    assert [left[0], left[-1]] == [OLD | MINE, NEW | MINE]
    assert all(files in (left[0], left[-1]) for files in left)


def test_a_kill_while_findings_are_left_never_mixes_two_runs_or_blocks_the_next(tmp_path, out, windows):
    fail(out, {"findings.csv": "1", "findings-by-carrier/7.csv": "1"})
    moments = count()
    windows.append(lambda *paths: shutil.copytree(out, tmp_path / f"killed-{next(moments)}"))
    fail(out, {"findings.csv": "2", "findings-by-carrier/8.csv": "2"})
    windows.clear()
    for moment in range(next(moments)):
        killed = tmp_path / f"killed-{moment}"
        assert len(set(held_by(killed / "failed-run").values())) <= 1
        publish(killed)
        assert held_by(killed) == NEW


def test_what_the_last_run_wrote_goes_and_all_else_stays(out):
    fail(put(out, MINE), {"findings.csv": "2"})
    assert held_by(out) == GOOD | MINE | {"failed-run/findings.csv": "2"}
    publish(out)
    assert held_by(out) == NEW | MINE


def test_a_file_or_link_of_the_users_with_a_name_that_the_run_needs_is_refused(out, tmp_path):
    put(out, {"findings-by-carrier/8.csv": "mine"})
    (out / "index.html").rename(tmp_path / "served.html")
    (out / "index.html").symlink_to(tmp_path / "served.html")
    before = held_by(out)
    with pytest.raises(FilingError, match=r"holds findings-by-carrier/8\.csv, index\.html, which no run wrote"):
        publish(out)
    assert held_by(out) == before


def test_nothing_is_written_or_removed_through_a_linked_folder(out, tmp_path):
    (out / "findings-by-carrier").rename(tmp_path / "sent")
    (out / "findings-by-carrier").symlink_to(tmp_path / "sent", target_is_directory=True)
    with pytest.raises(FilingError, match="holds findings-by-carrier, which no run wrote"):
        publish(out)
    assert held_by(tmp_path / "sent") == {"7.csv": "1"}


@pytest.mark.parametrize(
    "name", ["index.html", "class_rates.csv", "manifest.json", "findings.csv", "filing.duckdb.wal", ".lock", ".ready/a"]
)
def test_a_folder_that_was_never_an_output_is_refused_and_left_untouched(example, tmp_path, name):
    site = put(tmp_path / "site", {name: '{"format_version": 1}'})
    (error,) = attempt(example("de-2010"), site).errors
    assert f"holds {name.partition('/')[0]}, which no run wrote" in error.firsts[0].message
    assert [path.name for path in site.iterdir()] == [name.partition("/")[0]]
    assert (site / name).read_text() == '{"format_version": 1}'


def test_a_fault_in_the_settings_leaves_no_findings_in_a_folder_that_was_never_an_output(example, tmp_path):
    edit((folder := example("de-2010")) / "filing.toml", "0.99135", "=")
    site = put(tmp_path / "site", {"failed-run/findings.csv": "mine"})
    assert attempt(folder, site).errors
    assert held_by(site) == {"failed-run/findings.csv": "mine"}


@with_modes
def test_only_the_public_files_are_open_to_others_even_during_the_build(out):
    paths = (path for path in out.rglob("*") if path.name != ".lock")
    assert {path.name for path in paths if path.stat().st_mode & 0o007} == {"index.html", "class_rates.csv"}
    assert modes(out, "filing.duckdb", "findings-by-carrier", "failed-run/findings.csv") == [0o640, 0o750, 0o640]
    with publishing.staging_for(out, print) as staging:
        assert modes(staging, ".") == [0o700]


@with_modes
def test_a_rerun_keeps_the_modes_that_the_user_set_and_a_new_file_takes_after_the_database(out):
    chosen = {".": 0o2750, "filing.duckdb": 0o600, "index.html": 0o440, "manifest.json": 0o644}
    for name, mode in (chosen := chosen | {"findings-by-carrier": 0o710}).items():
        (out / name).chmod(mode)
    publish(out)
    fail(out, {"findings.csv": "2"})
    assert modes(out, *chosen) == list(chosen.values())
    assert modes(out, "findings-by-carrier/8.csv", "failed-run/findings.csv") == [0o600, 0o600]


@with_modes
def test_a_rerun_keeps_the_group_that_the_user_set(out):
    groups = {4242} if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    if not groups:
        pytest.skip("This user is in only one group")
    for path in (out, *out.rglob("*")):
        shutil.chown(path, group=min(groups))
    publish(out, NEW | {"class_book.pdf": "2"})
    fail(out, {"findings.csv": "2"})
    assert {path.stat().st_gid for path in (out, *out.rglob("*"))} == {min(groups)}


def test_a_failed_runs_findings_left_open_are_named_and_not_added_to(example, windows):
    folder = example("de-2010")
    edit(folder / "inputs/loss_ratios.csv", "0.2834", "x")
    attempt(folder)
    before = held_by(folder / "output")
    edit(folder / "inputs/loss_ratios.csv", ",x", ",0.2834")
    windows.append(in_excel(folder / "output/failed-run/findings.csv"))
    (error,) = attempt(folder).errors
    assert "failed-run/findings.csv is open in another program" in str(error.firsts[0])
    assert held_by(folder / "output") == before
