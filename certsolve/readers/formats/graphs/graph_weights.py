"""What a graph's edge weighs, and which other attributes might have been meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.options import shell_word
from certsolve.readers.raw.cells import clean, is_number, is_time, number
from certsolve.util.text import Exact, counted, exact, listed, quoted

_USUAL = ("weight", "value")
_NEVER_WEIGHTS = (
    "id|ids|uid|suid|key|index|idx|year|season|round|week|month|day|date|time|timestamp|start|end|type|group|"
    "line|lineno|"
    "source|target|x|y|z|r|g|b|pos|lp|color|colour|opacity|selected|directed|zorder|port|tailport|headport|"
    "fontsize|labelfontsize|arrowsize|minlen|len|labelangle|labeldistance|constraint|samehead|sametail|layer"
)
"""An attribute's last word."""
_THICKNESSES = ("penwidth", "width", "size", "thickness")
"""These show a weight only if every edge has one, and they differ."""
_LABELS = ("label", "xlabel", "headlabel", "taillabel", "edge label")


def _decimal(value: str) -> str:
    """graph-tool writes its numbers in hexadecimal.

    >>> _decimal("0x1.4p+1"), _decimal(" 7 ")
    ('2.5', '7')
    """
    value = clean(value)
    is_hexadecimal = "0x" in value and re.fullmatch(r"-?0x[0-9a-f](\.[0-9a-f]*)?p[+-]\d{1,3}", value)
    return repr(float.fromhex(value)) if is_hexadecimal else value


class _Survey:
    """What one attribute holds, over all edges."""

    def __init__(self, key: str) -> None:
        self._is_label = key.lower() in _LABELS
        self.filled = self.numbers = 0
        self.samples: set[str] = set()
        """Up to two of its numbers that differ."""

    def meet(self, value: str) -> None:
        value = _decimal(value)
        self.filled += bool(value)
        if is_number(value) or (self._is_label and _holds_a_number(value)):
            self.numbers += 1
            if len(self.samples) < 2:
                self.samples.add(value.removesuffix(".0"))

    @property
    def is_numeric(self) -> bool:
        return 2 * self.numbers > self.filled


def _holds_a_number(label: str) -> bool:
    return re.search(r"(?i)^[(\[]?\d|\b(?:w|weight) ?[=:] ?\d", label) is not None and not is_time(label)


class Weigher:
    """An edge weighs the attribute that --weight names. Without that: its weight, or its value, or 1."""

    def __init__(self, builder: Builder, edges: Iterable[Mapping[str, str]]) -> None:
        self._builder, self._edges = builder, 0
        self._surveys: dict[str, _Survey] = {}
        for attributes in edges:
            self._edges += 1
            for key, value in attributes.items():
                if key not in self._surveys:
                    self._surveys[key] = _Survey(key)
                self._surveys[key].meet(value)
        numeric = [key for key, survey in self._surveys.items() if survey.is_numeric]
        builder.offer_weights(numeric)
        chosen = builder.weight
        self._rule = (
            chosen if chosen in ("unit", "margin") and chosen not in map(str.lower, numeric) else None
        )
        self._chosen = None if self._rule else chosen
        wanted = [self._chosen] if self._chosen else () if self._rule == "unit" else _USUAL
        self._keys = [key for name in wanted for key in self._spellings(name)]
        if self._chosen and self._edges and not self._keys:
            advice = f"Give --weight one of {listed([*map(quoted, numeric), 'unit'], 30)}."
            raise InputError(f"there is no attribute {quoted(chosen)} on any arc", advice)
        self._used: Counter[str | None] = Counter()
        self._passed_over: set[str] = set()

    def _spellings(self, name: str) -> list[str]:
        found = (key for key in self._surveys if key.lower() == name.lower())
        return sorted(found, key=lambda key: (key != name, key))

    def weigh(self, attributes: Mapping[str, str]) -> Exact:
        keys = [key for key in self._keys if key in attributes]
        if not keys and self._chosen:
            raise InputError(f"there is no attribute {quoted(self._chosen)}", "Set it on every arc.")
        weight = number(_decimal(attributes[keys[0]])) if keys else 1
        self._used[keys[0] if keys else None] += 1
        for key in keys[1:]:
            if _decimal(attributes[key]).removesuffix(".0") != exact(weight):
                self._passed_over.add(key)
        return weight

    def close(self, builders: Iterable[Builder], asked: set[str]) -> None:
        """Say where the weights came from. `asked` are the attributes that have another job."""
        used = [key for key in self._keys if self._used[key]]
        words = f"from {' or '.join(used)}" if used else "1 for each arc"
        for builder in builders:
            builder.reading.weights = words
            if self._rule == "margin":
                builder.reweigh_totals(words)
        if used and self._used[None]:
            self._builder.reading.notes.append(
                f"weighing 1, with no {used[0]}: {counted(self._used[None], 'arc')}"
            )
        if not self._chosen and self._rule != "unit":
            self._tell_of_others(used, asked | {(self._builder.options.once_per or "").casefold()})

    def _tell_of_others(self, used: list[str], asked: set[str]) -> None:
        """Weights that are all 1 may be only the writer's default, so they settle nothing."""
        others = sorted(
            key
            for key in self._surveys
            if key not in self._keys and key.casefold() not in asked and self._may_be_the_weight(key)
        )
        if others and any(self._surveys[key].samples != {"1"} for key in used):
            self._builder.reading.notes.append(f"numbers not used: {listed([*map(quoted, others)])}")
            others = []
        if rivals := sorted(key for key in self._passed_over if self._surveys[key].is_numeric) + others:
            take, keep = shell_word(rivals[0]), shell_word(used[0] if used else "unit")
            self._builder.warn(
                "unused-weight",
                f"The arcs have numbers in {listed([*map(quoted, rivals)])}, which were not used. If those are "
                f"weights, give --weight {take}. If not, give --weight {keep}.",
            )

    def _may_be_the_weight(self, key: str) -> bool:
        survey = self._surveys[key]
        words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", key)
        if not survey.is_numeric or survey.samples == {"1"}:
            return False
        if key.lower() in _THICKNESSES:
            return survey.numbers == self._edges and len(survey.samples) > 1
        return not (words and re.fullmatch(_NEVER_WEIGHTS, words[-1].lower()))
