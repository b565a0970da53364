"""A shared deployment: the instance in PostgreSQL, queued runs, and each filing in a process of its own."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from ratebureau.workspace import Workspace
from tests.support.filings import EXAMPLES, PUBLISHED, edit
from tests.support.servers import free_port, running_ui, until

BACKFILL = """mutation($names: [String!]) {
    launchPartitionBackfill(backfillParams: {partitionNames: $names, assetSelection: [{path: ["figures"]}]}) {
        __typename
    }
}"""


@pytest.fixture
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


def test_a_backfill_of_twenty_filings_equals_single_runs(tmp_path, postgres, finished):
    workspace = Workspace.create(tmp_path)
    edit(tmp_path / "workspace.toml", "settle_seconds = 60", "settle_seconds = 3600")  # Only the backfill runs them.
    edit(tmp_path / "workspace.toml", "watch_seconds = 30", "watch_seconds = 600")
    with (workspace.dagster_home / "dagster.yaml").open("a") as file:
        file.write("storage:\n  postgres:\n    postgres_url:\n      env: RATEBUREAU_POSTGRES_URL\n")
    copies = {f"{name}-{number}": name for name in PUBLISHED for number in range(5)}
    for copy, name in copies.items():
        shutil.copytree(EXAMPLES / name, tmp_path / copy, ignore=shutil.ignore_patterns("output"))
    with running_ui(tmp_path, RATEBUREAU_POSTGRES_URL=postgres) as dagster:
        keys = '{ assetNodeOrError(assetKey: {path: ["figures"]}) { ... on AssetNode { partitionKeys } } }'
        until(lambda: len(dagster.ask(keys)["assetNodeOrError"]["partitionKeys"]) == 20)
        launched = dagster.ask(BACKFILL, names=list(copies))
        assert launched["launchPartitionBackfill"]["__typename"] == "LaunchBackfillSuccess"
        until(lambda: any(run["status"] == "QUEUED" for run in dagster.runs()))
        until(lambda: sum(run["status"] in ("SUCCESS", "FAILURE") for run in dagster.runs()) == 20, 600)
        assert {run["status"] for run in dagster.runs()} == {"SUCCESS"}
    assert not list(workspace.dagster_home.rglob("runs.db"))
    for copy, name in copies.items():
        assert (tmp_path / copy / "output/figures.csv").read_bytes() == (
            finished(name) / "output/figures.csv"
        ).read_bytes()
        assert json.loads((tmp_path / copy / "output/manifest.json").read_text())["filing"] == copy
