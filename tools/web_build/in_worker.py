"""Python's side of worker.js. The site has it as the module `certsolve_in_worker`."""

from __future__ import annotations

import importlib.machinery
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any


class _OnDemand:
    """The last of the finders, which is asked only about a module that is not there yet."""

    def __init__(self, provide: Callable[[str], bool]) -> None:
        self._provide = provide

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        if path is not None or not self._provide(name):
            return None
        importlib.invalidate_caches()
        return importlib.machinery.PathFinder.find_spec(name)


def start(provide: Callable[[str], bool]) -> Callable[..., str]:
    """`provide` unpacks the bundle with a module, and says if there is one. Returns what answers a request."""
    sys.meta_path.append(_OnDemand(provide))
    handle = importlib.import_module("certsolve.web.handler").handle

    def answer(
        request: str, files: Any, report: Callable[[str], None], should_stop: Callable[[], bool]
    ) -> str:
        return str(handle(request, {name: data.to_bytes() for name, data in files}, report, should_stop))

    return answer


def warm_up() -> None:
    """Import what every first search would wait for."""
    import certsolve

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "games.csv")).write_text("winner,loser\na,b\nb,c\nc,a\n", encoding="ascii")
        certsolve.solve(path).to_html()
