"""The `ui` command, which starts Dagster's web server and daemon for one workspace."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from pipelines.cli.terminal import say
from pipelines.workspace.journal import UI_BEGAN, Journal
from ratebureau.findings import FilingError
from ratebureau.workspace import VARIABLE, Workspace

_HOST = "127.0.0.1"
_SECONDS_TO_STOP = 60


def ui(folder: Path | None, port: int, verbose: bool) -> int:
    """Serves the workspace on this machine's loopback address until Ctrl-C, and returns the exit status."""
    workspace = Workspace.create(Workspace.chosen(folder).folder)
    workspace.settings()
    if _is_listening(port):
        raise FilingError(f"Port {port} is in use. Stop what is using it, or choose another with --port.")
    home = workspace.dagster_home
    Journal(workspace).set_note(UI_BEGAN, to=time.time())
    # Started from the instance's folder, so that a user's own `assets` folder can't shadow ours.
    module = {
        "module_name": "pipelines.definitions",
        "location_name": "ratebureau",
        "working_directory": str(home),
    }
    (home / "workspace.yaml").write_text(json.dumps({"load_from": [{"python_module": module}]}), encoding="utf-8")
    level = "info" if verbose else "error"
    command = ["dev", "-w", "workspace.yaml", "--host", _HOST, "--port", str(port), "--log-level", level]
    settings = {"DAGSTER_HOME": str(home), VARIABLE: str(workspace.folder), "DAGSTER_DISABLE_TELEMETRY": "1"}
    # A shell starts a background job with SIGINT ignored, and Dagster stops cleanly on nothing else.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with (home / "ui.log").open("w", encoding="utf-8") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "dagster", *command],
            cwd=home,
            env=os.environ | settings,
            stdout=None if verbose else log,
            stderr=subprocess.STDOUT,
        )
        return _wait_for(server, workspace, port)


def _wait_for(server: subprocess.Popen[bytes], workspace: Workspace, port: int) -> int:
    """Prints the address once the server answers, and stops the server on Ctrl-C."""
    say(f"Starting Dagster on {workspace.folder}")
    try:
        while server.poll() is None and not _is_listening(port):
            time.sleep(0.3)
        if server.poll() is None:
            say(f"Open http://{_HOST}:{port}/asset-groups for the lineage. Ctrl-C stops it.", "bold")
        server.wait()
    except KeyboardInterrupt:
        with suppress(ValueError):  # On Windows, Ctrl-C has reached it already.
            server.send_signal(signal.SIGINT)
        try:
            server.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            server.kill()
        return 0
    raise FilingError(f"Dagster stopped. Its log is {workspace.dagster_home / 'ui.log'}.")


def _is_listening(port: int) -> bool:
    """Tells whether a program on this machine answers at a port."""
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
