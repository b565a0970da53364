"""Answers the page's requests, and refuses any that lacks the token."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from secrets import compare_digest
from threading import Lock
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipelines.review import rendering
from pipelines.review.actions import ACTIONS
from pipelines.review.desk import Desk
from pipelines.review.documents import with_labels
from pipelines.review.views.summary import Interrupted
from ratebureau import reports
from ratebureau.findings import FilingError

HOST = "127.0.0.1"
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}
_OF_CHARTS = {"content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox"}
_STATIC = {
    "page.css": (Path(reports.__file__).with_name("templates"), "text/css"),
    "review.css": (Path(__file__).with_name("static"), "text/css"),
    "review.js": (Path(__file__).with_name("static"), "text/javascript"),
}
_MOST_BYTES, _MOST_FAULTS = 1_000_000, 4
_SECONDS_FOR_A_WHOLE_PAGE = 5


@dataclass
class Guard:
    """Checks each request's host, origin and token. No cookie is used, as one goes to every port of the machine."""

    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        refusal = self._refusal(HTTPConnection(scope))
        await (PlainTextResponse(refusal, 403) if refusal else self.app)(scope, receive, with_headers)

    def _refusal(self, request: HTTPConnection) -> str:
        host = request.headers.get("host", "")
        if host not in [f"{name}:{self.port}".removesuffix(":80") for name in (HOST, "localhost")]:
            return f"This page answers only at {HOST}:{self.port}."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "This page answers only its own requests."
        if not compare_digest(request.query_params.get("token", "").encode(), self.token.encode()):
            return "Open the whole address that `ratebureau review` printed."
        return ""


@dataclass
class Page:
    """The routes of one filing's page."""

    desk: Desk
    token: str
    _turn: Lock = field(default_factory=Lock)
    _waiting: list[object] = field(default_factory=list)

    def app(self, port: int) -> ASGIApp:
        """Returns the application, behind its guard."""
        routes = [
            Route("/", self._whole),
            Route("/view", self._view),
            Route("/do", self._do, methods=["POST"]),
            Route("/causes", self._causes),
            Route("/chart/{number:int}", self._chart),
            Route("/progress", self._progress),
            Route("/static/{name}", _static),
        ]
        return Guard(Starlette(routes=routes), self.token, port)

    def in_turn(self, work: Callable[[], Mapping[str, object]] = dict) -> Response:
        """Does one request's work while the others wait. It first opens the filing, if nothing has yet."""
        self._waiting.append(work)
        with self._turn:
            self._waiting.remove(work)
            try:
                if not self.desk.revision:
                    self.desk.open()
                return JSONResponse(work())
            except FilingError as error:
                return JSONResponse({"problem": _worded(error)}, 422)
            except OSError as error:
                return JSONResponse({"problem": f"{error.filename or 'A file'} can't be used: {error.strerror}."}, 422)
            finally:
                self.desk.progress = None

    def _whole(self, request: Request) -> Response:
        """Serves the whole page. During a long build, that is a frame which shows the progress."""
        parts: dict[str, Any] = {}
        if self._turn.acquire(timeout=_SECONDS_FOR_A_WHOLE_PAGE):
            self._turn.release()
            parts = json.loads(bytes(self._view(request).body))
        return HTMLResponse(rendering.page(self.desk, self.token, parts.get("parts", {})))

    def _view(self, request: Request) -> Response:
        return self.in_turn(lambda: rendering.parts(self.desk, request.query_params))

    async def _do(self, request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _MOST_BYTES:
                return JSONResponse({"problem": "That is too long."}, 413)

        def act() -> Mapping[str, object]:
            try:
                asked = json.loads(body)
                action = ACTIONS[asked.pop("action")]
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                raise FilingError("The page has no such action.") from None
            self.desk.notice = ""
            try:
                action(self.desk, **asked)
            except ValidationError:
                raise FilingError("The action lacks a value, or has one of the wrong kind.") from None
            return rendering.parts(self.desk, request.query_params)

        return await run_in_threadpool(self.in_turn, act)

    def _causes(self, request: Request) -> Response:
        """Serves the causes, but gives way to any other request, as the engine serves one thread at a time."""
        with self._turn, suppress(Interrupted):
            if self.desk.revision:
                return JSONResponse({"parts": {"causes": rendering.causes(self.desk, lambda: not self._waiting)}})
        return JSONResponse({"parts": {}})

    def _chart(self, request: Request) -> Response:
        number, panel = request.path_params["number"], request.query_params.get("panel", "")
        svg = rendering.chart(self.desk, number, panel) if self.desk.revision else None
        return Response(svg, 200 if svg else 404, _OF_CHARTS, "image/svg+xml")

    async def _progress(self, request: Request) -> Response:
        text, done, total = self.desk.progress or ("", 0, 0)
        return JSONResponse({"text": text, "done": done, "total": total})


def _static(request: Request) -> Response:
    if (name := request.path_params["name"]) not in _STATIC:
        return PlainTextResponse("There is no such file.", 404)
    folder, kind = _STATIC[name]
    return Response((folder / name).read_bytes(), media_type=kind)


def _worded(error: FilingError) -> str:
    """Words an error for the field that it shows at. It names no file or row, as the proposal is not yet written."""
    said = list(dict.fromkeys(with_labels(f"{found.message} {found.advice}".strip()) for found in error.findings))
    return " ".join(
        [*said[:_MOST_FAULTS], *[f"There are {len(said) - _MOST_FAULTS} more."] * (len(said) > _MOST_FAULTS)]
    )
