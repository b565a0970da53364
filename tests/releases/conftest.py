import json
import os
import tarfile
from pathlib import Path

import pytest

from tests.support.filings import edit

NO_INCURRED_TAILS = "incurred_indemnity = 1, incurred_medical = 1"
AS_WHAT_IF = {f"financial_calls.tail.incurred_{part}": 1 for part in ("indemnity", "medical")}


def unpack(number, folder):
    """Unpacks a release's folders with their times, so that each database looks untouched since its run.

    A run notes that time to the nanosecond, which tarfile doesn't keep. Without it, no old database would be reused.
    """
    with tarfile.open(Path(__file__).with_name(f"{number}.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    for noted in folder.rglob(".reuse.json"):
        database = noted.with_name("filing.duckdb")
        size, nanoseconds = map(int, json.loads(noted.read_text())["database"].split(":"))
        assert database.stat().st_size == size and abs(database.stat().st_mtime_ns - nanoseconds) < 10**9
        os.utime(database, ns=(nanoseconds, nanoseconds))
    return folder


def upgraded(folder):
    """Takes the changelog's steps. The call had no incurred tails, and one has an excess factor with no limit."""
    if folder.name == "call":
        edit(folder / "filing.toml", "paid_medical = 1.15", "paid_medical = 1.15, " + NO_INCURRED_TAILS)
        if "excess_loss_factor = 0.05" in (folder / "filing.toml").read_text():
            edit(folder / "filing.toml", "[indication]", "[indication]\nloss_limit = 1_000_000")
    return folder


@pytest.fixture
def released(tmp_path):
    """The filings that the first release built."""
    return unpack(1, tmp_path)


@pytest.fixture
def rates(tmp_path):
    """The workspace that the second release built."""
    return unpack(2, tmp_path) / "rates"
