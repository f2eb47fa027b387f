"""A folder of ordinary certificates that together prove ranges, uniqueness, the lead and the seats.

optimum.json is the instance's own. What each other file is about is found by comparing instances, so
neither its name nor its metadata has to be believed. That of optimum.json says only which questions were asked.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from certsolve.answers.findings import Lead, Range, Seats
from certsolve.answers.lead import lead_from, moved_to_the_top
from certsolve.answers.seats import Evidence, left_open
from certsolve.answers.side_solves import not_with_ties
from certsolve.answers.solved import Solved
from certsolve.certificates import derived
from certsolve.certificates.check import Verdict, judge
from certsolve.certificates.derived import Step
from certsolve.errors import CertificateError, InputError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.stored import outline
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.files import ensure_nameable, identity
from certsolve.util.keywords import public
from certsolve.util.text import printable, quoted

_OURS = re.compile(r"(optimum|(best|worst|first)-\d+|(swap|above)-\d+-\d+)\.json")


@dataclass(frozen=True)
class SetVerdict:
    """What a set of certificates proves. None stands for what it leaves open."""

    optimum: Verdict
    """Of the instance's own certificate."""
    ranges: dict[str, Range]
    unique: bool | None
    lead: Lead | None = None
    """This and `seats` are None unless the set is about them."""
    seats: Seats | None = None
    questions: frozenset[str] = field(default=frozenset(), repr=False)
    """Those that it is about, of "lead", "ranges", "unique" and "seats"."""

    @property
    def complete(self) -> bool:
        """Whether it settles each of its questions."""
        settled = {
            "lead": self.lead and not self.lead.open,
            "ranges": all(map(all, self.ranges.values())),
            "unique": self.unique is not None,
            "seats": self.seats and not self.seats.open,
        }
        return self.optimum.optimal and all(settled[question] for question in self.questions)


def prepare_folder(folder: str, certificate: str | None, reports: Iterable[str | None]) -> None:
    """Every JSON file in it will be checked, so of the other outputs only the `certificate` may be one."""
    ensure_nameable(folder)
    for output in filter(None, [certificate, *reports]):
        name = Path(output).name
        is_ours = _OURS.fullmatch(name.lower()) and name != "optimum.json"
        if is_ours if output is certificate else name.lower().endswith(".json"):
            if identity(Path(output).parent) == identity(folder):
                raise InputError("the set of certificates may need this name", "Choose another.", output)
    try:
        os.makedirs(folder, exist_ok=True)
        if any(_OURS.fullmatch(name.lower()) for name in os.listdir(folder)):
            raise InputError("this folder holds a set of certificates already", "Choose a new one.", folder)
    except OSError as error:
        raise InputError(f"cannot use it as a folder: {error.strerror}", "Choose another.", folder) from None


def _role(
    other: Certificate, base: Certificate, instance: Instance
) -> tuple[Step | None, set[Pair], int | None]:
    """Its reweighting, the pairs that it adds, and the vertex that those put first, if they do."""
    if other.prices:
        raise CertificateError("set: it has ties, and a set is about strict rankings")
    step = next((step for step in derived.recorded_steps(other)[-1:] if step.get("kind") == "place"), None)
    expected = derived.replay(instance, step)[0] if step else instance
    if difference := derived.first_difference(other, expected, "what optimum.json gives"):
        raise CertificateError(f"set: {difference}")
    required, own = ({(u, v) for u, v in one.instance.required} for one in (base, other))
    extra, top = own - required, other.ranking[:1]
    first = bool(extra) and own == required | {(u, v) for u in top for v in other.ranking[1:]}
    same_terms = (other.instance.vertices, other.instance.scale) == (
        base.instance.vertices,
        base.instance.scale,
    )
    if not same_terms or required - own or not (not extra if step else first or len(extra) <= 1):
        raise CertificateError("set: its names, scale or required pairs are not those of optimum.json")
    return step, extra, top[0] if first else None


def _asked(base: Certificate) -> dict[str, Any] | None:
    """A set from an earlier release does not say."""
    asked = (base.metadata or {}).get("questions")
    if asked is None:
        return None
    seats = asked.get("seats", 1) if isinstance(asked, dict) else None
    if type(seats) is not int or not 1 <= seats <= max(1, len(base.ranking)):
        raise CertificateError(f"set: the recorded questions {quoted(asked)} are not understood")
    return {name: asked[name] for name in ("lead", "ranges", "unique", "seats") if asked.get(name)}


@public
def check_set(folder: str | os.PathLike[str]) -> SetVerdict:
    """Check the folder that `certsolve solve --save-set` wrote, and work out again what it proves.

    Raises:
        CertificateError: a certificate is rejected, or is about something else.
        InputError: there is no verdict, as when the folder has no optimum.json.
    """
    base = outline(verdict := judge(Path(folder, "optimum.json"), keep=True))
    if base.prices:
        raise not_with_ties("check-set")
    result, asked, clock = (
        Solved(derived.instance_of(base), base, (), 0, None),
        _asked(base),
        Clock.without_limit(),
    )
    count, optimum = (asked or {}).get("seats"), base.upper_bound
    seats = Evidence(result, count, clock) if count and result.optimal else None
    ends: dict[tuple[int, str], int] = {}
    dearer, tied, firsts, others = set[Pair](), False, 0, 0
    most = moved_to_the_top(base)
    least = dict.fromkeys(most, base.lower_bound)
    for path in sorted(set(Path(folder).glob("*.json")) - {Path(folder, "optimum.json")}):
        try:
            other = outline(judge(path, keep=False))
            step, extra, first = _role(other, base, result.instance)
        except CertificateError as error:
            raise CertificateError(f"{printable(path.name)}: {error}") from None
        others += bool(step or extra)  # and not one more certificate of the instance itself
        if step and other.lower_bound == other.upper_bound and result.optimal:
            v = base.instance.vertices.index(step["name"])
            ends[v, step["end"]] = other.ranking.index(v) + 1
            if seats:
                seats.saw_end(v, step["end"], other.ranking)
        elif not step and result.optimal:
            dearer |= extra if len(extra) == 1 and other.lower_bound > optimum else set()
            tied |= other.upper_bound == optimum and other.ranking != base.ranking
            for above, below in extra if seats and len(extra) == 1 else ():
                assert seats
                seats.saw_pair(above, below, other.ranking, other.lower_bound, other.upper_bound)
        if first is not None and first in most:
            least[first], most[first] = (
                max(least[first], other.lower_bound),
                min(most[first], other.upper_bound),
            )
            firsts += 1
    if asked is None:
        lead = bool(firsts or not (most or others))
        asked = {"lead": lead, "ranges": bool(ends), "unique": not (lead and firsts == others)}
    places = [(ends.get((v, "best")), ends.get((v, "worst"))) for v in base.ranking]
    tied |= any(end not in (place, None) for place, pair in enumerate(places, 1) for end in pair)
    required = {(u, v) for u, v in base.instance.required}
    fixed = len(ends) == 2 * len(places) or all(
        (v, u) in dearer or (u, v) in required for u, v in pairwise(base.ranking)
    )
    return SetVerdict(
        verdict,
        dict(zip(map(str, result.ranking), places, strict=True)),
        False if tied else True if fixed and result.optimal else None,
        lead_from(result, least, most) if asked.get("lead") else None,
        seats.confirmed() if seats else left_open(result, count) if count else None,
        frozenset(name for name, value in asked.items() if value),
    )
