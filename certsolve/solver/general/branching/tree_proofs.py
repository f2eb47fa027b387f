"""A branch-and-bound tree as a proof, and a proof as a tree to carry on with."""

from __future__ import annotations

from certsolve.solver.core.component import Packing, Proof, Split
from certsolve.solver.general.branching.tree import Node, contradiction
from certsolve.solver.general.lp.exact import EMPTY, ExactPacking
from certsolve.solver.general.network import Fixings, Network


def _own(node: Node, overestimated: frozenset[Node]) -> int:
    """About what the node proves without its children."""
    estimate = node.bound.lower_bound if node.bound and node not in overestimated else 0
    return max(node.packing.proves if node.packing else 0, estimate)


def proof_of(
    root: Node, network: Network, upper: int, with_closed: bool, overestimated: frozenset[Node] = frozenset()
) -> Proof:
    """As little of the tree's top as proves the most, and if asked every closed node too."""
    proved: dict[Node, int] = {}
    below: dict[Node, int] = {}
    worth_keeping: set[Node] = set()
    for node in reversed(root.descendants()):
        if node.in_top or with_closed:
            below[node] = min((proved.get(child, 0) for child in node.children), default=0)
            proved[node] = max(_own(node, overestimated), below[node])
        if with_closed and (node.closed or not worth_keeping.isdisjoint(node.children)):
            worth_keeping.add(node)
    target, proof, stack = min(proved[root], upper), Proof(), [root]
    while stack:
        node = stack.pop()
        if (
            node.children
            and below[node] >= target
            and (_own(node, overestimated) < target or (node in worth_keeping and target < upper))
        ):
            arc = node.children[0].fixed[-1]
            proof.append(Split(network.members[network.tail[arc]], network.members[network.head[arc]]))
            stack += reversed(node.children)
            continue
        packings = [node.packing or EMPTY, node.bound.exact if node.bound else EMPTY]
        packing = max(packings, key=lambda packing: packing.proves)
        if packing.proves < target and node.children and below[node] > packing.proves:
            if node not in overestimated:
                return proof_of(root, network, upper, with_closed, overestimated | {node})
        need = upper if node in worth_keeping else target
        kept = packing if node.closed and packing.proves == need else packing.cut_to(need)
        proof.append(kept.as_step(network))
    return proof


def tree_of(proof: Proof, network: Network, upper: int) -> Node:
    """The proof names the component's own vertices. What does not fit its arcs and weights is left open."""
    arc_of = {
        pair: arc for arc, pair in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    }
    root = Node(())
    stack: list[Node | None] = [root]
    for step in proof:
        node = stack.pop()
        if isinstance(step, Packing):
            if node and not node.closed:
                node.packing = _fitting(step, arc_of, network, node.fixed)
                node.lower_bound, node.closed = node.packing.proves, node.packing.proves >= upper
            continue
        arc = arc_of.get(step, 2 * network.m)
        if not node or node.closed or arc >= 2 * network.m or {arc, network.reverse(arc)} & {*node.fixed}:
            stack += [None, None]
            continue
        node.children = Node((*node.fixed, arc)), Node((*node.fixed, network.reverse(arc)))
        for child in node.children:
            if cycle := contradiction(network, node.fixed, child.fixed[-1]):
                child.packing, child.closed = ExactPacking.of([cycle], [upper]), True
        stack += reversed(node.children)
    for node in root.descendants():
        node.in_top = True
    return root


def _fitting(
    step: Packing, arc_of: dict[tuple[int, int], int], network: Network, fixed: tuple[int, ...]
) -> ExactPacking:
    try:
        cycles = [
            [arc_of[pair] for pair in zip(cycle, cycle[1:] + cycle[:1], strict=True)] for cycle in step.cycles
        ]
    except KeyError:
        return EMPTY
    plain, fixings = ExactPacking.of(cycles, step.multiplicities), Fixings(network, fixed)
    packing = ExactPacking(plain.cycles, plain.multiplicities, step.denominator)
    load = packing.cycles.load(packing.multiplicities, len(network.tail)).astype(object)
    room = [w * packing.denominator for w in network.weights.tolist()] + [0] * (len(load) - network.m)
    return packing if (fixings.uncapacitated | (load <= room)).all() else EMPTY
