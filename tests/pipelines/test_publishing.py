"""Publishing under the rules of Windows: no exchange of folders, and no moving or deleting of an open file."""

import errno
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from ratebureau.findings import FilingError
from ratebureau.output import publishing
from tests.support.filings import attempt, edit

OLD = {"manifest.json": "1", "figures.csv": "1", "findings-by-carrier/7.csv": "1", "failed-run/findings.csv": "1"}
NEW = {"manifest.json": "2", "figures.csv": "2", "findings-by-carrier/8.csv": "2"}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def held_by(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode("latin-1") for path in files}


def publish(out):
    with publishing.staging_for(out, print) as staging:
        put(staging, NEW)
        publishing.publish(out, ["figures.csv", "rates.csv"])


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

    monkeypatch.setattr(publishing, "_exchange", lambda *arguments: False)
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
def test_an_open_file_leaves_the_output_as_it_was(tmp_path, windows, name, is_opened_late):
    out = put(tmp_path / "output", OLD)
    windows.append(in_excel(out / name, is_opened_late))
    with pytest.raises(FilingError, match=f"output/{name.partition('/')[0] if is_opened_late else name} is open"):
        publish(out)
    assert held_by(out) == OLD
    windows.clear()
    publish(out)
    assert held_by(out) == NEW


def test_a_kill_at_any_move_leaves_one_runs_files_to_the_next_reader(tmp_path, windows):
    out, moments = put(tmp_path / "output", OLD | {"notes.txt": "mine"}), count()
    windows.append(lambda *paths: shutil.copytree(out, tmp_path / f"killed-{next(moments)}"))
    publish(out)
    windows.clear()
    left = []
    for moment in range(next(moments)):
        publishing.complete_publishing(killed := tmp_path / f"killed-{moment}")
        left.append({name: text for name, text in held_by(killed).items() if not name.startswith(".building")})
    assert [left[0], left[-1]] == [OLD | {"notes.txt": "mine"}, NEW | {"notes.txt": "mine"}]
    assert all(files in (left[0], left[-1]) for files in left)


def test_a_report_that_the_filing_no_longer_has_goes(tmp_path):
    publish(out := put(tmp_path / "output", OLD | {"rates.csv": "1"}))
    assert held_by(out) == NEW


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
