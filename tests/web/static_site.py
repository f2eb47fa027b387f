"""The static site, built and served. A test module takes the fixtures with `from .static_site import ...`."""

import contextlib
import os
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from support import ROOT

SUB_PATH = "/some/project/"
_built = []
"""Each module that imports a fixture has its own, and they share one build."""


@contextlib.contextmanager
def serving(folder, replaced=None, headers=None):
    """The site's address, on a plain server of files. `replaced` maps a name to its content, or to None for none."""
    replaced = {} if replaced is None else replaced

    class Files(SimpleHTTPRequestHandler):
        def guess_type(self, path):
            return (
                "application/octet-stream" if path.endswith(".wasm") else super().guess_type(path)
            )  # as old ones do

        def do_GET(self):
            name = self.path.removeprefix(SUB_PATH)
            if name == self.path or replaced.get(name, b"") is None:
                self.send_error(404)
            elif name in replaced:
                self.send_response(200)
                self.send_header("Content-Type", self.guess_type(name))
                self.end_headers()
                self.wfile.write(replaced[name])
            else:
                self.path = f"/{name}"
                with contextlib.suppress(ConnectionError):  # the page was closed
                    super().do_GET()

        def end_headers(self):
            for name, value in (headers or {}).items():
                self.send_header(name, value)
            super().end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), lambda *given: Files(*given, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        finally:
            server.shutdown()


def tool(name, *arguments, **variables):
    command = [sys.executable, ROOT / "tools" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


@pytest.fixture(scope="session")
def static_folder(tmp_path_factory):
    if given := os.environ.get("CERTSOLVE_STATIC_SITE"):
        return Path(given).resolve()
    if not _built:
        if (ran := tool("install_web_tools.py", "--check")).returncode:
            pytest.skip(f"the static site cannot be built: {ran.stderr.strip()}")
        ran = tool("build_web.py", folder := tmp_path_factory.mktemp("site"))
        assert ran.returncode == 0, ran.stderr
        _built.append(folder)
    return _built[0]


@pytest.fixture(scope="session")
def static_site(static_folder):
    """Its address, which ends in a slash. Import `static_folder` with it."""
    with serving(static_folder) as address:
        yield address
