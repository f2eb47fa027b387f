"""How safe is first place? Each challenger is required above everyone, and the rest is solved again.

Most are ruled out with no search. A challenger's losses are all upsets once it is first, and the cycles of the
optimum's proof that do not pass through it still hold.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from certsolve.answers.findings import Lead
from certsolve.answers.resume import Resumed
from certsolve.answers.search import Task, run
from certsolve.answers.side_solves import Keep, while_solvable
from certsolve.answers.solved import Solved
from certsolve.model import certificate as model
from certsolve.model.stored import outline, tally_of
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Packing
from certsolve.util.digraph import linked_groups
from certsolve.util.orders import places
from certsolve.util.text import in_units


def challengers(certificate: model.Certificate) -> list[int]:
    """The vertices that wins link to the leader, and that no required pair keeps from first place."""
    given, ranking = certificate.instance, certificate.ranking
    group = linked_groups(len(ranking), ((u, v) for u, v, w in given.arcs if w))
    barred = {v for _, v in given.required}
    return [v for v in ranking[1:] if group[v] == group[ranking[0]] and v not in barred]


def lead_from(result: Solved, least: dict[int, int], most: dict[int, int]) -> Lead:
    """From bounds on the cost of a ranking with each challenger first."""
    labels, scale, certificate = result.instance.labels, result.instance.scale, outline(result)
    leader = labels[certificate.ranking[0]] if certificate.ranking else None
    level = [v for v in most if least[v] <= certificate.upper_bound]
    proven = {v for v in level if most[v] == certificate.lower_bound}
    first = [v for v in certificate.ranking[:1] if result.optimal] + [v for v in level if v in proven]
    names = tuple(labels[v] for v in first), tuple(labels[v] for v in level if v not in proven)
    if not most:
        return Lead(leader, None, None, None, *names)
    challenger = min(most, key=most.__getitem__)
    at_least = max(0, min(least.values()) - certificate.upper_bound)
    at_most = most[challenger] - certificate.lower_bound
    return Lead(leader, labels[challenger], in_units(at_least, scale), in_units(at_most, scale), *names)


def moved_to_the_top(certificate: model.Certificate) -> dict[int, int]:
    """For each challenger, what the ranking costs if it alone moves."""
    place, cost = places(certificate.ranking), [certificate.upper_bound] * len(certificate.ranking)
    for u, v, w in certificate.instance.arcs:
        if place[u] < place[v]:
            cost[v] += w
        elif u != v:
            cost[u] -= w
    return {v: cost[v] for v in challengers(certificate)}


def _through(packing: model.Packing) -> Counter[int]:
    load = Counter[int]()
    for cycle, times in zip(packing.cycles, packing.multiplicities, strict=True):
        for v in cycle:
            load[v] += times
    return load


def _without_search(result: Solved, vertices: Sequence[int], clock: Clock) -> dict[int, int]:
    """For each vertex, what the optimum's proof says of the rankings that have it first."""
    certificate, lost = outline(result), result.instance.totals[1]
    given_up = _through(certificate.packing)
    for part in certificate.remainder:
        proves = tally_of(part).proves
        left: dict[int, int] = {}
        for leaf in (step for step in part.steps if isinstance(step, model.Leaf)):
            size = sum(leaf.multiplicities)
            if clock.expired():
                left = dict.fromkeys(part.vertices, 0)
                break
            for v, load in _through(leaf).items():
                left[v] = min(left.get(v, proves), -((load - size) // leaf.denominator))
        given_up.update({v: proves - rest for v, rest in left.items()})
    return {v: certificate.lower_bound + max(0, lost[v] - given_up[v]) for v in vertices}


def find_lead(result: Solved, clock: Clock, keep: Keep | None = None) -> Lead:
    """With `keep`, every lower bound comes from a result that it is given."""
    certificate, optimum = outline(result), outline(result).upper_bound
    most = moved_to_the_top(certificate)
    known = _without_search(result, list(most), clock)
    least = dict.fromkeys(most, certificate.lower_bound) if keep else dict(known)
    best = min(most.values(), default=optimum)
    kept = set[int]()
    for patient in (False, True) if result.optimal else ():
        waiting = sorted(most, key=lambda v: (most[v] > best, known[v], most[v]))
        for v in while_solvable(waiting, result.instance, clock):
            enough = max(best, optimum + 1)  # where first place is shared, to find all who share it
            if least[v] >= enough or most[v] == optimum:
                continue
            required = {
                *map(tuple, certificate.instance.required),
                *((v, u) for u in certificate.ranking if u != v),
            }
            start = Resumed([v, *(u for u in certificate.ranking if u != v)], Packing(), [])
            task = Task(result.instance, sorted((a, b) for a, b in required), proof="quick", resumed=start)
            task = task._replace(enough=None if patient else enough)
            found = run(task, clock if patient else clock.share(params.SIDE_SOLVE_TIME))
            lower, upper = outline(found).lower_bound, outline(found).upper_bound
            if keep:
                if v in kept and (lower < least[v] or upper > most[v]):
                    continue
                keep(f"first-{v}", found)
                kept.add(v)
            least[v], most[v] = max(least[v], lower), min(most[v], upper)
            best = min(best, upper)
    return lead_from(result, least, most)
