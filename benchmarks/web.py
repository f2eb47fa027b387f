"""Measure the static site in Chromium, and print Markdown.

    python benchmarks/web.py SITE CORPUS [--only PREFIX...] [--limit 20]

SITE is a folder from tools/build_web.py, and CORPUS has expected.csv. Each file is ranked by the same handler
natively and then in the browser, unless it is not proven natively within the limit. It fails if two optima differ.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import functools
import gzip
import importlib
import json
import shutil
import statistics
import threading
import time
from collections.abc import Iterator
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Page, sync_playwright

import certsolve

LEAGUES = "league/"
SECONDS_FOR_A_RATIO = 1

_CONNECT = """async () => {
  const began = performance.now();
  window.python = (await import("./in_browser.js")).connect();
  await python.ready;
  return (performance.now() - began) / 1000;
}"""
_RANK = """async (request) => {
  const [results] = document.querySelector("input").files, began = performance.now();
  const answer = await python.ask(request, { results }, () => {}, new AbortController().signal);
  return [answer.summary, (performance.now() - began) / 1000];
}"""


class Run(NamedTuple):
    summary: dict[str, Any] | None
    seconds: float

    @property
    def optimum(self) -> object:
        return self.summary["upper_bound"] if self.summary and self.summary["optimal"] else None


@contextlib.contextmanager
def opened(site: Path, fetched: set[str]) -> Iterator[Page]:
    """An empty page beside the app, which would start a second Python. `fetched` gets each path that is served."""

    class Files(SimpleHTTPRequestHandler):
        def log_message(self, *_: object) -> None:
            fetched.add(self.path.lstrip("/"))

    server = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Files, directory=str(site)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with server, sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"]).new_page()
        page.goto(f"http://127.0.0.1:{server.server_port}/python/")
        page.evaluate("history.replaceState(null, '', '/'); document.body.innerHTML = '<input type=file>'")
        page.evaluate("document.head.innerHTML = '<base href=/>'")
        yield page
        server.shutdown()


def request_for(path: Path) -> dict[str, object]:
    return {"job": "rank", "names": {"results": path.name}}


def natively(path: Path, limit: float) -> Run:
    handle, began = importlib.import_module("certsolve.web.handler").handle, time.monotonic()
    given = json.dumps(request_for(path)), {"results": path.read_bytes()}
    answer = handle(*given, lambda _: None, lambda: time.monotonic() > began + limit)
    return Run(json.loads(answer).get("summary"), time.monotonic() - began)


def in_browser(page: Page, path: Path) -> Run:
    page.set_input_files("input", path)
    return Run(*page.evaluate(_RANK, request_for(path)))


def megabytes(site: Path, fetched: set[str]) -> float:
    """Under gzip, as GitHub Pages sends them. All of the app's own files count, whether they are fetched or not."""
    own = {
        path for path in site.rglob("*") if path.relative_to(site).parts[0] not in ("python", "licences.txt")
    }
    contents = [path.read_bytes() for path in own | {site / name for name in fetched} if path.is_file()]
    return sum(min(len(data), len(gzip.compress(data, 6))) for data in contents) / 1e6


def race(page: Page, corpus: Path, names: list[str], limit: float) -> list[str]:
    """Returns the files whose optima differ."""
    print("\n| file | optimum | native, s | browser, s | ratio |\n|---|---|---|---|---|")
    equal, different, left_open, ratios, leagues = [], [], [], [], []
    for name in names:
        if (here := natively(corpus / name, limit)).optimum is None:
            left_open.append(name)
            continue
        there = in_browser(page, corpus / name)
        if there.optimum == here.optimum:
            equal.append(name)
        elif there.summary and not there.summary["optimal"]:
            left_open.append(f"{name} (only in the browser)")
        else:
            different.append(name)
        if name.startswith(LEAGUES):
            leagues.append(there.seconds)
        if here.seconds >= SECONDS_FOR_A_RATIO:
            ratios.append(there.seconds / here.seconds)
            times = f"{here.seconds:.2f} | {there.seconds:.2f} | {ratios[-1]:.2f}"
            print(f"| {name} | {here.optimum} | {times} |", flush=True)
    print(
        f"\nEqual optima: {len(equal)}. Different: {different or 'none'}. Not proven: {left_open or 'none'}."
    )
    for title, values in ("Ratio", ratios), ("Seconds for a league", leagues):
        if values:
            print(
                f"{title}: median {statistics.median(values):.2f}, most {max(values):.2f}, of {len(values)}."
            )
    return different


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("site", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX")
    parser.add_argument("--limit", type=float, default=20, help="seconds, for the native search")
    asked = parser.parse_args()
    with (asked.corpus / "expected.csv").open(encoding="utf-8", newline="") as stream:
        names = list(dict.fromkeys(row["file"] for row in csv.DictReader(stream)))
    league = asked.corpus / next(name for name in names if name.startswith(LEAGUES))
    natively(league, asked.limit)  # for its imports
    with opened(asked.site, fetched := set[str]()) as page:
        print(f"certsolve {certsolve.__version__}. Python is ready after {page.evaluate(_CONNECT):.2f} s.")
        if (first := in_browser(page, league)).optimum is None:
            raise SystemExit(f"{league} was not proven")
        print(f"The first answer, for {league.name}, then takes {first.seconds:.2f} s.")
        print(f"{megabytes(asked.site, fetched):.1f} MB were downloaded by then, compressed.", flush=True)
        wanted = [name for name in names if name.startswith(tuple(asked.only))]
        if race(page, asked.corpus, wanted, asked.limit):
            raise SystemExit("Some optima differ.")


if __name__ == "__main__":
    main()
