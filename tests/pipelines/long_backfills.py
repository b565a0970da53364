"""Backfills that are too long for CI. `make backfills` runs them."""

import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from ratebureau.workspace import VARIABLE
from tests.support.backfills import backfill
from tests.support.filings import PUBLISHED
from tests.support.servers import free_port


@contextmanager
def running(command, log, **options):
    with log.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.STDOUT, **options)
        try:
            yield
        finally:
            process.terminate()
            process.wait(120)


def test_twenty_filings_on_postgresql_equal_single_runs(tmp_path, finished):
    assert len(backfill(tmp_path, [*PUBLISHED] * 5, finished)) == 20


def test_two_celery_workers_share_a_backfill_that_equals_single_runs(tmp_path, finished):
    pytest.importorskip("dagster_celery")
    folder, port = tmp_path / "rates", free_port()
    redis = f"redis://127.0.0.1:{port}/0"
    launcher = (
        "run_launcher:\n  module: dagster_celery.launcher\n  class: CeleryRunLauncher\n"
        f"  config:\n    broker: {redis}\n    backend: {redis}\n    default_queue: dagster\n"
    )

    @contextmanager
    def workers(environment):
        home = folder / ".dagster"
        own = {"DAGSTER_HOME": str(home), VARIABLE: str(folder), "DAGSTER_DISABLE_TELEMETRY": "1"}
        celery = [sys.executable, "-m", "celery", "-A", "dagster_celery.app", "-b", redis, "--result-backend", redis]
        with ExitStack() as stack:
            for name in ("one", "two"):
                command = [*celery, "worker", "-Q", "dagster", "-c", "1", "-n", name, "-l", "info"]
                stack.enter_context(running(command, tmp_path / f"{name}.log", cwd=home, env=environment | own))
            yield

    with running(["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""], tmp_path / "redis.log"):
        runs = backfill(folder, PUBLISHED, finished, launcher, workers)
    done = [re.findall(r"\[([\w-]+)\] succeeded", (tmp_path / f"{name}.log").read_text()) for name in ("one", "two")]
    assert all(done)
    assert sorted(done[0] + done[1]) == sorted(run["dagster-celery/task_id"] for run in runs)
