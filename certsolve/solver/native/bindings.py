"""One typed wrapper for each function of src/library.cpp, under the same name.

A wrapper checks the dtype, shape and contiguity of the arrays that it is given, and allocates those that it
returns. The library then checks the indices in them. So a mistake is a TypeError or a ValueError.

Arcs are numbered in three runs: the m weighted ones, their m reverses, and the required pairs. A budget is in
steps of very roughly a nanosecond, which are the same on every machine.
"""

from __future__ import annotations

import ctypes
import weakref
from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from certsolve.solver.native.loader import FLOAT64, INT32, INT64, UINT8, call, call_watched, pointer

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

UInt8s: TypeAlias = "array[int] | NDArray[np.uint8]"
Int32s: TypeAlias = "array[int] | NDArray[np.int32]"
Int64s: TypeAlias = "array[int] | NDArray[np.int64]"
Float64s: TypeAlias = "array[float] | NDArray[np.float64]"

Expired: TypeAlias = Callable[[], bool]
"""Asked every few milliseconds. Once it says yes, the kernel returns what it has."""

ABSENT, CAPACITATED, UNCAPACITATED = range(3)
"""An arc's status in the relaxation, as `ArcStatus` in src/relaxation.hpp."""

_MOST_INDICES = 2**31 - 1
_JSON_BYTES_PER_BYTE = 12


class Handle:
    """A graph in the library's memory, which is freed with this object. Get one from `open_kernels`."""

    def __init__(self, address: int, n: int, m: int, arcs: int) -> None:
        self.address, self.n, self.m, self.arcs = address, n, m, arcs
        weakref.finalize(self, _close_kernels, address).atexit = False

    def __reduce__(self) -> str:
        raise TypeError("a handle cannot be copied or pickled, since the copy would not own its memory")


class FlatPacking(NamedTuple):
    """Cycle i is arcs[start[i]:start[i + 1]], and is taken dual[i] times."""

    start: Int32s
    arcs: Int32s
    dual: Float64s


class Request(ctypes.Structure):
    """What the relaxation is asked, and its answers, as in src/relaxation.hpp."""

    cutoff: float
    effort: float
    penalty: float
    dual_bound: float
    objective_estimate: float
    arcs: int

    _fields_ = (
        *(
            (name, ctypes.c_double)
            for name in ("cutoff", "effort", "penalty", "dual_bound", "objective_estimate")
        ),
        ("arcs", ctypes.c_int64),
    )


class SortedArcs(NamedTuple):
    """What `split_margins` finds."""

    components: int
    label: array[int]
    """Each vertex's component."""
    opposite: array[int]
    """For each arc, the one whose weight is taken off its own, or m for none."""
    listed: array[int]
    """Arcs in runs: those that are packed, and for each component its margins, required pairs and weightless arcs."""
    ends: array[int]
    """Where each run ends."""


def _zeros(length: int) -> array[int]:
    return array("i", [0]) * length


def _ends(n: int, m: int, required: int, tails: Int32s, heads: Int32s) -> tuple[object, ...]:
    """The first five arguments of the functions that take a graph."""
    if min(n, m, required) < 0 or max(3 * n + 3, 2 * m + required) > _MOST_INDICES:
        raise ValueError(f"the kernels take no graph of {n} vertices, {m} arcs and {required} required pairs")
    ends = pointer("tails", tails, INT32, m + required), pointer("heads", heads, INT32, m + required)
    return n, m, required, *ends


def _request(request: Request) -> object:
    if not isinstance(request, Request):
        raise TypeError("request must be a Request")
    return ctypes.byref(request)


def split_margins(n: int, m: int, tails: Int32s, heads: Int32s, rank: Int64s, weights: Int64s) -> SortedArcs:
    """The ends are those of m arcs and then of the required pairs.

    `rank` compares as the true weights do, and `weights` is about in proportion to them. Both end in an extra 0.
    """
    graph = _ends(n, m, len(tails) - m, tails, heads)
    sizes = pointer("rank", rank, INT64, m + 1), pointer("weights", weights, INT64, m + 1)
    found = _zeros(n), _zeros(len(tails)), _zeros(len(tails)), _zeros(3 * n + 1)
    outputs = [pointer("output", output, INT32, len(output), writable=True) for output in found]
    return SortedArcs(call("split_margins", *graph, *sizes, *outputs), *found)


