"""A folder of ordinary certificates that together prove ranges, uniqueness and the lead.

optimum.json is the instance's own. What each other file is about is found by comparing instances, so
neither its name nor its metadata has to be believed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from certsolve.api.findings import Lead, Range
from certsolve.api.lead import lead_from, moved_to_the_top
from certsolve.api.optima import place_from
from certsolve.api.result import Result
from certsolve.api.side_solves import not_with_ties
from certsolve.certificates import derived
from certsolve.certificates.check import Verdict, judge
from certsolve.certificates.derived import Step
from certsolve.errors import CertificateError, InputError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.stored import outline
from certsolve.solver.core.component import Pair
from certsolve.util.files import ensure_nameable, identity
from certsolve.util.keywords import public
from certsolve.util.text import printable

_OURS = re.compile(r"(optimum|(best|worst|first)-\d+|swap-\d+-\d+)\.json")


@dataclass(frozen=True)
class SetVerdict:
    """What a set of certificates proves. None stands for what it leaves open."""

    optimum: Verdict
    """Of the instance's own certificate."""
    ranges: dict[str, Range]
    unique: bool | None
    lead: Lead | None = None
    """None unless the set has something to say of it."""
    only_lead: bool = field(default=False, repr=False)

    @property
    def complete(self) -> bool:
        """Whether it settles each question that it has a certificate on."""
        ends = [end for pair in self.ranges.values() for end in pair]
        settled = self.only_lead or (self.unique is not None and (all(ends) or not any(ends)))
        return settled and not (self.lead and self.lead.open)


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


@public
def check_set(folder: str | os.PathLike[str]) -> SetVerdict:
    """Check the folder that `certsolve solve --save-set` wrote, and work out again what it proves.

    Raises:
        CertificateError: a certificate is rejected, or is about something else.
        InputError: there is no verdict, as when the folder has no optimum.json.
    """
    base = outline(verdict := judge(Path(folder, "optimum.json"), keep=False))
    if base.prices:
        raise not_with_ties("check-set")
    instance, n, optimum = derived.instance_of(base), len(base.ranking), base.upper_bound
    required = {(u, v) for u, v in base.instance.required}
    ends: dict[tuple[str, str], int] = {}
    dearer, tied, firsts, others = set[Pair](), False, 0, 0
    most = moved_to_the_top(base)
    least = dict.fromkeys(most, base.lower_bound)
    for path in sorted(set(Path(folder).glob("*.json")) - {Path(folder, "optimum.json")}):
        try:
            other = outline(judge(path, keep=False))
            step, extra, first = _role(other, base, instance)
        except CertificateError as error:
            raise CertificateError(f"{printable(path.name)}: {error}") from None
        others += bool(step or extra)  # and not one more certificate of the instance itself
        if step and other.lower_bound == other.upper_bound:
            ends[step["name"], step["end"]] = place_from(other.upper_bound, optimum, n, step["end"])
        elif not step:
            dearer |= extra if len(extra) == 1 and other.lower_bound > optimum else set()
            tied |= other.upper_bound == optimum and other.ranking != base.ranking
        if first is not None and first in most:
            least[first], most[first] = (
                max(least[first], other.lower_bound),
                min(most[first], other.upper_bound),
            )
            firsts += 1
    lead = (
        lead_from(Result(instance, base, (), 0, None), least, most)
        if firsts or not (most or others)
        else None
    )
    about_lead = lead, lead is not None and firsts == others
    names = [base.instance.vertices[v] for v in base.ranking]
    if base.lower_bound < optimum:
        return SetVerdict(verdict, dict.fromkeys(names, (None, None)), None)
    ranges = {name: (ends.get((name, "best")), ends.get((name, "worst"))) for name in names}
    tied |= any(end not in (place, None) for place, name in enumerate(names, 1) for end in ranges[name])
    fixed = len(ends) == 2 * n or all(
        (v, u) in dearer or (u, v) in required for u, v in pairwise(base.ranking)
    )
    return SetVerdict(verdict, ranges, False if tied else True if fixed else None, *about_lead)
