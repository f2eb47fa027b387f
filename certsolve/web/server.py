"""The local server. It listens on 127.0.0.1 only, and answers only the page that it served to whoever has its token."""

from __future__ import annotations

import hmac
import logging
import queue
import secrets
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from waitress.server import create_server
from werkzeug import Request, Response, exceptions
from werkzeug.utils import send_from_directory

from certsolve.errors import InputError
from certsolve.web.handler import handle
from certsolve.web.request import MOST_BYTES

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIEnvironment

HOST = "127.0.0.1"
STATIC = Path(__file__).parent / "static"
_MOST_REQUEST_BYTES = 3 * MOST_BYTES + 2**24
_HEARTBEAT_SECONDS = 1
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
"""Some systems have wrong ones in their registry, and a browser then refuses a module."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class _Request(Request):
    max_form_memory_size = 2**24


class App:
    """A WSGI application. Only the app's own scripts, styles and examples are served without the token."""

    def __init__(self) -> None:
        self.token, self.port = secrets.token_urlsafe(24), 0
        self._stops: dict[str, threading.Event] = {}

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        try:
            response = self._respond(_Request(environ))
        except exceptions.HTTPException as error:
            response = Response(f"{error.description}\n", error.code, mimetype="text/plain")
        response.headers.update(_HEADERS)
        return response(environ, start_response)

    def _respond(self, request: Request) -> Response:
        hosts = [name + f":{self.port}" * (self.port != 80) for name in (HOST, "localhost")]
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        if host not in hosts or origin not in (None, f"http://{host}"):
            raise exceptions.Forbidden("This server answers only its own page.")
        name = request.path.removeprefix("/") or "index.html"
        if request.method in ("GET", "HEAD") and name != "index.html" and name in _assets():
            return self._file(name, request)
        if not hmac.compare_digest(request.args.get("token", "").encode(), self.token.encode()):
            raise exceptions.Forbidden("Open the whole address that certsolve web printed, with its token.")
        if request.method in ("GET", "HEAD") and name == "index.html":
            return self._file(name, request)
        if request.method == "POST" and name == "stop":
            self._stops.get(request.args.get("id", ""), threading.Event()).set()
            return Response(status=204)
        if request.method == "POST" and name == "ask":
            files = {role: file.read() for role, file in request.files.items()}
            lines = self._answer(request.args.get("id", ""), request.form.get("request", ""), files)
            return Response(lines, mimetype="application/x-ndjson")
        raise exceptions.NotFound("There is nothing here.")

    def _file(self, name: str, request: Request) -> Response:
        return send_from_directory(
            STATIC, name, request.environ, mimetype=_TYPES.get(Path(name).suffix, "text/plain")
        )

    def _answer(self, key: str, request: str, files: dict[str, bytes]) -> Iterator[str]:
        """A line for each report, and last the answer. If the browser goes away, the search stops."""
        stop, lines = self._stops.setdefault(key, threading.Event()), queue.SimpleQueue[str | None]()

        def work() -> None:
            try:
                answer = handle(
                    request, files, lambda news: lines.put(f'{{"progress": {news}}}\n'), stop.is_set
                )
                lines.put(f'{{"answer": {answer}}}\n')
            finally:
                lines.put(None)

        threading.Thread(target=work, daemon=True).start()
        try:
            line: str | None = "\n"
            while line is not None:
                yield line
                try:
                    line = lines.get(timeout=_HEARTBEAT_SECONDS)
                except queue.Empty:
                    line = "\n"
        finally:
            stop.set()
            self._stops.pop(key, None)


def _assets() -> set[str]:
    return {path.relative_to(STATIC).as_posix() for path in STATIC.rglob("*") if path.is_file()}


class Server:
    def __init__(self, port: int) -> None:
        """It listens at once. A port of 0 is any that is free."""
        self._app = App()
        logging.getLogger("waitress").setLevel(logging.ERROR)
        try:
            self._server = create_server(
                self._app,
                host=HOST,
                port=port,
                threads=8,
                max_request_body_size=_MOST_REQUEST_BYTES,
                ident="certsolve",
            )
        except OSError as error:
            cause = f"the port {port} cannot be used ({error.strerror})"
            raise InputError(cause, "Give another with --port, or leave that out.") from None
        self._app.port = int(cast("Any", self._server).effective_port)
        self.address = f"http://{HOST}:{self._app.port}/?token={self._app.token}"

    def serve(self) -> None:
        """Until Ctrl-C."""
        self._server.run()