def open_kernels(
    n: int, m: int, tails: Int32s, heads: Int32s, weights: Int64s, seed: int, first_weak: int | None = None
) -> Handle:
    """The ends are those of m arcs and then of the required pairs. There is no loop, and weights are positive.

    With `first_weak`, rankings may have ties.
    """
    graph = _ends(n, m, len(tails) - m, tails, heads)
    given = pointer("weights", weights, INT64, m), seed, -1 if first_weak is None else first_weak
    address = call("open_kernels", *graph, *given)
    return Handle(address, n, m, m + len(tails))


def _close_kernels(address: int) -> None:
    call("close_kernels", address)


def release_memory(graph: Handle) -> None:
    """Free what the kernels hold between calls. They set it up again if they need it."""
    call("release_memory", graph.address)


def work_done(graph: Handle) -> int:
    return call("work_done", graph.address)


def peel_order(graph: Handle, expired: Expired, order: Int32s, primal: Float64s | None) -> int:
    """Fill `order` with a ranking built from the weights, or rounded from `primal`. Returns its cost."""
    output = pointer("order", order, INT32, graph.n, writable=True)
    values = None if primal is None else pointer("primal", primal, FLOAT64, graph.m)
    return call_watched("peel_order", graph.address, expired, output, values)


def improve_order(graph: Handle, expired: Expired, order: Int32s, budget: int, diversify: bool) -> int:
    """Improve `order` in place, and return its cost."""
    both_ways = pointer("order", order, INT32, graph.n, writable=True)
    return call_watched("improve_order", graph.address, expired, both_ways, budget, diversify)


def give_packing(graph: Handle, start: Int32s, arcs: Int32s, dual: Float64s) -> None:
    """Set the packing that the functions below work on."""
    count, length = len(dual), len(arcs)
    cycles = count, pointer("start", start, INT32, count + 1), length, pointer("arcs", arcs, INT32, length)
    call("give_packing", graph.address, *cycles, pointer("dual", dual, FLOAT64, count))


def cycles_in_packing(graph: Handle) -> int:
    return call("cycles_in_packing", graph.address)


def arcs_in_packing(graph: Handle) -> int:
    return call("arcs_in_packing", graph.address)


def take_packing(graph: Handle) -> FlatPacking:
    count, length = cycles_in_packing(graph), arcs_in_packing(graph)
    start, arcs, dual = _zeros(count + 1), _zeros(length), array("d", [0]) * count
    call(
        "take_packing",
        graph.address,
        pointer("start", start, INT32, count + 1, writable=True),
        pointer("arcs", arcs, INT32, length, writable=True),
        pointer("dual", dual, FLOAT64, count, writable=True),
    )
    return FlatPacking(start, arcs, dual)


def pack_greedily(graph: Handle, expired: Expired, order: Int32s, budget: int) -> None:
    """Replace the packing by a plain one that closes the backward arcs of `order`."""
    call_watched("pack_greedily", graph.address, expired, pointer("order", order, INT32, graph.n), budget)


def route_packing(graph: Handle, expired: Expired, order: Int32s, budget: int) -> None:
    """Reroute the packing to a plain one as large as the cost of `order`, or failing that empty it."""
    call_watched("route_packing", graph.address, expired, pointer("order", order, INT32, graph.n), budget)


def set_incumbent(graph: Handle, order: Int32s) -> None:
    """Separation closes the backward arcs of this ranking."""
    call("set_incumbent", graph.address, pointer("order", order, INT32, graph.n))


def solve_relaxation(
    graph: Handle, expired: Expired, status: UInt8s, weights: Float64s, primal: Float64s, request: Request
) -> None:
    """Improve the packing and `primal`, and answer `request`."""
    node = pointer("status", status, UINT8, graph.arcs), pointer("weights", weights, FLOAT64, graph.m)
    both_ways = pointer("primal", primal, FLOAT64, graph.m, writable=True), _request(request)
    call_watched("solve_relaxation", graph.address, expired, *node, *both_ways)


def _fixings(fixed: Int32s) -> tuple[object, ...]:
    return len(fixed), pointer("fixed", fixed, INT32, len(fixed))


def _record(record: bytes) -> tuple[object, ...]:
    if type(record) is not bytes:
        raise TypeError("record must be bytes")
    return len(record), record


def choose_branch(
    graph: Handle, expired: Expired, fixed: Int32s, weights: Float64s, primal: Float64s, request: Request
) -> int:
    """The arc to branch on, at the node that has the handle's packing."""
    given = pointer("weights", weights, FLOAT64, graph.m), pointer("primal", primal, FLOAT64, graph.m)
    return call_watched("choose_branch", graph.address, expired, *_fixings(fixed), *given, _request(request))


