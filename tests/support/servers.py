"""Real servers on loopback, for the end-to-end tests."""

import json
import os
import signal
import socket
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import Event, Thread
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from tests.support.filings import COMMAND


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, seconds=400):
    """Asks less often as the wait goes on, since each question takes time from the server."""
    start = time.monotonic()
    while not (found := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, "It never happened."
        time.sleep(min(0.5 + waited / 10, 4))
    return found


@dataclass
class Hook:
    port: int = 0
    status: int = 200
    received: list = field(default_factory=list)  # What it took.
    refused: list = field(default_factory=list)

    @property
    def url(self):
        """For Apprise, with a secret in it."""
        return f"json://127.0.0.1:{self.port}/s3cret"

    def titles(self, filing=""):
        return [alert["title"] for alert in self.received if alert["title"].startswith(filing)]


@contextmanager
def webhook(status=200, seconds=0, refusing=None):
    """It takes a post at once and answers after `seconds`. It refuses one that holds the bytes `refusing`."""
    hook, stopped = Hook(status=status), Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            status = 403 if refusing and refusing in body else hook.status
            (hook.received if status == 200 else hook.refused).append(json.loads(body))
            if not stopped.wait(seconds):
                self.send_response(status)
                self.end_headers()

        def log_message(self, *arguments):
            pass

    with _serving(ThreadingHTTPServer(("127.0.0.1", 0), Handler), stopped) as hook.port:
        yield hook


@dataclass
class Mail:
    port: int = 0
    subjects: dict = field(default_factory=dict)  # By address.

    def url(self, query):
        """For Apprise, with a password in it."""
        return f"mailto://bureau:s3cret@127.0.0.1:{self.port}?from=bureau@example.org&{query}"


@contextmanager
def mail_server(refusing=None, seconds=0):
    """It speaks SMTP, knows every address but `refusing`, and confirms a message after `seconds`."""
    mail, stopped = Mail(), Event()

    class Handler(StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 ready\r\n")
            addresses = []
            for line in self.rfile:
                verb, reply = line[:4].upper(), b"250 ok"
                if verb == b"EHLO":
                    reply = b"250-hello\r\n250 AUTH PLAIN"
                elif verb == b"AUTH":
                    reply = b"235 welcome"
                elif verb == b"MAIL":
                    addresses = []
                elif verb == b"RCPT" and (address := line.decode().partition("<")[2].partition(">")[0]) != refusing:
                    addresses.append(address)
                elif verb == b"RCPT":
                    reply = b"550 no such user"
                elif verb == b"DATA":
                    self.wfile.write(b"354 go on\r\n")
                    message = message_from_bytes(b"".join(iter(self.rfile.readline, b".\r\n")), policy=policy.SMTP)
                    for address in addresses:
                        mail.subjects.setdefault(address, []).append(message["Subject"])
                    if stopped.wait(seconds):
                        return
                self.wfile.write(reply + b"\r\n")

    with _serving(ThreadingTCPServer(("127.0.0.1", 0), Handler), stopped) as mail.port:
        yield mail


@contextmanager
def _serving(server, stopped):
    with server:
        Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            stopped.set()
            server.shutdown()


class Dagster:
    """`ratebureau ui`, as a user starts it."""

    def __init__(self, workspace, environment):
        self.workspace, self.environment, self.port = workspace, os.environ | environment, free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        self.process = psutil.Popen([*COMMAND, "ui", self.workspace, "--port", str(self.port)], env=self.environment)
        until(lambda: self.process.poll() is not None or self.is_loaded())
        assert self.process.poll() is None

    def stop(self, how=signal.SIGINT):
        """A signal goes to the whole family, as Ctrl-C does in a terminal."""
        family = [self.process, *self.process.children(recursive=True)] if self.process.poll() is None else []
        for sent, seconds in ((how, 90), (signal.SIGKILL, 10)):
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(sent)
            self.process.wait(seconds)
            psutil.wait_procs(family, 3)

    def workers(self):
        """The processes of the runs that it has launched."""
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                found += [child] * any("spawn_main" in part for part in child.cmdline())
        return found

    def ask(self, query, **variables):
        body = json.dumps({"query": query, "variables": variables}).encode()
        request = Request(f"{self.url}/graphql", body, {"Content-Type": "application/json"})
        with build_opener(ProxyHandler({})).open(request) as response:
            answer = json.load(response)
        assert "errors" not in answer, answer
        return answer["data"]

    def is_loaded(self):
        with suppress(OSError):
            return bool(self.ask('{ assetNodes(assetKeys: [{path: ["figures"]}]) { id } }')["assetNodes"])

    def runs(self, filing=None):
        """The latest first."""
        found = self.ask("{ runsOrError { ... on Runs { results { id status tags { key value } } } } }")
        runs = [run | {t["key"]: t["value"] for t in run["tags"]} for run in found["runsOrError"]["results"]]
        return [run for run in runs if filing in (None, run["dagster/partition"])]

    def statuses(self, filing=None):
        return [run["status"] for run in self.runs(filing)]

    def staleness(self, asset, partition):
        query = "query($key: AssetKeyInput!, $of: String) { assetNodeOrError(assetKey: $key) "
        query += "{ ... on AssetNode { staleStatus(partition: $of) } } }"
        return self.ask(query, key={"path": [asset]}, of=partition)["assetNodeOrError"]["staleStatus"]


@contextmanager
def running_ui(workspace, **environment):
    dagster = Dagster(workspace, environment)
    try:
        dagster.start()
        yield dagster
    finally:
        dagster.stop()
