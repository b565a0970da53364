"""Real servers on loopback, for the end-to-end tests."""

import json
import os
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from tests.support.filings import COMMAND

REPOSITORY = {"repositoryLocationName": "ratebureau", "repositoryName": "__repository__"}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, seconds=150):
    """Asks less often as the wait goes on, since each question takes time from the server."""
    start = time.monotonic()
    while not (found := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, "It never happened."
        time.sleep(min(0.5 + waited / 10, 4))
    return found


@contextmanager
def webhook(status=200):
    """An Apprise URL with a secret in it, and the alerts that reach it."""
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(status)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"json://127.0.0.1:{server.server_port}/s3cret", received
        finally:
            server.shutdown()


class Dagster:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"

    def ask(self, query, **variables):
        body = json.dumps({"query": query, "variables": variables}).encode()
        request = Request(f"{self.url}/graphql", body, {"Content-Type": "application/json"})
        with build_opener(ProxyHandler({})).open(request) as response:
            answer = json.load(response)
        assert "errors" not in answer, answer
        return answer["data"]

    def is_loaded(self):
        with suppress(OSError):
            return bool(self.ask("{ assetNodes { id } }")["assetNodes"])

    def runs(self):
        found = self.ask("{ runsOrError { ... on Runs { results { status tags { key value } } } } }")
        return [
            {"status": run["status"], **{t["key"]: t["value"] for t in run["tags"]}}
            for run in found["runsOrError"]["results"]
        ]

    def staleness(self, asset, partition):
        query = "query($key: AssetKeyInput!, $of: String) { assetNodeOrError(assetKey: $key) "
        query += "{ ... on AssetNode { staleStatus(partition: $of) } } }"
        return self.ask(query, key={"path": [asset]}, of=partition)["assetNodeOrError"]["staleStatus"]


@contextmanager
def running_ui(workspace, command=COMMAND, **environment):
    port = free_port()
    process = subprocess.Popen([*command, "ui", workspace, "--port", str(port)], env=os.environ | environment)
    try:
        dagster = Dagster(port)
        until(lambda: process.poll() is not None or dagster.is_loaded())
        assert process.poll() is None
        yield dagster
    finally:
        children = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        process.terminate()
        process.wait(90)
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
