"""Holds the manual to the product."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import chainladder as cl
import pytest

import ratebureau
from pipelines.cli.commands import app
from ratebureau.workspace import WorkspaceSettings
from tests.support.filings import ROOT, command


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name):
    """Lists a page's blocks of code, each with the name of the file above it and its language."""
    return re.findall(r"(?:`([\w/.-]+)`\n)?```(\w+)\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("name", ["settings", "inputs", "formulas"])
def test_the_reference_is_as_the_declarations_give_it(name):
    refreshed = runpy.run_path(ROOT / "docs/reference.py")["refreshed"]
    assert "<!-- generated" in page(name)
    assert page(name) == refreshed(page(name)), "Run python docs/reference.py."


def test_every_workspace_setting_and_command_is_described():
    assert all(f"`{key}`" in page("operations") for key in list(WorkspaceSettings.model_fields)[1:])
    assert all(f"| `{c.name or c.callback.__name__} " in page("outputs") for c in app.registered_commands)


def test_every_link_and_path_is_there():
    for path in [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").glob("*.md")]:
        text = path.read_text(encoding="utf-8")
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = path.parent / link if link else path
            assert target.exists(), link
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if anchor else []
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", own).lower().replace(" ", "-") for own in headings]
        for name in re.findall(r"`((?:assets|ratebureau|pipelines)/[a-z_/.]+)`", text):
            assert (ROOT / name).exists() or name in ("ratebureau/data/", "ratebureau/awaited_at_launch"), name


def test_the_tutorial_runs_as_written(tmp_path):
    """All but the review page, which tests/review takes through the same steps."""
    stops = []
    for name, language, text in blocks("tutorial"):
        if name:
            (tmp_path / name).write_text(text)
        if language == "text":
            assert text.strip() in stops.pop()
        for line in text.splitlines() if language == "sh" and " review " not in text else ():
            done = command(*shlex.split(line)[1:], cwd=tmp_path)
            assert "Warning" not in done.stdout + done.stderr
            stops += [done.stderr] * done.returncode
    assert not stops
    assert (tmp_path / "rates/xx-2027/output/exhibits.pdf").exists()
    assert (tmp_path / "rates/synthetic-2026-approved/output/rate_pages.pdf").exists()
    assert "synthetic-2027: waiting" in done.stdout


def test_the_filing_from_schedule_p_runs_as_written_and_agrees_with_chainladder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, language, text in blocks("schedule-p"):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], check=True)
        elif language == "sh":
            done = command(*shlex.split(text)[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
        else:
            assert text.split() in [line.split() for line in done.stdout.splitlines()]
    data = cl.load_sample("clrd").groupby("LOB").sum().loc["wkcomp"]
    paid, reported = data["CumPaidLoss"], data["IncurLoss"] - data["BulkLoss"]
    tails = dict(ratebureau.read_table("schedule-p", "selected_tails").select("measure", "tail").rows())
    oldest = [triangle.latest_diagonal.values.ravel()[0] for triangle in (reported, paid)]
    assert tails["paid_medical"] == pytest.approx(oldest[0] / oldest[1] * tails["incurred_medical"], abs=1e-4)
    ultimates = sum(
        cl.Chainladder().fit(cl.Development(n_periods=3).fit_transform(triangle)).ultimate_.values.ravel() * tail
        for triangle, tail in ((paid, tails["paid_medical"]), (reported, tails["incurred_medical"]))
    )
    expected = 1.08 * ultimates / 2 / data["EarnedPremNet"].latest_diagonal.values.ravel()
    ours = ratebureau.read_table("schedule-p", "loss_ratios")
    assert list(ours["indemnity"] + ours["medical"]) == pytest.approx(list(expected[:9]), abs=5e-4)
