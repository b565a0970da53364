"""A run that shares its work with a second process, hashes files early or keeps charts gives what a plain one does."""

import os
import re
import shutil
import signal
from pathlib import Path
from zipfile import ZipFile

import pypdf
import pytest

from assets.reports import printing
from checks import expectations
from pipelines.build import run as runs
from pipelines.build import second
from ratebureau.filing import hashing, hashing_aside
from ratebureau.second_process import SecondProcess
from tests.support.filings import edit

TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[:\d]*|\d+ \w+ \d{4},? (at )?\d\d:\d\d")


def contents(output):
    with ZipFile(output / "exhibits.xlsx") as book:
        found = {name: book.read(name) for name in book.namelist() if name.startswith("xl/")}
    found |= {name: (output / name).read_text(encoding="utf-8") for name in ("figures.csv", "findings.csv")}
    found["page"] = TIME.sub("", (output / "index.html").read_text(encoding="utf-8"))
    found["pdf"] = [TIME.sub("", page.extract_text()) for page in pypdf.PdfReader(output / "exhibits.pdf").pages]
    return found


def in_two_processes(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(second, "WORTH_A_PROCESS", 0)
    copy = shutil.copytree(folder, tmp_path / folder.name, ignore=shutil.ignore_patterns("output"))
    return contents(runs.run(runs.Request(copy, second=SecondProcess())).out)


def test_every_report_is_the_same(finished, tmp_path, monkeypatch):
    folder = finished("call")
    monkeypatch.setattr(printing, "draw", lambda *_: pytest.fail("A chart was drawn in the first process"))
    monkeypatch.setattr(expectations, "_batches", lambda: pytest.fail("A profile was tested in the first process"))
    assert in_two_processes(folder, tmp_path, monkeypatch) == contents(folder / "output")


def test_the_pdf_has_its_charts_if_the_second_process_dies_after_drawing_them(finished, tmp_path, monkeypatch):
    folder, call = finished("de-2010"), SecondProcess.call

    def dying(process, function, *arguments):
        result = call(process, function, *arguments)
        if function is printing.charts:
            child = call(process, os.getpid)
            assert child != os.getpid()
            os.kill(child, signal.SIGKILL)
        return result

    monkeypatch.setattr(SecondProcess, "call", dying)
    assert in_two_processes(folder, tmp_path, monkeypatch) == contents(folder / "output")


@pytest.fixture
def all_files_wait(figures_only, monkeypatch):
    monkeypatch.setattr(hashing, "_CLOCK_TICK_NS", 0)
    monkeypatch.setattr(hashing_aside, "LARGE_BYTES", 0)


@pytest.mark.usefixtures("all_files_wait")
def test_a_file_that_changes_once_it_is_hashed_ahead_is_hashed_again(example):
    folder = example("de-2010")
    early = hashing.hash_files(folder, {})
    edit(folder / "filing.toml", 'state = "', 'state = "New ')
    hashes = runs.run(runs.Request(folder, hashed_ahead=lambda: early)).results.hashes
    assert [name for name, seen in early.items() if seen.sha256 != hashes[name]] == ["filing.toml"]


@pytest.mark.usefixtures("all_files_wait")
@pytest.mark.parametrize("change", [lambda path: path.write_bytes(path.read_bytes() + b"\n"), Path.unlink])
def test_nothing_is_published_if_a_file_changes_between_its_reading_and_its_hashing(example, monkeypatch, change):
    folder, build = example("de-2010"), runs.build_tables
    monkeypatch.setattr(runs, "build_tables", lambda *given: [build(*given), change(folder / "inputs/loss_ratios.csv")])
    outcome = runs.run(runs.Request(folder))
    (found,) = (group.firsts[0] for group in outcome.errors)
    assert found.edit == runs.CHANGED_MEANWHILE and found.message.count("inputs/") == 1
    assert "inputs/loss_ratios.csv" in found.message and not (folder / "output/figures.csv").exists()


def test_only_the_charts_whose_tables_changed_are_drawn_again(finished, tmp_path, monkeypatch):
    folder = shutil.copytree(finished("call"), tmp_path / "call")
    change, drawn, draw = ["indication.trend.medical.selected=0.06"], [], printing.draw
    monkeypatch.setattr(printing, "draw", lambda caption, *rest: drawn.append(caption) or draw(caption, *rest))
    reused = contents(runs.run(runs.Request(folder, tmp_path / "reused", change)).out)
    again = len(drawn)
    monkeypatch.setattr(runs.Reuse, "charts", [])
    assert contents(runs.run(runs.Request(folder, tmp_path / "afresh", change)).out) == reused
    assert 0 < again < len(drawn) - again
