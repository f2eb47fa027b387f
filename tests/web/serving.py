"""The two ways to serve the app: the static site on a plain server of files, and `certsolve web`."""

import contextlib
import os
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from support import ROOT, command, environment

SUB_PATH = "/some/project/"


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
    words = [sys.executable, ROOT / "tools" / name, *arguments]
    return subprocess.run(words, capture_output=True, text=True, env=os.environ | variables)


@contextlib.contextmanager
def running(*options):
    """The process, and the address that it printed."""
    arguments = command("web", "--no-browser", *options)
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, env=environment()) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()
