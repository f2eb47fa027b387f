"""A reading as plain data. docs/inputs/spec.md describes each key."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import registry
from certsolve.readers.options import NAMES, Options, items_of, protected, spelt_keywords, unprotected
from certsolve.readers.raw.cells import clean, is_number
from certsolve.readers.tables.columns import ROLES, roles_of
from certsolve.util.text import quoted

RESULTS = ("first", "second", "draw", "skip")
"""The meanings that --results can give."""
MEANINGS = (*RESULTS, "blank", "last", "bye", "nobody", "overvote")
"""A cell may also mean a number."""
CHOICES = ("weight", "where", "min_games", "skip_bad_rows", "aliases", "matrix", "unranked", "voter_weights")
"""The options that no guess fills in."""

_CODES_SHOWN = 40
_START_OVER = "Start from the spec that certsolve inspect --json gives."
_GAMES = ("signs", "opponent first", "sign first", "scores", "mirrored", "records")
_ONE_OF = {"games": _GAMES, "negative": ("turn", "skip")}


@dataclass(frozen=True)
class Spec(Options):
    """Options that leave nothing open, with what no option can say. Columns are spelt as in options."""

    start: int = 0
    """The first line of the data, where it does not just follow the header."""
    width: int = 0
    """The most cells of a row, where the header does not show that."""
    decimal_comma: bool = False
    codes: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a role, what some of its cells mean. `name` stands for the sides too."""
    skip: list[dict[str, Any]] = field(default_factory=list)
    """Each has the `cells` of the rows to skip, by column, and `why`."""
    rename: dict[str, str] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    """One for each column in `use`, where that is not its title."""
    split: list[str] = field(default_factory=list)
    """The signs that part several names in one cell."""
    partners: bool = False
    """Whether a side's columns hold several names, and not the parts of one."""
    by_name: bool = False
    """Whether a result is a side's name rather than a code, where it could be either."""
    in_part: bool = False
    """Whether a result may be some words of a side's name."""
    verb: str = ""
    """What may follow the name in a result."""
    turned: bool = False
    """Whether the names and scores in a result speak of the loser, or of the second side."""
    repeats: bool = False
    """Whether one voter is expected to give a name twice."""
    games: str = ""
    """How a cross-table or a matrix writes them."""
    negative: str = ""
    """Whether a matrix's negative cell counts for the other direction, or is skipped."""

    @classmethod
    def from_json(cls, document: object) -> Spec:
        if not isinstance(document, Mapping) or document.get("format") not in registry.SPEC_CODES:
            cause = f"a spec is an object whose format is one of {', '.join(registry.SPEC_CODES)}"
            raise InputError(cause, _START_OVER)
        empty = vars(cls())
        for key, value in document.items():
            if key not in empty or key == "results":
                raise InputError(f"the spec has the unknown key {quoted(key)}", _START_OVER)
            if key not in NAMES and not (type(value) is type(empty[key]) and _is_sound(key, value)):
                raise InputError(f"in the spec, {key} cannot be {quoted(value)}", _START_OVER)
        options = spelt_keywords({key: value for key, value in document.items() if key in NAMES})
        return cls(**{key: value for key, value in document.items() if key not in NAMES}, **options)

    def as_json(self) -> dict[str, Any]:
        found = self.given() | self.beyond_options()
        found |= {"columns": roles_of(self.columns)} if self.columns else {}
        return found | ({"header": int(self.header)} if self.header and self.header != "none" else {})

    def beyond_options(self) -> dict[str, Any]:
        own = (each.name for each in fields(self) if each.name not in NAMES)
        return {name: value for name in own if (value := getattr(self, name))}

    def keywords(self) -> dict[str, Any]:
        return {"spec": self.as_json()}

    @functools.cached_property
    def coded_role(self) -> str:
        """The one whose cells --results speaks of."""
        roles = roles_of(self.columns) if self.format == "pairs" else {"use": ""}
        return next((role for role in ("result", "score", "use") if role in roles), "result")

    def with_options(self, options: Options) -> Spec:
        """Each replaces its part of the spec, but --results adds to the codes."""
        given, own = options.given(), own_words(options.results)
        if "ignore" in given and self.format in registry.LAYOUTS:
            raise InputError("--ignore does not apply to a spec", "Take the column out of the spec.")
        given.pop("results", None)
        spec = replace(self, **given)
        kept = spec.codes.get(spec.coded_role, {}).items()
        kept = {cell: meaning for cell, meaning in kept if plain(cell) not in map(plain, own)}.items()
        return replace(spec, codes=spec.codes | {spec.coded_role: dict(kept) | own}) if own else spec

    @functools.cached_property
    def explicit(self) -> dict[str, str]:
        """The options that come nearest to it, without the user's own choices."""
        found = {name: value for name, value in self.given().items() if name not in (*CHOICES, "encoding")}
        if self.header == "1" and not re.search(r"[ ,=+.]#?\d+[ ,+.]", f" {self.columns} {self.use} "):
            del found["header"]  # titles show where it is
        if self.format in ("matrix", "crosstable"):
            return {name: value for name, value in found.items() if name not in ("columns", "use")}
        codes = [item for item in self.codes.get(self.coded_role, {}).items() if item[1] in RESULTS]
        if 0 < len(codes) <= _CODES_SHOWN:
            found["results"] = ",".join(f"{protected(cell)}={meaning}" for cell, meaning in codes)
        return found


def _is_sound(key: str, value: Any) -> bool:
    def are_texts(found: object) -> bool:
        return isinstance(found, dict) and all(isinstance(text, str) for text in (*found, *found.values()))

    if key == "codes":
        are_cells = all(role in (*ROLES, "use") and are_texts(cells) for role, cells in value.items())
        meanings = (meaning for cells in value.values() for meaning in cells.values())
        return are_cells and all(meaning in MEANINGS or is_number(meaning) for meaning in meanings)
    if key == "skip":
        rules = [rule for rule in value if isinstance(rule, dict) and rule.keys() == {"cells", "why"}]
        cells = (rule["cells"] for rule in rules if isinstance(rule["why"], str) and rule["cells"])
        return sum(map(are_texts, cells)) == len(value)
    if isinstance(value, list):
        return all(isinstance(text, str) and (text or key == "names") for text in value)
    if isinstance(value, dict):
        return are_texts(value)
    return value in ("", *_ONE_OF[key]) if key in _ONE_OF else isinstance(value, str) or 0 <= value <= 2**24


@functools.lru_cache(maxsize=2**14)
def plain(cell: str) -> str:
    """A code as it is matched, so that 1.0 is 1, and RED is red."""
    return re.sub(r"(?<=\d)(\.0+|,00?)$", "", cell).casefold()


def own_words(option: str | None) -> dict[str, str]:
    """--results."""
    found = {}
    for item in items_of(option or ""):
        word, equals, meaning = item.rpartition("=")
        if not equals or meaning.strip().lower() not in RESULTS:
            advice = f"Write WORD=MEANING, with meanings among {', '.join(RESULTS)}."
            raise InputError(f"--results cannot use {quoted(item)}", advice)
        found[clean(unprotected(word))] = meaning.strip().lower()
    return found
