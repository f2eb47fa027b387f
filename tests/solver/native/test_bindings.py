"""A mistake at the compiled boundary is an exception, and never a stray read or write."""

import copy
import inspect
import re
from array import array

import numpy as np
import pytest

from certsolve.solver.native import bindings, build, signatures

TAKE_A_NODE = ("choose_branch", "record_leaf", "split_leaf")
TAKE_AN_ORDER = ("improve_order", "pack_greedily", "route_packing", "set_incumbent", "approach_order")
WRITTEN = {
    ("approach_order", "order"),
    ("peel_order", "order"),
    ("improve_order", "order"),
    ("solve_relaxation", "primal"),
}
WRAPPERS = dict(inspect.getmembers(bindings, inspect.isfunction))


def arguments_for(name):
    """Good ones, on the triangle 0→1→2→0 with the weights 3, 2 and 1."""
    ends = {"tails": array("i", [0, 1, 2]), "heads": array("i", [1, 2, 0])}
    graph = bindings.open_kernels(3, 3, **ends, weights=array("q", [3, 2, 1]), seed=0)
    bindings.set_incumbent(graph, array("i", [0, 1, 2]))
    weights = {"open_kernels": array("q", [3, 2, 1]), "split_margins": array("q", [3, 2, 1, 0])}
    weights |= {"approach_order": array("q", [3, 2, 1]), "fit_strengths": array("d", [3, 2, 1, 1])}
    known = {
        **ends,
        "n": 3,
        "m": 3,
        "seed": 0,
        "first_weak": None,
        "budget": 10**5,
        "search_budget": 10**5,
        "keep_settled": False,
        "modulus": 0,
        "level": array("i", [0, 1, 1]),
        "diversify": False,
        "graph": graph,
        "expired": lambda: False,
        "weights": weights.get(name, array("d", [3, 2, 1])),
        "rank": array("q", [3, 2, 1, 0]),
        "order": array("i", [0, 1, 2]),
        "primal": array("d", [0, 0, 1]),
        "status": array("B", [bindings.CAPACITATED] * 3 + [bindings.ABSENT] * 3),
        "request": bindings.Request(cutoff=0.999, effort=name == "solve_relaxation", penalty=1),
        "start": array("i", [0, 3]),
        "arcs": array("i", [0, 1, 2]),
        "dual": array("d", [1]),
        "fixed": array("i", [0, 0]),
        "upper": 2,
        "target": 1,
        "vertices": array("i", [0, 1, 2, 1, 2, 0]),
    }
    if name == "add_up_ballots":
        known |= {
            "start": array("i", [0, 3, 5]),
            "orders": array("i", [0, 1, ~2, 2, 0]),
            "weights": array("d", [3, 1]),
        }
        known |= {"unranked_last": False, "pairs": array("q", [1, 2, 6])}
    if "record" in inspect.signature(WRAPPERS[name]).parameters:
        bindings.give_packing(graph, known["start"], known["arcs"], known["dual"])
        bindings.record_leaf(graph, lambda: False, array("i"), known["primal"], known["request"], 2)
        known["record"] = bindings.take_records(graph)
    return {key: known[key] for key in inspect.signature(WRAPPERS[name]).parameters}


def exported():
    return re.findall(r"EXPORTED Long (\w+)\(", (build.HOME / "src" / "library.cpp").read_text())


ARRAYS = [
    (name, key)
    for name in exported()
    if name in WRAPPERS
    for key, parameter in inspect.signature(WRAPPERS[name]).parameters.items()
    if re.match(r"U?(Int|Float)\d+s", parameter.annotation)
]
every_array = pytest.mark.parametrize(("name", "key"), ARRAYS)


def call_with(name, key, change):
    arguments = arguments_for(name)
    return WRAPPERS[name](**{**arguments, key: change(np.array(arguments[key]))})


def test_each_function_has_one_wrapper_and_nothing_else_calls_the_library():
    called = {
        name: re.findall(r'call(?:_watched)?\(\s*"(\w+)"', inspect.getsource(wrapper))
        for name, wrapper in WRAPPERS.items()
        if wrapper.__module__ == bindings.__name__
    }
    assert {name.lstrip("_"): calls for name, calls in called.items() if calls} == {
        name: [name] for name in exported()
    }
    users = [
        path.name
        for path in build.HOME.parents[1].rglob("*.py")
        if "native.loader" in path.read_text("utf-8")
    ]
    assert users == ["bindings.py"]


def test_the_declared_parameters_are_those_of_the_source():
    def letter(parameter):
        return "p" if "*" in parameter else {"Long": "i", "Expired": "f"}[parameter.split()[0]]

    found = re.findall(
        r"EXPORTED Long (\w+)\((.*?)\)", (build.HOME / "src" / "library.cpp").read_text(), re.S
    )
    letters = {name: "".join(map(letter, filter(None, given.split(",")))) for name, given in found}
    assert letters == signatures.PARAMETERS


def test_the_kernels_solve_the_triangle_through_their_wrappers():
    arguments = arguments_for("solve_relaxation")
    bindings.solve_relaxation(**arguments)
    start, arcs, dual = bindings.take_packing(arguments["graph"])
    assert (list(start), sorted(arcs), list(dual)) == ([0, 3], [0, 1, 2], pytest.approx([1]))
    assert (arguments["request"].dual_bound, arguments["request"].arcs) == (dual[0], 3)


@every_array
def test_a_numpy_array_does_what_a_plain_one_does(name, key):
    plain, from_numpy = WRAPPERS[name](**arguments_for(name)), call_with(name, key, lambda same: same)
    assert plain == from_numpy or vars(plain) | {"address": 0} == vars(from_numpy) | {"address": 0}


