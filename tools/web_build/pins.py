"""The version of everything that goes into the static site, or builds it."""

from __future__ import annotations

from typing import NamedTuple

PYODIDE = "314.0.8"
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
"""That Pyodide's Python, and the tag of its wheels."""

EMSCRIPTEN = "4.0.9"
"""The newest on conda-forge. The kernels link to the C++ library in Pyodide, so this must not be newer than its."""

LICENCE_TEXTS = "6.12.0"
"""Of npm's spdx-license-list, since Pyodide's package has no licence file."""


class Wheel(NamedTuple):
    name: str
    version: str
    platform: str = PLATFORM
    """With any other, its compiled part is left out."""


CORE = "core"

BUNDLES = {
    CORE: [
        Wheel("annotated-types", "0.8.0"),
        Wheel("jinja2", "3.1.6"),
        Wheel("markupsafe", "3.0.4", "manylinux_2_28_x86_64"),
        Wheel("pydantic", "2.14.4"),
        Wheel("pydantic-core", "2.50.5"),
        Wheel("typing-extensions", "4.16.0"),
        Wheel("typing-inspection", "0.4.5"),
    ],
    "numpy": [Wheel("numpy", "2.6.0rc1")],  # no earlier release has a wheel for Pyodide on PyPI
    "openpyxl": [Wheel("defusedxml", "0.7.1"), Wheel("et-xmlfile", "2.0.0"), Wheel("openpyxl", "3.1.5")],
    "networkx": [Wheel("networkx", "3.6.1")],
    "terminal": [Wheel("click", "8.5.1"), Wheel("rich", "15.0.0")],
}
"""One download each. The core comes with certsolve itself, and any other when it is first imported."""

AHEAD = ["numpy"]
"""Bundles that most searches need. They are fetched as soon as Python is ready, while a person picks a file."""
