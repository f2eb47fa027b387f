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
    from certsolve.answers.certificate_sets import SetVerdict, check_set
    from certsolve.answers.findings import Bootstrap, Committee, Lead, Majorities, Method, Overruled, Seats
    from certsolve.answers.moves import Meeting, Move
    from certsolve.api.audit import Audit, Misplaced, audit
    from certsolve.api.batch import Batch, BatchItem, BatchProgress, batch
    from certsolve.api.classify import Classification, ComponentClass, VerticalBlock, classify
    from certsolve.api.cut import Break, Cut, cut
    from certsolve.api.generate import generate
    from certsolve.api.optima import Listing, is_unique, optimal_rankings, rank_ranges
    from certsolve.api.result import ComponentResult, Costs, Result, Upset
    from certsolve.api.solve import Progress, solve
    from certsolve.certificates.audited import Publication
    from certsolve.certificates.check import Verdict, check
    from certsolve.certificates.provenance import Provenance
    from certsolve.model.certificate import Certificate
    from certsolve.model.instance import Instance, Reading
    from certsolve.model.prices import Prices
    from certsolve.model.shared_places import SharedPlaces
    from certsolve.readers import read
    from certsolve.report.explanation import explain

__all__ = [
    "Audit",
    "Batch",
    "BatchItem",
    "BatchProgress",
    "Bootstrap",
    "Break",
    "Certificate",
    "CertificateError",
    "CertsolveError",
    "Classification",
    "Committee",
    "ComponentClass",
    "ComponentResult",
    "Costs",
    "Cut",
    "InputError",
    "Instance",
    "InternalError",
    "Lead",
    "Listing",
    "Majorities",
    "Meeting",
    "Method",
    "Misplaced",
    "Move",
    "Overruled",
    "Prices",
    "Progress",
    "Provenance",
    "Publication",
    "Reading",
    "Result",
    "Seats",
    "SetVerdict",
    "SharedPlaces",
    "Upset",
    "Verdict",
    "VerticalBlock",
    "__version__",
    "audit",
    "batch",
    "check",
    "check_set",
    "classify",
    "cut",
    "explain",
    "generate",
    "is_unique",
    "optimal_rankings",
    "rank_ranges",
    "read",
    "solve",
]

_HOMES = {
    **dict.fromkeys(("Audit", "Misplaced", "audit"), "api.audit"),
    **dict.fromkeys(("Batch", "BatchItem", "BatchProgress", "batch"), "api.batch"),
    **dict.fromkeys(("SetVerdict", "check_set"), "answers.certificate_sets"),
    **dict.fromkeys(("Classification", "ComponentClass", "VerticalBlock", "classify"), "api.classify"),
    **dict.fromkeys(
        ("Bootstrap", "Committee", "Lead", "Majorities", "Method", "Overruled", "Seats"), "answers.findings"
    ),
    **dict.fromkeys(("Break", "Cut", "cut"), "api.cut"),
    "generate": "api.generate",
    **dict.fromkeys(("Meeting", "Move"), "answers.moves"),
    **dict.fromkeys(("Listing", "is_unique", "optimal_rankings", "rank_ranges"), "api.optima"),
    **dict.fromkeys(("ComponentResult", "Costs", "Result", "Upset"), "api.result"),
    **dict.fromkeys(("Progress", "solve"), "api.solve"),
    "Publication": "certificates.audited",
    **dict.fromkeys(("Verdict", "check"), "certificates.check"),
    "Provenance": "certificates.provenance",
    "Certificate": "model.certificate",
    **dict.fromkeys(("Instance", "Reading"), "model.instance"),
    "Prices": "model.prices",
    "SharedPlaces": "model.shared_places",
    "read": "readers",
    "explain": "report.explanation",
}

_register_former_modules()

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'certsolve' has no attribute {name!r}")
        return getattr(importlib.import_module(f"certsolve.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
