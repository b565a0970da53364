"""The two-year cycle with two kills, and with every run killed and `ui` too.

`make cycle` runs it: it is too long for CI.
"""

import os

import pytest

from tests.support.cycle import Cycle
from tests.support.operating import quick_workspace
from tests.support.servers import running_ui, webhook


@pytest.mark.parametrize("kills", ["two", "every"])
@pytest.mark.parametrize("seed", [int(seed) for seed in os.environ.get("SEEDS", "1").split()])
def test_two_years_of_kills_end_with_clean_figures_and_no_alert_lost(tmp_path, seed, kills):
    folder = quick_workspace(tmp_path / "rates", watch_seconds=4, settle_seconds=2).folder
    with (
        webhook() as live,
        webhook() as flaky,
        running_ui(folder, RATEBUREAU_ALERT_URLS=f"{live.url} {flaky.url}", NO_PROXY="127.0.0.1") as dagster,
    ):
        cycle = Cycle(dagster, live, flaky, seed, is_long=kills == "every")
        cycle.play(tmp_path)
    print(*cycle.kills, *live.titles(), sep="\n")
