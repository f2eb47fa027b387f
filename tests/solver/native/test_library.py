import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.solver.core.clock import Clock, Until
from certsolve.solver.core.margins import split_margins
from certsolve.solver.general.incumbent import Incumbent
from support import digraphs, hard_tournament


@given(digraphs(most=8, weights=st.sampled_from([0, 1, 2, 10**30, 10**30 + 1])))
def test_margins_equal_those_of_networkx(arcs):
    import networkx

    instance = certsolve.read(arcs, format="pairs") if arcs else certsolve.read([])
    weight = {(u, v): w for u, v, w in instance.arcs}
    net = {(u, v): w - weight.get((v, u), 0) for (u, v), w in weight.items() if w > weight.get((v, u), 0)}
    graph = networkx.DiGraph(list(net))
    graph.add_nodes_from(range(len(instance.vertices)))
    packed, components, order, starts = split_margins(len(instance.vertices), instance.arcs, [])
    assert packed.proves == sum(min(w, weight.get((v, u), 0)) for (u, v), w in weight.items() if u <= v)
    strong = sorted(map(sorted, networkx.strongly_connected_components(graph)))
    assert sorted(c.members for c in components) == [members for members in strong if len(members) > 1]
    assert sorted(order) == list(range(len(instance.vertices)))
    place = {v: i for i, v in enumerate(order)}
    for component, start in zip(components, starts, strict=True):
        assert sorted(order[start : start + component.size]) == component.members
        place.update(dict.fromkeys(component.members, start))
    assert all(place[u] <= place[v] for u, v in net)
    inside = {(c.members[u], c.members[v]): w for c in components for u, v, w in c.arcs}
    assert inside == {(u, v): w for (u, v), w in net.items() if place[u] == place[v]}


def test_an_exception_from_the_clock_stops_a_kernel_and_reaches_the_caller(capsys):
    def second_ctrl_c():
        raise KeyboardInterrupt

    instance = certsolve.read(hard_tournament())
    component = split_margins(34, instance.arcs, []).components[0]
    with pytest.raises(KeyboardInterrupt):
        Incumbent(component, Until(Clock.without_limit(), second_ctrl_c)).search(10**15)
    assert capsys.readouterr().err == ""
