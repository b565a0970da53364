"""Two years at a bureau, scripted: late, faulty and corrected deliveries, a dead channel, and kills."""

import shutil
import signal
import time
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random

import psutil

from pipelines.workspace.journal import Journal
from pipelines.workspace.roll_forward import roll_forward
from pipelines.workspace.status import status_of
from ratebureau.workspace import Workspace
from tests.support.filings import built, edit, figures, filing, write
from tests.support.operating import logged
from tests.support.records import CALL_HEADER, tails
from tests.support.servers import Dagster, Hook, until

RATE_LEVELS = "effective_date,change\n2019-12-01,0.02"
PAID_BY_AGE = (0.3, 0.6, 0.8, 0.9, 0.95, 1.0, 1.0, 1.0)


def call(carrier, valued, size):
    """A carrier's policy year call at the end of a year. Its losses are in proportion to `size`."""
    lines = [CALL_HEADER]
    for year in range(2018, valued + 1):
        losses = size * (500_000 + 9_000 * (year % 7) + carrier % 10 * 1_000)
        for age, share in enumerate(PAID_BY_AGE[: valued - year + 1]):
            paid, incurred = round(losses * share), round(losses * (1 + share) / 2)
            lines.append(f"{carrier},{year},{year + age},2000000,{paid},{paid // 2},{incurred},{incurred // 2},50")
    return "\n".join(lines)


@dataclass
class Cycle:
    dagster: Dagster
    live: Hook
    flaky: Hook
    seed: int
    is_long: bool = False  # Every delivery's run is then killed, and `ui` itself may be.
    kills: list = field(default_factory=list)

    def play(self, scratch):
        self.random, state = Random(self.seed), f"s{self.seed}"
        first, second = (self.dagster.workspace / f"{state}-{year}" for year in (2024, 2025))
        calls = {f"policy_year_call/{carrier}": call(carrier, 2023, 1) for carrier in (10001, 10002)}
        filing(scratch / "first", f"[financial_calls]\nlae_ratio = 0.2\n{tails()}", rate_levels=RATE_LEVELS, **calls)
        shutil.move(scratch / "first", first)
        self.await_run(first, "up to date")

        self.flaky.status = 503
        write(first, "policy_year_call/10002", call(10002, 2023, 1.5))
        self.await_run(first, "up to date", kill="published")
        edit(first / "filing.toml", "[financial_calls]", "filed = true\n[financial_calls]")

        roll_forward(first, second)
        self.await_run(second, "waiting")
        write(second, "policy_year_call/10001", call(10001, 2024, 1).replace("2000000", "two million", 1))
        write(second, "rate_levels", f"{RATE_LEVELS}\n2024-12-01,-0.05")
        self.await_run(second, "failed")
        write(second, "policy_year_call/10001", call(10001, 2024, 1))
        self.await_run(second, "draft", kill="any")
        write(second, "policy_year_call/10002", call(10002, 2024, 1.5))  # Late.
        self.await_run(second, "draft")

        assert self.flaky.refused
        self.flaky.status = 200
        until(lambda: not Journal(Workspace(self.dagster.workspace)).owed())
        for folder in (first, second):
            clean = shutil.copytree(folder, scratch / folder.name, ignore=shutil.ignore_patterns("output"))
            assert built(clean) == figures(folder / "output")
        for hook in (self.live, self.flaky):
            self.check_alerts(hook, first.name, second.name)

    def check_alerts(self, hook, first, second):
        told = [f"{alert['title']}\n{alert['message']}" for alert in hook.received]
        for parts in (
            (first, "inputs/policy_year_call/10002.csv was changed", "carrier 10002's", "rose 50%"),
            (f"{first}: the run failed", "stopped before it finished"),
            (f"{second}: waiting", "policy_year_call has not arrived", "From carriers 10001, 10002"),
            (f"{second}: the run failed", "inputs/policy_year_call/10001.csv, from carrier 10001"),
            (f"{second}: all clear",),
            (second, "inputs/policy_year_call/10002.csv was added"),
        ):
            assert any(all(part in text for part in parts) for text in told), (parts, told, self.kills)
        log = logged(Workspace(self.dagster.workspace))
        raised = {alert["number"]: alert["title"] for alert in log if alert["filing"] in (first, second)}
        arrived = [*hook.titles(first), *hook.titles(second)]
        assert all(arrived.count(title) >= list(raised.values()).count(title) for title in raised.values())
        # A kill between a channel's answer and the journal sends that one alert again.
        assert len(arrived) <= len(raised) + len(self.kills), (arrived, raised)

    def await_run(self, folder, state, kill=None):
        if kill or self.is_long:
            self.kill(folder, "any" if self.is_long else kill)
        journal = Journal(Workspace(self.dagster.workspace))

        def has_ended():
            status, runs = status_of(journal, folder), journal.runs(folder.name)
            assert "not tried again" not in status.state, self.kills
            if not runs or status.state != state or self.dagster.workers():
                return False
            return {"QUEUED", "STARTING", "STARTED"}.isdisjoint(self.dagster.statuses())

        until(has_ended, 900)

    def kill(self, folder, moment):
        """The moments go by the run's progress, so that they are the same on a slow machine."""
        manifest = folder / "output/manifest.json"

        def built_as():
            with suppress(OSError):
                return manifest.read_bytes()

        before, building = built_as(), folder / "output/.building"
        moments = {
            "starting": (lambda: True, 1.0),
            "building": (building.exists, 1.0),
            "reporting": ((building / "figures.csv").exists, 0.3),
            "published": (lambda: built_as() != before, 0.01),
        }
        moment = self.random.choice(list(moments)) if moment == "any" else moment
        (has_come, spread), whom = (
            moments[moment],
            self.random.choice(["run", "ui", "Ctrl-C"] if self.is_long else ["run"]),
        )
        worker = until(self.dagster.workers)[0]
        with suppress(psutil.NoSuchProcess):
            while not has_come() and worker.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.005)
            time.sleep(self.random.uniform(0, spread))
            if whom == "run":
                worker.kill()
        if whom != "run":
            self.dagster.stop(signal.SIGKILL if whom == "ui" else signal.SIGINT)
            self.dagster.start()
        self.kills.append((folder.name, moment, whom))
