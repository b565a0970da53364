"""A shared deployment: the instance in PostgreSQL, queued runs, and each filing in a process of its own."""

import json
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, nullcontext
from pathlib import Path

import pytest

from ratebureau.workspace import Workspace
from tests.support.filings import EXAMPLES, edit
from tests.support.servers import free_port, running_ui, until

BACKFILL = """mutation($names: [String!]) {
    launchPartitionBackfill(backfillParams: {partitionNames: $names, assetSelection: [{path: ["figures"]}]}) {
        __typename
    }
}"""


@contextmanager
def postgres():
    pytest.importorskip("dagster_postgres")
    initdb = shutil.which("initdb") or next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), None)
    if initdb is None:
        pytest.skip("PostgreSQL is not installed")
    port, user = free_port(), "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:

        def call(program, *arguments):
            subprocess.run([Path(initdb).with_name(program), "-D", folder, *arguments], check=True, user=user, cwd="/")

        if user:
            shutil.chown(folder, user)
        call("initdb", "-A", "trust", "-U", "bureau")
        call("pg_ctl", "-w", "-l", f"{folder}/log", "-o", f"-h 127.0.0.1 -p {port} -k {folder} -F", "start")
        try:
            yield f"postgresql+psycopg2://bureau@127.0.0.1:{port}/postgres?sslmode=disable&gssencmode=disable"
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


def backfill(folder, examples, finished, more_yaml="", workers=lambda environment: nullcontext()):
    """Runs a copy of each of the examples, and holds each to a single run's figures."""
    workspace = Workspace.create(folder)
    edit(folder / "workspace.toml", "settle_seconds = 60", "settle_seconds = 36000")  # Only the backfill runs them.
    edit(folder / "workspace.toml", "watch_seconds = 30", "watch_seconds = 120")
    with (workspace.dagster_home / "dagster.yaml").open("a") as file:
        file.write(f"storage:\n  postgres:\n    postgres_url:\n      env: RATEBUREAU_POSTGRES_URL\n{more_yaml}")
    copies = {f"{name}-{number}": name for number, name in enumerate(examples)}
    for copy, name in copies.items():
        shutil.copytree(EXAMPLES / name, folder / copy, ignore=shutil.ignore_patterns("output"))
    with postgres() as url, running_ui(folder, RATEBUREAU_POSTGRES_URL=url) as dagster, workers(dagster.environment):
        keys = '{ assetNodeOrError(assetKey: {path: ["figures"]}) { ... on AssetNode { partitionKeys } } }'
        until(lambda: len(dagster.ask(keys)["assetNodeOrError"]["partitionKeys"]) == len(copies))
        launched = dagster.ask(BACKFILL, names=list(copies))
        assert launched["launchPartitionBackfill"]["__typename"] == "LaunchBackfillSuccess"
        until(lambda: sum(map(dagster.statuses().count, ("SUCCESS", "FAILURE"))) == len(copies), 300 * len(copies))
        runs = dagster.runs()
    assert {run["status"] for run in runs} == {"SUCCESS"}
    assert not list(workspace.dagster_home.rglob("runs.db"))
    for copy, name in copies.items():
        single = finished(name) / "output/figures.csv"
        assert (folder / copy / "output/figures.csv").read_bytes() == single.read_bytes()
        assert json.loads((folder / copy / "output/manifest.json").read_text())["filing"] == copy
    return runs
