import itertools
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certsolve
from certsolve.solver.core.clock import Clock
from certsolve.solver.structured import search
from certsolve.solver.structured.circulation import Circulation
from certsolve.solver.structured.feedback import minimum_feedback
from certsolve.solver.structured.flow import FlowNetwork
from certsolve.solver.structured.generator import STYLES
from certsolve.solver.structured.network import Network, pack_triangles
from certsolve.solver.structured.recognition import structure_of
from certsolve.solver.structured.shapes import EXCEPTIONS, Exceptional
from certsolve.solver.structured.tournament import Tournament
from support import (
    LADDER,
    TRIANGLE,
    cost_of,
    cp_sat_packing,
    cp_sat_ranking,
    environment,
    least_cost,
    random_tournament,
)

seeds = st.integers(0, 10**6)


def solve(arcs, **options):
    result = certsolve.solve(arcs, engine="structured", **options)
    assert (result.optimal, result.certificate.kind) == (True, "packing")
    assert {component.engine for component in result.components} <= {"structured"}
    return result


def network_of(arcs):
    """The network of a generated tournament, numbered from 0, and what its triangles pack."""
    size = max(max(arc[:2]) for arc in arcs)
    tournament = Tournament(size, [(u - 1, v - 1) for u, v, _ in arcs])
    chain = structure_of(tournament, tournament.everyone)
    if isinstance(chain, Exceptional):
        return None, 0
    weights = [{} for _ in range(size)]
    for u, v, w in arcs:
        weights[u - 1].update({v - 1: w} if w else {})
    triangles = sum(times for _, times in pack_triangles(chain, weights))
    return Network(chain, weights), triangles


@settings(max_examples=60)
@given(st.integers(3, 11), seeds, st.sampled_from(STYLES[:3]))
def test_both_optima_equal_cp_sat(size, seed, style):
    arcs = certsolve.generate(size, seed=seed, weights=style)
    result = solve(arcs)
    assert (result.upper_bound, result.lower_bound) == (cp_sat_ranking(arcs), cp_sat_packing(arcs))


@given(st.integers(3, 11), seeds, st.sampled_from(STYLES))
def test_the_dynamic_program_alone_equals_brute_force(size, seed, style):
    arcs = certsolve.generate(size, seed=seed, weights=style)
    network, triangles = network_of(arcs)
    if network:
        cost, order = minimum_feedback(network, Clock.without_limit())
        assert cost + triangles == cost_of([v + 1 for v in order], arcs) == least_cost(arcs)


@pytest.mark.parametrize("style", STYLES)
def test_generated_tournaments_get_a_plain_packing_with_no_gap(style):
    for seed in range(150):
        solve(certsolve.generate(3 + seed % 40, seed=seed, weights=style))


@pytest.mark.parametrize("name", EXCEPTIONS)
def test_the_two_exceptions_under_random_weights(name):
    rng = random.Random(0)
    for top in [1, 3, 100, 10**30] * 10:
        arcs = [(u, v, rng.randint(0, top)) for u, v in EXCEPTIONS[name]]
        assert solve(arcs).upper_bound == least_cost(arcs)


def test_contested_weights_overload_an_undivided_arc():
    overloaded = 0
    for seed in range(10):
        network, _ = network_of(certsolve.generate(30, seed=seed, weights="contested"))
        circulation = Circulation(network, Clock.without_limit())
        circulation.close_joins()
        overloaded += circulation.size > minimum_feedback(network, Clock.without_limit())[0]
    assert overloaded >= 5


def spoil_the_shares(monkeypatch):
    def all_to_one_side(circulation, network, arcs):
        for arc in arcs:
            circulation.share(arc, (network.weight(*arc), 0))

    monkeypatch.setattr(search, "relieve", all_to_one_side)


@pytest.mark.parametrize(
    ("route", "without"), [("paper_shares", "reconsider"), ("reconsider", "paper_shares")]
)
def test_each_route_behind_the_short_one_closes_the_gap_alone(monkeypatch, route, without):
    spoil_the_shares(monkeypatch)
    calls, real = [], getattr(search, route)
    monkeypatch.setattr(search, route, lambda *arguments: calls.append(1) or real(*arguments))
    monkeypatch.setattr(search, without, lambda *_: {})
    for seed in range(40):
        solve(certsolve.generate(9 + seed % 10, seed=seed, weights="contested"))
    assert len(calls) >= 5


def test_the_number_of_steps_does_not_grow_with_the_weights(monkeypatch):
    real, steps = FlowNetwork.move, []
    monkeypatch.setattr(FlowNetwork, "move", lambda *arguments: steps.append(1) or real(*arguments))
    arcs, rng, counts = certsolve.generate(40, seed=2, weights="contested"), random.Random(0), []
    for factor in (10**3, 10**30, 10**150):
        steps.clear()
        solve([(u, v, w * factor + rng.randrange(factor)) for u, v, w in arcs])
        counts.append(len(steps))
    assert max(counts) < 2 * min(counts)


def test_it_needs_no_numerical_library():
    code = (
        "import sys; sys.modules.update(highspy=None, numpy=None); import certsolve\n"
        "assert certsolve.solve(certsolve.generate(60, weights='contested'), engine='structured').optimal"
    )
    assert subprocess.run([sys.executable, "-c", code], env=environment()).returncode == 0


def test_auto_names_the_engine_of_each_component(cli, tmp_path):
    arcs = [*TRIANGLE, *((str(u), str(v), w) for u, v, w in random_tournament(12, 0))]
    assert {(c.size, c.engine) for c in certsolve.solve(arcs).components} == {
        (3, "structured"),
        (12, "general"),
    }
    assert certsolve.solve(TRIANGLE, require=["Cleo>Ada"]).components[0].engine == "general"
    assert certsolve.solve(TRIANGLE, engine="general").components[0].engine == "general"


def test_missing_pairs_are_filled_along_a_good_ranking():
    result = certsolve.solve([(v, (v + 1) % 9, 2 + v) for v in range(9)])
    assert (result.components[0].engine, result.upper_bound, len(result.certificate.instance.arcs)) == (
        "structured",
        2,
        9,
    )


@pytest.mark.parametrize(
    ("arcs", "require", "reason"),
    [
        (random_tournament(12, 0), [], "Möbius ladder .*→"),
        (LADDER, [], "level or never met"),
        (TRIANGLE, ["Cleo>Ada"], "no required pair"),
    ],
)
def test_structured_refuses_anything_else_with_the_reason(arcs, require, reason):
    with pytest.raises(certsolve.InputError, match=reason):
        certsolve.solve(arcs, engine="structured", require=require)


def test_every_moment_has_a_valid_certificate(monkeypatch):
    arcs = certsolve.generate(25, seed=1, weights="contested")
    optimum, bounds = solve(arcs).upper_bound, set()
    for looks in range(0, 900, 7):
        count = itertools.count()
        monkeypatch.setattr(
            Clock, "remaining", lambda _, count=count, looks=looks: float(next(count) < looks)
        )
        result = certsolve.solve(arcs, engine="structured")
        assert result.lower_bound <= optimum <= result.upper_bound
        bounds.add(result.lower_bound)
    assert len(bounds) > 3


def test_many_lone_cycles_get_a_plain_packing():
    arcs = [((k, i), (k, (i + 1) % k), 2 + (i * k) % 5) for k in range(3, 40) for i in range(k)]
    result = certsolve.solve(arcs)
    assert (result.lower_bound, result.upper_bound, result.certificate.kind) == (74, 74, "packing")
    assert {component.engine for component in result.components} == {"structured"}
