"""The fewest cuts, against brute force and as the caller's own objects."""

import itertools
import random
from fractions import Fraction

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.solver import params
from certsolve.solver.general import presolved_search
from support import SHARED, digraphs, hard_tournament, least_cost, names_in, needs_shared


def is_acyclic(pairs):
    return networkx.is_directed_acyclic_graph(networkx.DiGraph([pair[:2] for pair in pairs]))


def fewest_names(arcs, staying=()):
    free = [v for v in names_in(arcs) if v not in staying]
    sets = (gone for size in range(len(free) + 1) for gone in itertools.combinations(free, size))
    return next(
        (len(gone) for gone in sets if is_acyclic(a for a in arcs if {*gone}.isdisjoint(a[:2]))), None
    )


def assert_each_breaks_its_own_cycle(found, arcs):
    pairs = {(str(u), str(v)) for u, v, *_ in arcs}
    for one in found.breaks:
        cycle = set(itertools.pairwise([*one.cycle, one.cycle[0]]))
        touched = [
            o for o in found.breaks if ((o.source, o.target) in cycle if o.target else o.source in one.cycle)
        ]
        assert (cycle <= pairs, touched, len(cycle)) == (True, [one], len(one.cycle))


@given(digraphs(), st.data())
def test_the_fewest_arcs(arcs, data):
    pairs = sorted({arc[:2] for arc in arcs})
    keep = data.draw(st.lists(st.sampled_from(pairs), max_size=4)) if pairs else []
    if not is_acyclic(keep):
        with pytest.raises(certsolve.InputError, match="must be kept forms a cycle"):
            certsolve.cut(arcs, keep=keep)
        return
    found = certsolve.cut(arcs, keep=keep)
    assert (found.upper_bound, found.optimal) == (least_cost(arcs, keep), True)
    assert is_acyclic({*pairs} - {*found}) and {*found}.isdisjoint(keep)
    assert sum(w for u, v, w in arcs if (u, v) in found.cut) == found.upper_bound
    assert_each_breaks_its_own_cycle(found, arcs)
    assert certsolve.check(found.certificate, against=arcs).optimal


@given(digraphs(), st.lists(st.integers(0, 6), max_size=2))
def test_the_fewest_names(arcs, staying):
    if (least := fewest_names(arcs, staying)) is None:
        with pytest.raises(certsolve.InputError, match="must be kept forms a cycle"):
            certsolve.cut(arcs, vertices=True, keep=staying)
        return
    found = certsolve.cut(arcs, vertices=True, keep=staying)
    assert (len(found), found.lower_bound, {*found} & {*staying}) == (least, least, set())
    assert is_acyclic(arc for arc in arcs if {*found}.isdisjoint(arc[:2]))
    assert_each_breaks_its_own_cycle(found, arcs)
    assert certsolve.check(found.certificate, against=arcs).optimal


@pytest.mark.parametrize("seed", range(60))
def test_presolve_with_required_pairs_changes_no_optimum(seed, monkeypatch):
    rng = random.Random(seed)
    n = rng.choice([12, 30, 60])
    arcs = [
        (*rng.sample(range(n), 2), rng.choice([1, 1, 2, 5])) for _ in range(int(n * rng.uniform(1.5, 3.2)))
    ]
    order = rng.sample(range(n), n)
    keep = [arc[:2] for arc in arcs if order[arc[0]] < order[arc[1]] and rng.random() < 0.5]
    for terms in ({"keep": keep}, {"vertices": True}):
        found = []
        for presolving in (True, False):
            monkeypatch.setattr(presolved_search, "worth_presolving", lambda _, answer=presolving: answer)
            found.append(certsolve.cut(arcs, engine="general", **terms))
        assert found[0].upper_bound == found[0].lower_bound == found[1].upper_bound


def test_with_a_gap_every_cut_is_still_needed():
    found = certsolve.cut(arcs := hard_tournament(70), time_limit=0, max=10**9)
    assert (found.optimal, found.stopped, found.passed) == (False, "time limit", True)
    assert_each_breaks_its_own_cycle(found, arcs)


def test_with_no_time_for_cycles_the_cuts_still_break_all(monkeypatch):
    monkeypatch.setattr(params, "CYCLE_STEPS", 0)
    found = certsolve.cut(arcs := hard_tournament(70), time_limit=0)
    assert is_acyclic({arc[:2] for arc in arcs} - {*found}) and not all(one.cycle for one in found.breaks)
    assert "Cut " in found.to_html()


@given(digraphs(6, st.just(1)), digraphs(6, st.just(1)), st.booleans())
def test_a_baseline_is_compared_and_its_cuts_are_preferred(old, new, vertices):
    old, new = sorted({arc[:2] for arc in old}), sorted({arc[:2] for arc in [*old[1:], *new[:3]]})
    before = certsolve.cut(old, vertices=vertices)
    after = certsolve.cut(new, vertices=vertices, baseline=before)
    assert after.passed == (len(after) <= len(before)) == (not after.blame)
    assert {(int(one.source), int(one.target)) for one in after.blame}.isdisjoint(old)

    def breaks_all(gone):
        return is_acyclic(arc for arc in new if {*gone}.isdisjoint(arc if vertices else [arc]))

    optima = filter(breaks_all, itertools.combinations(names_in(new) if vertices else new, len(after)))
    assert len({*after} - {*before}) == min(len({*gone} - {*before}) for gone in optima)
    blamed = {(int(one.source), int(one.target)) for one in after.blame}
    assert len(certsolve.cut([arc for arc in new if arc not in blamed], vertices=vertices)) <= len(before)


