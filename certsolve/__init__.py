"""Rankings that come with a proof.

The names in `__all__` are the public interface, and every submodule is private. They load on first
use, so that importing the package and `certsolve --help` cost next to nothing.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from certsolve.errors import CertificateError, CertsolveError, InputError, InternalError
from certsolve.former_modules import register as _register_former_modules
from certsolve.version import __version__

if TYPE_CHECKING:
    from certsolve.api.audit import Audit, audit
    from certsolve.api.batch import Batch, BatchItem, BatchProgress, batch
    from certsolve.api.classify import Classification, classify
    from certsolve.api.findings import Bootstrap, Lead
    from certsolve.api.generate import generate
    from certsolve.api.optima import is_unique, optimal_rankings, rank_ranges
    from certsolve.api.result import Result
    from certsolve.api.solve import Progress, solve
    from certsolve.certificates.check import Verdict, check
    from certsolve.model.certificate import Certificate
    from certsolve.model.instance import Instance
    from certsolve.readers import read

__all__ = [
    "Audit",
    "Batch",
    "BatchItem",
    "BatchProgress",
    "Bootstrap",
    "Certificate",
    "CertificateError",
    "CertsolveError",
    "Classification",
    "InputError",
    "Instance",
    "InternalError",
    "Lead",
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
    **dict.fromkeys(("Audit", "audit"), "api.audit"),
    **dict.fromkeys(("Batch", "BatchItem", "BatchProgress", "batch"), "api.batch"),
    **dict.fromkeys(("Classification", "classify"), "api.classify"),
    **dict.fromkeys(("Bootstrap", "Lead"), "api.findings"),
    "generate": "api.generate",
    **dict.fromkeys(("is_unique", "optimal_rankings", "rank_ranges"), "api.optima"),
    "Result": "api.result",
    **dict.fromkeys(("Progress", "solve"), "api.solve"),
    **dict.fromkeys(("Verdict", "check"), "certificates.check"),
    "Certificate": "model.certificate",
    "Instance": "model.instance",
    "read": "readers",
}

_register_former_modules()

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'certsolve' has no attribute {name!r}")
        return getattr(importlib.import_module(f"certsolve.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
