"""Rankings that come with a proof.

The names in `__all__` are the public interface, and every submodule is private. They load on first
use, so that importing the package and `certsolve --help` cost next to nothing.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from certsolve.errors import CertificateError, CertsolveError, InputError, InternalError
from certsolve.version import __version__

if TYPE_CHECKING:
    from certsolve.auditing import Audit, audit
    from certsolve.batching import Batch, BatchItem, BatchProgress, batch
    from certsolve.checking import Verdict, check
    from certsolve.classifying import Classification, classify
    from certsolve.firmness import is_unique, optimal_rankings, rank_ranges
    from certsolve.generating import generate
    from certsolve.model.certificate import Certificate
    from certsolve.model.instance import Instance
    from certsolve.readers import read
    from certsolve.result import Result
    from certsolve.solving import Progress, solve

__all__ = [
    "Audit",
    "Batch",
    "BatchItem",
    "BatchProgress",
    "Certificate",
    "CertificateError",
    "CertsolveError",
    "Classification",
    "InputError",
    "Instance",
    "InternalError",
    "Progress",
    "Result",
    "Verdict",
    "__version__",
    "audit",
    "batch",
    "check",
    "classify",
    "generate",
    "is_unique",
    "optimal_rankings",
    "rank_ranges",
    "read",
    "solve",
]

_HOMES = {
    "Audit": "auditing",
    "audit": "auditing",
    **dict.fromkeys(("Batch", "BatchItem", "BatchProgress", "batch"), "batching"),
    "is_unique": "firmness",
    "optimal_rankings": "firmness",
    "rank_ranges": "firmness",
    "Certificate": "model.certificate",
    "Instance": "model.instance",
    "Progress": "solving",
    "Result": "result",
    "Verdict": "checking",
    "check": "checking",
    "Classification": "classifying",
    "classify": "classifying",
    "generate": "generating",
    "read": "readers",
    "solve": "solving",
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'certsolve' has no attribute {name!r}")
        return getattr(importlib.import_module(f"certsolve.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
