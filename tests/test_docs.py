"""Holds the manual to the product."""

import re
import runpy
import shlex

import pytest

from pipelines.cli.commands import app
from ratebureau.workspace import WorkspaceSettings
from tests.support.filings import ROOT, command


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["settings", "inputs", "formulas"])
def test_the_reference_is_as_the_declarations_give_it(name):
    refreshed = runpy.run_path(ROOT / "docs/reference.py")["refreshed"]
    assert "<!-- generated" in page(name)
    assert page(name) == refreshed(page(name)), "Run python docs/reference.py."


def test_every_workspace_setting_and_command_is_described():
    assert all(f"`{key}`" in page("operations") for key in list(WorkspaceSettings.model_fields)[1:])
    assert all(f"| `{c.name or c.callback.__name__} " in page("outputs") for c in app.registered_commands)


def test_every_link_and_path_is_there():
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = path.read_text(encoding="utf-8")
        for link in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (path.parent / link).exists(), link
        for name in re.findall(r"`((?:assets|ratebureau|pipelines)/[a-z_/.]+)`", text):
            assert (ROOT / name).exists() or name in ("ratebureau/data/", "ratebureau/awaited_at_launch"), name


def test_the_tutorial_runs_as_written(tmp_path):
    """All but the review page, which tests/review takes through the same steps."""
    stops = []
    for name, language, text in re.findall(r"(?:`([\w/.-]+)`\n)?```(\w+)\n(.*?)```", page("tutorial"), re.DOTALL):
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
    assert "synthetic-2027: waiting" in done.stdout