def record_leaf(
    graph: Handle, expired: Expired, fixed: Int32s, primal: Float64s, request: Request, upper: int
) -> None:
    """Make the handle's packing exact, and leave the record of that leaf."""
    given = pointer("primal", primal, FLOAT64, graph.m), _request(request)
    call_watched("record_leaf", graph.address, expired, *_fixings(fixed), *given, upper)


def split_leaf(graph: Handle, expired: Expired, fixed: Int32s, record: bytes, upper: int) -> int:
    """Returns the arc, and leaves the records of the child that has it forward and of the other."""
    return call_watched("split_leaf", graph.address, expired, *_fixings(fixed), *_record(record), upper)


def bytes_in_records(graph: Handle) -> int:
    return call("bytes_in_records", graph.address)


def take_records(graph: Handle) -> bytes:
    out = bytearray(bytes_in_records(graph))
    call("take_records", graph.address, pointer("out", out, UINT8, len(out), writable=True))
    return bytes(out)


def primal_of_leaf(graph: Handle, record: bytes) -> array[float]:
    primal = array("d", [0]) * graph.m
    call(
        "primal_of_leaf",
        graph.address,
        *_record(record),
        pointer("out", primal, FLOAT64, graph.m, writable=True),
    )
    return primal


def write_leaf(record: bytes, target: int, vertices: Int32s) -> bytes:
    """As much of the leaf's packing as proves `target`, as JSON. `vertices` has the name of each arc's tail."""
    out = bytearray(_JSON_BYTES_PER_BYTE * len(record))
    given = *_record(record), target, len(vertices), pointer("vertices", vertices, INT32, len(vertices))
    size = call("write_leaf", *given, len(out), pointer("out", out, UINT8, len(out), writable=True))
    return bytes(memoryview(out)[:size])


def uses_avx2() -> bool:
    return bool(call("uses_avx2"))


def fit_strengths(n: int, tails: Int32s, heads: Int32s, weights: Float64s, budget: int) -> array[int]:
    """For each vertex, how many have a greater Bradley-Terry strength. `weights` ends in that of a virtual result."""
    graph, level = _ends(n, len(tails), 0, tails, heads), _zeros(n)
    given = pointer("weights", weights, FLOAT64, len(tails) + 1)
    call("fit_strengths", *graph, given, budget, pointer("level", level, INT32, n, writable=True))
    return level


def approach_order(
    n: int,
    m: int,
    tails: Int32s,
    heads: Int32s,
    weights: Int64s,
    modulus: int,
    level: Int32s,
    order: Int32s,
    budget: int,
    search_budget: int,
    keep_settled: bool,
) -> bool:
    """Bring `order` closer to that of `level` at no cost, in place. Returns whether no single move is left.

    The ends are those of m arcs and then of the required pairs. The weights are residues, unless `modulus` is 0.
    """
    graph = _ends(n, m, len(tails) - m, tails, heads)
    given = pointer("weights", weights, INT64, m), modulus, pointer("level", level, INT32, n)
    both_ways = pointer("order", order, INT32, n, writable=True)
    return bool(call("approach_order", *graph, *given, both_ways, budget, search_budget, keep_settled))


def add_up_ballots(
    n: int,
    expired: Expired,
    start: Int32s,
    orders: Int32s,
    weights: Float64s,
    unranked_last: bool,
    pairs: Int64s,
) -> array[float] | None:
    """What the ballots give each of the `pairs`, and then all others together. None if it was stopped.

    Ballot b is orders[start[b]:start[b + 1]]. The pairs are sorted, each as its winner times n plus its loser.
    """
    count, m, totals = len(start) - 1, len(pairs), array("d", [0]) * (len(pairs) + 1)
    if min(n, count) < 0 or max(n, m, len(orders)) >= _MOST_INDICES:
        raise ValueError(f"the kernels take no {count} ballots of {n} vertices and {m} pairs")
    ballots = count, pointer("start", start, INT32, count + 1)
    listed = len(orders), pointer("orders", orders, INT32, len(orders))
    terms = pointer("weights", weights, FLOAT64, count), unranked_last, m, pointer("pairs", pairs, INT64, m)
    out = pointer("totals", totals, FLOAT64, m + 1, writable=True)
    return totals if call_watched("add_up_ballots", n, expired, *ballots, *listed, *terms, out) else None
