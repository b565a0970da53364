"""Serves one filing's review page on loopback, until it is stopped."""

import errno
import gc
import socket
import webbrowser
from contextlib import suppress
from pathlib import Path
from secrets import token_urlsafe
from tempfile import TemporaryDirectory
from threading import Thread
from types import FrameType

import uvicorn

from assets import catalog
from pipelines.review.desk import Desk
from pipelines.review.server import HOST, Page
from ratebureau.findings import FilingError


class _Server(uvicorn.Server):
    """Stops a trial build when it is told to exit. A save that has replaced the files still finishes."""

    def __init__(self, config: uvicorn.Config, desk: Desk) -> None:
        super().__init__(config)
        self._desk = desk

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._desk.is_closing = True
        super().handle_exit(sig, frame)


def serve(folder: Path, port: int, opens_browser: bool) -> None:
    """Prints the page's address, and serves it until Ctrl-C."""
    filing = catalog.open_filing(folder)
    with _listening(port) as listener, TemporaryDirectory(prefix="ratebureau-", ignore_cleanup_errors=True) as scratch:
        port, page = listener.getsockname()[1], Page(Desk(filing.folder, Path(scratch)), token_urlsafe(32))
        address = f"http://{HOST}:{port}/?token={page.token}"
        print(
            f"Reviewing {filing.folder.name} at {address}\nCtrl-C stops it. Nothing changes until you save.", flush=True
        )
        gc.freeze()  # Or a click would now and then wait for a search of all that the imports made.
        (opening := Thread(target=page.in_turn, daemon=True)).start()
        if opens_browser:
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            page.app(port),
            log_level="error",
            access_log=False,  # Each address holds the token.
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        with suppress(KeyboardInterrupt):
            _Server(config, page.desk).run([listener])
        page.desk.is_closing = True
        opening.join()


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else "can't be used"
        raise FilingError(f"Port {port} {why}. Choose another with --port, or leave that out.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Or each answer's body waits 40 ms.
    return listener
