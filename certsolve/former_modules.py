"""Pickles name a class by its module. These stand-ins let those of earlier versions load where a module moved."""

from __future__ import annotations

import importlib
import sys
from types import ModuleType

MOVED = {
    "api.findings": "answers.findings",
    "api.moves": "answers.moves",
    "api.search": "answers.search",
    "auditing": "api.audit",
    "batching": "api.batch",
    "batching.summary": "api.batch.summary",
    "checking": "certificates.check",
    "classifying": "api.classify",
    "firmness": "api.optima",
    "generating": "api.generate",
    "provenance": "certificates.provenance",
    "result": "api.result",
    "solving": "api.solve",
}
"""Each former module that defined a public function or something that one returns, and its successor."""


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # what walks through sys.modules asks for such names, and must load nothing
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        if name in (package := sys.modules["certsolve"]).__all__:
            return getattr(package, name)
        successor = MOVED[self.__name__.removeprefix("certsolve.")]
        return getattr(importlib.import_module(f"certsolve.{successor}"), name)


def register() -> None:
    for former in MOVED:
        sys.modules.setdefault(f"certsolve.{former}", _StandIn(f"certsolve.{former}"))