@every_array
@pytest.mark.parametrize("dtype", [np.int16, np.uint32, np.float32, ">i4", ">f8", object, bool])
def test_a_wrong_dtype_is_refused(name, key, dtype):
    with pytest.raises(TypeError, match=f"{key} must hold"):
        call_with(name, key, lambda good: good.astype(dtype))


@every_array
def test_integers_and_floats_of_one_size_are_told_apart(name, key):
    other = {"int32": np.float32, "int64": np.float64, "float64": np.int64, "uint8": np.int8}
    with pytest.raises(TypeError, match=f"{key} must hold"):
        call_with(name, key, lambda good: good.astype(other[good.dtype.name]))


@every_array
def test_a_list_and_a_matrix_are_refused(name, key):
    with pytest.raises(TypeError):
        call_with(name, key, np.ndarray.tolist)
    with pytest.raises(ValueError, match=f"{key} must have the shape"):
        call_with(name, key, lambda good: good.reshape(-1, 1))


@pytest.mark.parametrize(
    ("name", "key"), [pair for pair in ARRAYS if pair[1] not in ("fixed", "vertices", "pairs")]
)
@pytest.mark.parametrize(
    "change", [lambda good: good[:-1], lambda good: np.tile(good, 2)], ids=["short", "long"]
)
def test_a_wrong_length_is_refused(name, key, change):
    with pytest.raises(ValueError, match=r"shape|out of range|no graph"):
        call_with(name, key, change)


@pytest.mark.parametrize(("name", "key"), [pair for pair in ARRAYS if pair[1] != "dual"])
def test_a_strided_array_is_refused(name, key):
    with pytest.raises(ValueError, match=f"{key} must be contiguous"):
        call_with(name, key, lambda good: good.repeat(2)[::2])


def test_a_misaligned_array_is_refused():
    with pytest.raises(ValueError, match="order must be aligned"):
        call_with(
            "set_incumbent", "order", lambda good: memoryview(bytearray(b"\0" + bytes(good)))[1:].cast("i")
        )


@every_array
def test_a_read_only_array_is_refused_only_where_it_would_be_written(name, key):
    def frozen(good):
        good.flags.writeable = False
        return good

    if (name, key) in WRITTEN:
        with pytest.raises(ValueError, match=f"{key} must be writable"):
            call_with(name, key, frozen)
    else:
        assert type(call_with(name, key, frozen)) is type(call_with(name, key, lambda same: same))


@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        *((name, "order", bad) for name in TAKE_AN_ORDER for bad in ([0, 1, 3], [0, 1, -1], [0, 1, 1])),
        *((name, key, [1, 2, 3]) for name in ("open_kernels", "split_margins") for key in ("tails", "heads")),
        ("solve_relaxation", "status", [bindings.CAPACITATED] * 6),
        *((name, "heads", [1, 2, 3]) for name in ("fit_strengths", "approach_order")),
        ("approach_order", "level", [0, 1, 3]),
        ("fit_strengths", "weights", [3, 2, np.nan, 1]),
        ("open_kernels", "heads", [0, 2, 0]),
        ("open_kernels", "weights", [3, 2, 0]),
        ("peel_order", "primal", [0, 0, np.nan]),
        ("give_packing", "start", [0, 4]),
        ("give_packing", "start", [-1, 3]),
        ("give_packing", "arcs", [0, 1, 6]),
        ("give_packing", "dual", [np.nan]),
        *((name, "fixed", [bad]) for name in TAKE_A_NODE for bad in (6, -1)),
        ("record_leaf", "primal", [0, 0, np.nan]),
        ("write_leaf", "vertices", [0, 1]),
    ],
)
def test_a_value_out_of_range_is_refused(name, key, values):
    with pytest.raises(ValueError, match="out of range"):
        call_with(name, key, lambda good: np.array(values, good.dtype))


@pytest.mark.parametrize("name", ["split_leaf", "primal_of_leaf", "write_leaf"])
def test_a_damaged_record_is_refused_or_read_within_its_bounds(name):
    arguments, refused = arguments_for(name), 0
    good = arguments["record"]
    changed = [
        good[:at] + bytes([byte]) + good[at + 1 :] for at in range(len(good)) for byte in (0, 127, 255)
    ]
    for record in [*(good[:end] for end in range(len(good))), *changed]:
        try:
            WRAPPERS[name](**{**arguments, "record": record})
        except ValueError:
            refused += 1
    assert refused > len(good)


def test_cycles_must_start_in_order():
    graph = arguments_for("give_packing")["graph"]
    with pytest.raises(ValueError, match="out of range"):
        bindings.give_packing(graph, array("i", [0, 9, 3]), array("i", [0, 1, 2]), array("d", [1, 1]))


@pytest.mark.parametrize("name", ["open_kernels", "split_margins"])
@pytest.mark.parametrize("n", [-1, 2**32 + 3])
def test_a_size_that_no_index_holds_is_refused(name, n):
    with pytest.raises(ValueError, match="no graph"):
        WRAPPERS[name](**{**arguments_for(name), "n": n})


def test_an_array_cannot_be_resized_under_a_kernel():
    arguments = arguments_for("improve_order")
    arguments.update(budget=10**9, expired=lambda: arguments["order"].extend(range(1000)))
    with pytest.raises(BufferError):
        bindings.improve_order(**arguments)


def test_a_handle_cannot_be_copied():
    with pytest.raises(TypeError, match="handle"):
        copy.copy(arguments_for("work_done")["graph"])