def test_a_new_import_behind_a_folded_cut_is_to_blame():
    old = [("a.x", "b.x"), ("a.y", "b.x"), ("a.z", "b.x"), ("b.x", "a.x")]
    found = certsolve.cut([*old, ("b.y", "a.x")], fold=1, baseline=certsolve.cut(old, fold=1))
    assert (found.passed, [one[:3] for one in found.blame]) == (False, [("b", "a", 2)])
    assert found.cut == (("b.x", "a.x"), ("b.y", "a.x"))


def test_a_multigraph_gets_its_own_edges_with_their_keys():
    a, b, c = object(), (1, 2), "c"
    graph = networkx.MultiDiGraph([(a, b)] * 3 + [(b, a)] * 2 + [(c, c)])
    graph.add_edges_from([(b, c, "light", {"weight": 0.5}), (c, b, "heavy", {"weight": 4})])
    found = certsolve.cut(graph)
    assert ({*found}, found.upper_bound) == (
        {(b, a, 0), (b, a, 1), (c, c, 0), (b, c, "light")},
        Fraction(7, 2),
    )
    other = graph.copy()
    other.remove_nodes_from(certsolve.cut(graph, vertices=True))
    graph.remove_edges_from(found)
    assert ([*other], networkx.is_directed_acyclic_graph(graph)) == ([a], True)


@pytest.mark.parametrize("seed", range(8))
def test_igraph_gets_indices_and_agrees_on_the_count(seed):
    igraph = pytest.importorskip("igraph", reason="igraph is not installed")
    rng = random.Random(seed)
    graph = igraph.Graph(15, [(rng.randrange(15), rng.randrange(15)) for _ in range(45)], directed=True)
    if seed % 2:
        graph.vs["name"] = [f"m{v % 13}" for v in range(15)]
    edges, nodes, other = certsolve.cut(graph), certsolve.cut(graph, vertices=True), graph.copy()
    assert (len(edges), len(nodes)) == (
        len(graph.feedback_arc_set(method="ip")),
        len(graph.feedback_vertex_set()),
    )
    graph.delete_edges(edges)
    other.delete_vertices(nodes)
    assert graph.is_dag() and other.is_dag()


def test_other_python_objects():
    pandas = pytest.importorskip("pandas", reason="pandas is not installed")
    rows = [("a", "b", 10), ("a", "b", 20), ("b", "c", 1), ("c", "a", 2), ("b", "a", 3), ("a", "b", 30)]
    found = certsolve.cut(pandas.DataFrame(rows, columns=["importer", "imported", "line"]))
    assert (found.cut, found.upper_bound, found.breaks[0].where) == (
        (("a", "b"),),
        1,
        ["a:10", "a:20", "a:30"],
    )
    assert certsolve.cut([row[:2] for row in rows]).upper_bound == 1
    assert certsolve.cut({"a": {"b"}, "b": ["c", "a"], "c": ["a"]}).cut == (("a", "b"),)
    assert not certsolve.cut(networkx.DiGraph()) and not certsolve.cut(
        networkx.path_graph(3, networkx.DiGraph)
    )


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"fold": 0}, "fold= cannot be"),
        ({"max": -1}, "max= cannot be"),
        ({"keep": ["a"]}, "names no dependency"),
        ({"baseline": b"{}"}, "baseline is rejected"),
    ],
)
def test_a_bad_call_names_its_keyword(keywords, said):
    with pytest.raises(certsolve.InputError, match=said):
        certsolve.cut([("a", "b")], **keywords)


@needs_shared
@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("werkzeug", (9, 9, 9, 5)),
        ("sqlalchemy", (24, 25, 7, 13)),
        ("django", (89, 102, 119, 36)),
        ("sympy", (579, 624, 1402, 113)),
    ],
)
def test_real_packages(name, figures):
    path = SHARED / "graphs" / f"{name}.csv.gz"
    for terms, least in zip(
        ({}, {"keep_submodules": True}, {"fold": 2}, {"vertices": True}), figures, strict=True
    ):
        found = certsolve.cut(path, **terms)
        assert (found.lower_bound, found.upper_bound, found.warnings) == (least, least, ())
    assert certsolve.check(found.certificate, against=path, as_is=True).optimal


@needs_shared
@pytest.mark.parametrize(("name", "least"), [("e_007", 276), ("e_013", 547), ("e_021", 510)])
def test_instances_of_pace(name, least):
    found = certsolve.cut(SHARED / "graphs" / f"{name}.gz", vertices=True, time_limit=None)
    assert (found.lower_bound, len(found)) == (least, least)
