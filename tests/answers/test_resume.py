import json
import signal

import pytest

import certsolve
import certsolve_check
from certsolve.solver import params
from certsolve.solver.general.branching.tree import Tree
from support import LADDER, TWO_LADDERS, hard_tournament, write_arcs

PALEY = [(u, (u + square) % 11, 1) for u in range(11) for square in (1, 3, 4, 5, 9)]
SUBDIVIDED = [arc for u, v, _ in PALEY for arc in ((u, f"{u}-{v}", 1), (f"{u}-{v}", v, 1))]


@pytest.fixture
def solve(monkeypatch):
    """Solve, stopping after so many steps of the tree. Gives the result and the number of steps."""

    def run(arcs, steps=None, **options):
        grown, grow = [], Tree.grow

        def counted(tree):
            grow(tree)
            grown.append(tree)
            if len(grown) == steps:
                signal.raise_signal(signal.SIGINT)

        with monkeypatch.context() as patch:
            patch.setattr(Tree, "grow", counted)
            return certsolve.solve(arcs, **options), len(grown)

    return run


def closed_cases(result):
    certificate = json.loads(result.certificate.model_dump_json())
    need = certificate["upper_bound"] - sum(certificate["packing"]["multiplicities"])
    leaves = [step for part in certificate["remainder"] for step in part["steps"] if "cycles" in step]
    return [leaf for leaf in leaves if sum(leaf["multiplicities"]) > (need - 1) * leaf["denominator"]]


@pytest.mark.parametrize("arcs", [hard_tournament(), PALEY, SUBDIVIDED], ids=["dense", "unit", "reduced"])
def test_closed_cases_and_the_ranking_are_kept(solve, arcs):
    whole, steps = solve(arcs)
    part, _ = solve(arcs, steps * 3 // 4)
    assert not part.optimal and part.upper_bound == whole.upper_bound and closed_cases(part)
    rest, more = solve(arcs, resume=part)
    assert (rest.optimal, rest.ranking) == (True, part.ranking)
    assert more < steps
    sizes = [[sum(leaf["multiplicities"]) for leaf in closed_cases(result)] for result in (part, rest)]
    assert set(sizes[0]) <= set(sizes[1])


def test_resuming_never_loses_ground(solve):
    part, _ = solve(hard_tournament(), 20)
    for steps, limit in ((None, 0), (1, 60)):
        again, _ = solve(hard_tournament(), steps, resume=part.certificate, time_limit=limit)
        assert part.lower_bound <= again.lower_bound <= again.upper_bound <= part.upper_bound


def test_a_proven_certificate_needs_no_search(solve):
    whole, _ = solve(PALEY)
    again, steps = solve(PALEY, resume=whole)
    assert (again.optimal, again.ranking, steps) == (True, whole.ranking, 0)


def test_a_plain_packing_is_not_resumed_from_cases():
    result = certsolve.solve(TWO_LADDERS, resume=certsolve.solve(TWO_LADDERS), proof="packing")
    assert (result.certificate.kind, result.lower_bound) == ("packing", 2)


def test_another_tools_numbering_and_scale_are_taken():
    certificate = {
        "format": "certsolve-certificate",
        "version": 1,
        "instance": {"vertices": ["c", "b", "a"], "arcs": [[2, 1, 30], [1, 0, 20], [0, 2, 10]], "scale": 10},
        "ranking": [0, 2, 1],
        "feedback_arcs": [[1, 0]],
        "upper_bound": 20,
        "lower_bound": 10,
        "packing": {"cycles": [[2, 1, 0]], "multiplicities": [10]},
    }
    result = certsolve.solve([("a", "b", 3), ("b", "c", 2), ("c", "a", 1)], resume=certificate)
    assert (result.ranking, result.lower_bound) == (["a", "b", "c"], 1)


def test_the_command_resumes_in_place_and_refuses_what_does_not_fit(cli, file, tmp_path):
    given, cert = write_arcs(tmp_path / "t.csv", PALEY), tmp_path / "c.json"
    assert cli("solve", given, "-o", cert, "--time-limit", 0).code == 3
    other = write_arcs(tmp_path / "other.csv", [(*arc, 1) for arc in LADDER])
    for call, cause in [
        ([other, "--resume", cert], "about other results"),
        ([given, "--resume", cert, "--require", "1>2"], "other required pairs"),
        ([given, "--resume", file("{}")], "rejected"),
        ([given, "--resume", tmp_path / "none"], "cannot read it"),
        ([given, "--resume", cert, "--html", cert], "would be overwritten"),
    ]:
        ran = cli("solve", *call)
        assert (ran.code, cause in ran.err) == (2, True)
    assert (cli("solve", given, "--resume", cert, "-o", cert).code, cli("check", cert).code) == (0, 0)


@pytest.mark.parametrize(("limit", "words"), [(1, "warning"), (1000, "note")])
def test_a_long_check_is_announced_before_it_begins(cli, tmp_path, monkeypatch, limit, words):
    given, cert = write_arcs(tmp_path / "t.csv", PALEY), tmp_path / "c.json"
    assert cli("solve", given, "-o", cert).code == 0
    assert cli("solve", given, "--resume", cert).err == ""
    monkeypatch.setattr(params, "CERTIFICATE_BYTES_PER_SECOND", cert.stat().st_size / 8)
    monkeypatch.setattr(certsolve_check, "check", lambda _: signal.raise_signal(signal.SIGTERM))
    ran = cli("solve", given, "--resume", cert, "--time-limit", limit)
    assert (ran.code, ran.err.startswith(f"certsolve: {words}"), "needs about 16 s" in ran.err) == (
        130,
        True,
        True,
    )
