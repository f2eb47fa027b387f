"""An instance: who beat whom, and how a file was understood to say so."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from certsolve.model.draw_log import DrawLog
from certsolve.model.observations import Observations
from certsolve.util.text import Exact, counted, in_units


@dataclass
class Reading:
    """How an input was understood. Every data row is used, drawn or skipped."""

    layout: str = ""
    file: str | None = None
    sha256: str | None = None
    encoding: str | None = None
    separator: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    """The reading options that the caller gave."""
    columns: dict[str, str] = field(default_factory=dict)
    """The column that plays each role."""
    weights: str = ""
    """What an arc weighs, in words."""
    row: str = "row"
    """What the three counts below count: a row, a match, a ballot."""
    used: int = 0
    drawn: int = 0
    skipped: dict[str, int] = field(default_factory=dict)
    """The rows skipped, by reason."""
    warnings: list[str] = field(default_factory=list)
    derived: list[dict[str, Any]] = field(default_factory=list)
    """The steps that led from what was read to this instance."""
    layout_code: str = ""
    """The layout, as --format calls it."""
    warning_codes: list[str] = field(default_factory=list)
    """A code for each warning, which stays the same when its words change."""
    explicit: dict[str, str] = field(default_factory=dict)
    """The options that, with the caller's, give this reading again."""
    notes: list[str] = field(default_factory=list)
    """What each code meant, and whatever else was done that is no cause for doubt."""
    example: str = ""
    """A row in words."""
    spec: dict[str, Any] = field(default_factory=dict)
    """The whole reading as plain data, for `read(spec=...)`. Empty for Python objects that are no tables."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the newer fields."""
        vars(self).update(vars(Reading()), warning_codes=[""] * len(state["warnings"]))
        vars(self).update(state)

    def warn(self, code: str, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            self.warning_codes.append(code)

    def withdraw(self, code: str) -> None:
        while code in self.warning_codes:
            at = self.warning_codes.index(code)
            del self.warnings[at], self.warning_codes[at]

    def inherit(self, file: Reading) -> None:
        """Take over what is known of the file that holds this table or group."""
        self.file, self.sha256, self.encoding = file.file, file.sha256, file.encoding
        self.notes[:0] = file.notes
        self.separator = self.separator or file.separator
        self.explicit = {**file.explicit, **self.explicit}
        own = list(zip(self.warning_codes, self.warnings, strict=True))
        self.warnings, self.warning_codes = list(file.warnings), list(file.warning_codes)
        for code, message in own:
            self.warn(code, message)

    def skip(self, reason: str, rows: int = 1) -> None:
        self.skipped[reason] = self.skipped.get(reason, 0) + rows


@dataclass(frozen=True, repr=False, eq=False)
class Instance:
    """A weighted digraph. Get one from `certsolve.read`.

    Vertices are sorted by name and arcs by their ends, so that nothing downstream can depend on the
    order of the input's rows. Two are equal if their names, wins and draws are, with the ties on their ballots.
    """

    vertices: tuple[str, ...]
    """Distinct, non-empty names."""
    arcs: tuple[tuple[int, int, int], ...]
    """(winner, loser, weight): two indices into `vertices`, and a weight in units of 1/scale."""
    scale: int
    labels: tuple[Hashable, ...]
    """The caller's own object for each vertex. For a file, these are the names."""
    draws: Mapping[tuple[int, int], Exact]
    """How often two vertices drew. In a result with ties, what their draws weigh, with the ties on ballots."""
    reading: Reading
    observations: Observations | str | None = None
    """The games or ballots behind the weights, or the path of a file to read again for them."""
    draw_log: DrawLog | None = None
    """None once `draws` has the weights."""

    def _compared(self) -> tuple[Hashable, ...]:
        draws = frozenset(item for item in self.draws.items() if item[1])
        return self.vertices, self.arcs, self.scale, draws, self.draw_log and self.draw_log.beyond(self.draws)

    def __eq__(self, other: object) -> bool:
        return self._compared() == other._compared() if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._compared())

    @cached_property
    def draws_as_arcs(self) -> list[tuple[int, int, int]]:
        """(u, v, weight), in units of 1/scale."""
        return sorted((u, v, int(d * self.scale)) for (u, v), d in self.draws.items() if d)

    @cached_property
    def totals(self) -> tuple[list[int], list[int], list[Exact]]:
        """For each vertex, the weight that it won and lost, and how often it drew."""
        won, lost = ([0] * len(self.vertices) for _ in range(2))
        drawn: list[Exact] = [0] * len(self.vertices)
        for u, v, w in self.arcs:
            won[u] += w
            lost[v] += w
        for (u, v), times in self.draws.items():
            drawn[u] += times
            drawn[v] += times
        return won, lost, drawn

    @cached_property
    def without_results(self) -> frozenset[int]:
        """The vertices that neither beat, lost to nor drew with another."""
        won, lost, drawn = self.totals
        level = {v for v, (a, b, c) in enumerate(zip(won, lost, drawn, strict=True)) if a == b and not c}
        if any(won[v] for v in level):  # which may be from loops alone
            level -= {u for u, v, w in self.arcs if u in level and w and u != v}
        return frozenset(level)

    @property
    def total_weight(self) -> Exact:
        return in_units(sum(w for _, _, w in self.arcs), self.scale)

    def __repr__(self) -> str:
        return f"<Instance: {counted(len(self.vertices), 'name')}, {counted(len(self.arcs), 'arc')}>"
