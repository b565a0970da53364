"""Times how soon the review page shows a change, through HTTP, on a call of 30 policy years."""

import json
import re
import statistics
import subprocess
import sys
import time
from urllib.request import urlopen

from long_call import call_filing
from timing import IMPORTS, RATEBUREAU, Options, Ratio, side_by_side

_CLICKS = 9
_MEASURE = {"measure": "paid_medical"}
# Each with the view that is in sight. They add up, as an actuary's do.
_CHANGES = {
    "excluding a link ratio": (
        "development",
        lambda step: {"action": "exclude", **_MEASURE, "year": 2008 - step, "age": 12 * (step + 1), "out": True},
    ),
    "selecting an average": (
        "development",
        lambda step: {"action": "select", **_MEASURE, "ages": [12 * (step + 1)], "average": "simple_3"},
    ),
    "typing a tail": ("development", lambda step: {"action": "tail", **_MEASURE, "value": f"1.2{step}"}),
    "selecting a trend": (
        "trend",
        lambda step: {"action": "setting", "key": "indication.trend.medical.selected", "value": f"{step + 1}%"},
    ),
}


def _seconds(address: str, view: str, action: dict[str, object]) -> float:
    start = time.perf_counter()
    with urlopen(
        f"{address.replace('/?', '/do?')}&view={view}&measure=paid_medical", json.dumps(action).encode()
    ) as got:
        assert "changed" in json.load(got)["parts"]["headlines"]
    return time.perf_counter() - start


def ratios(options: Options) -> list[Ratio]:
    command = [sys.executable, *RATEBUREAU, "review", str(call_filing(options.folder, 30)), "--no-browser"]
    (imports,) = side_by_side(options.rounds, IMPORTS)
    medians = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            urlopen(address.replace("/?", "/view?")).close()
            _seconds(address, "trend", _CHANGES["selecting a trend"][1](_CLICKS))
            for label, (view, action) in _CHANGES.items():
                times = [_seconds(address, view, action(step)) for step in range(_CLICKS)]
                median = statistics.median(times)
                print(f"| {label} on the page | {median:.2f} | {min(times):.2f} to {max(times):.2f} | |", flush=True)
                medians.append(median)
        finally:
            server.terminate()
    return [("the slowest change on the review page / imports", max(medians) / imports.seconds, 0.2)]
