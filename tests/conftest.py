import os
import shutil
import subprocess

import openpyxl
import pytest
from filelock import FileLock
from hypothesis import settings

from assets import catalog
from pipelines import for_one_run
from pipelines.synthetic.generate import synthesize
from tests.support.calls import indication_filing
from tests.support.filings import EXAMPLES, built

for_one_run()
settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("quick")

for variable in ("RATEBUREAU_ALERT_URLS", "RATEBUREAU_WORKSPACE", "DAGSTER_HOME"):
    os.environ.pop(variable, None)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RATEBUREAU_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped, and CI allows no skips: {report.longrepr[2]}"
    return report


@pytest.fixture
def figures_only(monkeypatch):
    """Leaves out the other reports, which take most of a small run."""
    first = [catalog.tables()["figures"]]
    monkeypatch.setattr(catalog, "reports", lambda: first)


@pytest.fixture
def example(tmp_path):
    """Copies a published filing to where a test may change it."""
    return lambda name: shutil.copytree(EXAMPLES / name, tmp_path / name, ignore=shutil.ignore_patterns("output"))


@pytest.fixture(scope="session")
def finished(tmp_path_factory, worker_id):
    """A filing by name, built once for all workers. Tests only read it."""
    own = tmp_path_factory.getbasetemp()
    root = (own if worker_id == "master" else own.parent) / "finished"
    every_report = catalog.reports  # Though the first test to ask may be `figures_only`.

    def filing(name):
        with FileLock(root / f"{name}.lock"):
            if not (root / name).exists():
                if name == "synthetic":
                    synthesize(root / name, 12_000, seed=1)
                elif name == "call":
                    indication_filing(root / name)
                else:
                    shutil.copytree(EXAMPLES / name, root / name, ignore=shutil.ignore_patterns("output"))
                with pytest.MonkeyPatch.context() as patch:
                    patch.setattr(catalog, "reports", every_report)
                    built(root / name)
        return root / name

    return filing


@pytest.fixture
def synthetic(finished, tmp_path):
    """A copy of the synthetic state, with its output."""
    return shutil.copytree(finished("synthetic"), tmp_path / "synthetic-2026")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def recalculated(tmp_path_factory):
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not on the PATH")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('office').as_uri()}"

    def books(*paths):
        done = paths[0].parent / "done"
        arguments = ["--headless", "--convert-to", "xlsx", "--outdir", done, *paths]
        subprocess.run([office, profile, *arguments], check=True, capture_output=True)
        return [openpyxl.load_workbook(done / path.name, data_only=True) for path in paths]

    return books
