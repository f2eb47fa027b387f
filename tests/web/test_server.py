"""Whom the local server answers."""

import http.client
import json
import re
import signal
import threading
import webbrowser
from urllib.parse import urlsplit

import pytest
from werkzeug.test import Client

from certsolve.web import server
from support import run_process

from .serving import running


@pytest.fixture
def get(local_server):
    parts = urlsplit(local_server)

    def call(path, method="GET", **headers):
        connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=60)
        own = {name: value.format(port=parts.port) for name, value in headers.items()}
        connection.request(method, path.format(token=parts.query), headers=own)
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    return call


def test_the_address_is_local_and_has_a_token(local_server, get):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", local_server)
    page = get("/?{token}")
    assert (
        page.status,
        "<h1>" in page.text,
        "default-src 'none'" in page.getheader("Content-Security-Policy"),
    ) == (200, True, True)
    assert get("/app.js").getheader("Content-Type").startswith("text/javascript")
    assert get("/?{token}", Host="localhost:{port}", Origin="http://localhost:{port}").status == 200


@pytest.mark.parametrize(
    ("path", "method", "headers", "status"),
    [
        *((path, "GET", {}, 403) for path in ("/", "/index.html", "/?token=", "/?token=%C3%A9")),
        *((path, "POST", {}, 403) for path in ("/ask", "/stop", "/ask?token=x", "/app.js")),
        *(
            ("/?{token}", "GET", {"Host": host}, 403)
            for host in ("evil.example:{port}", "127.0.0.1", "127.0.0.1:1")
        ),
        ("/app.js", "GET", {"Host": "evil.example:{port}"}, 403),
        *(
            ("/ask?{token}", "POST", {"Origin": own}, 403)
            for own in ("http://evil.example", "null", "http://127.0.0.1:1")
        ),
        *(
            (f"/{path}?{{token}}", "GET", {}, 404)
            for path in ("../server.py", "%2e%2e/server.py", "examples", "ask")
        ),
        ("/ask?{token}", "POST", {"Content-Length": str(10**10)}, 413),
    ],
)
def test_what_is_refused(get, path, method, headers, status):
    assert get(path, method, **headers).status == status


def test_a_request_that_is_not_understood_leaves_it_working(get):
    assert json.loads(get("/ask?{token}", "POST").text)["answer"]["trouble"] == "Broken"
    assert get("/?{token}").status == 200


def test_a_search_stops_when_its_page_goes_away(monkeypatch):
    app, ended = server.App(), threading.Event()

    def endless(request, files, report, should_stop):
        while not should_stop():
            ended.wait(0.01)
        ended.set()
        return "{}"

    monkeypatch.setattr(server, "handle", endless)
    app.port = 8000  # which nothing listens on, since the client calls the application itself
    Client(app).post(f"/ask?token={app.token}", base_url="http://127.0.0.1:8000").close()
    assert ended.wait(60)


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs POSIX signals")
def test_a_port_in_use_is_an_error_and_ctrl_c_is_none():
    with running() as (process, address):
        ran = run_process("web", "--no-browser", "--port", urlsplit(address).port)
        assert (ran.returncode, "--port" in ran.stderr, "Traceback" in ran.stderr) == (2, True, False)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0


def test_it_opens_a_browser_at_the_address_that_it_prints(cli, monkeypatch):
    opened, done = [], threading.Event()
    monkeypatch.setattr(webbrowser, "open", lambda address: (opened.append(address), done.set()))
    monkeypatch.setattr(server.Server, "serve", lambda own: (done.wait(60), own._server.close()))
    assert cli("web").out.splitlines()[:1] == opened
