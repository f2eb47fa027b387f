"""Every format and layout that is read. A new format is a module, and a line here.

A module in `formats/` has two functions:

- `recognise(source, options) -> Evidence | None` looks at the start of the file, and raises nothing;
- `read(source, builder)` adds the results to the builder.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

if TYPE_CHECKING:
    from certsolve.readers.builder import Builder
    from certsolve.readers.evidence import Evidence
    from certsolve.readers.options import Options
    from certsolve.readers.raw.source import Source


class Format(Protocol):
    def recognise(self, source: Source, options: Options) -> Evidence | None: ...

    def read(self, source: Source, builder: Builder) -> None: ...


class Hint(NamedTuple):
    """What every file of a format shows, so that other files need not load its module. By default, nothing."""

    starts: str = ""
    """Its first visible character is one of these."""
    holds: tuple[str, ...] = ()
    """Its head, in lower case, holds one of these."""


_JSON = Hint(starts="[{")
_FOLDERS = {
    "elections": {
        "abif": Hint(holds=(">", "≻", ":", "*", "=", "abif")),
        "blt": Hint(starts='0123456789"#/sS,;'),
        "corankco": Hint(holds=("[",)),
        "cvotes": Hint(holds=("#", ">")),
        "debian": Hint(holds=("v:", "option", "tally")),
        "preflib": Hint(starts='0123456789"#'),
        "rankings": Hint(starts="{", holds=("[",)),
    },
    "games": {
        "challonge": _JSON,
        "lichess": _JSON,
        "openfootball": _JSON,
        "pgn": Hint(holds=("[",)),
        "startgg": _JSON,
        "trf": Hint(holds=("001 ",)),
    },
    "graphs": {
        "adjacency": Hint(starts="{"),
        "dependencies": Hint(
            starts="[{", holds=('"depend', '"deps"', '"requires"', '"imports"', '"artifactid"')
        ),
        "dimacs": Hint(holds=("p ", "p\t", "p\xa0")),
        "dot": Hint(holds=("graph",)),
        "elk": Hint(starts="[{", holds=('"sources"', '"children"', '"nodes"')),
        "gexf": Hint(starts="<", holds=("gexf",)),
        "gml": Hint(holds=("graph",)),
        "graphml": Hint(holds=("graphml",)),
        "lolib": Hint(),
        "matrix-market": Hint(holds=("matrixmarket",)),
        "node-link": _JSON,
        "pace": Hint(starts="0123456789%"),
        "pajek": Hint(holds=("*vertices",)),
        "tsort": Hint(starts="\0"),  # which only `cut` looks for
    },
}
"""Each format's module, as --format calls it, under its folder in `formats/`."""
FORMATS = dict(sorted(item for formats in _FOLDERS.values() for item in formats.items()))
ELECTIONS, GRAPHS = tuple(_FOLDERS["elections"]), tuple(_FOLDERS["graphs"])
PACKAGE = "python-package"
"""The one format that is a folder."""
LAYOUTS = ("pairs", "matrix", "crosstable", "choices", "lists", "ranks", "scores", "long", "slots")
"""Those of a table, as a spec calls them."""
CONTAINERS = ("json", "xlsx", "parquet")
TABLE_FORMATS = (*LAYOUTS, "ballots", "trec")
CODES = (*TABLE_FORMATS, *CONTAINERS, *FORMATS, PACKAGE)
SPEC_CODES = (*LAYOUTS, *FORMATS, PACKAGE)


def format_module(code: str) -> Format:
    folder = next(folder for folder, formats in _FOLDERS.items() if code in formats)
    module = f"certsolve.readers.formats.{folder}.{code.replace('-', '_')}"
    return cast("Format", importlib.import_module(module))


def likely_formats(head: str) -> Iterator[str]:
    start, lowered = head.lstrip()[:1], head.lower()
    for code, hint in FORMATS.items():
        if start in (hint.starts or start) and any(text in lowered for text in hint.holds or [""]):
            yield code
