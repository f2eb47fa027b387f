"""Real files against their known figures."""

from collections import Counter

import pytest

import certsolve
from support import corpus_rows, read_row

PROVEN = (
    *("chess/", "dominance/", "football/", "llm/", "league/epl-", "sparse/s1423.d", "sparse/s9234.d"),
    *(f"lolib/{name}" for name in ("usa79", "econ77", "r100a2", "atp66", "p40-01", "p44-01")),
    *("ballots/00043-00000196.soc", "ballots/00015-00000001.soc"),
)


@pytest.mark.parametrize("row", corpus_rows())
def test_a_file_is_read_to_its_figures_and_no_bound_contradicts_its_optimum(row):
    instance, wins = read_row(row), Counter()
    for u, _, w in instance.arcs:
        wins[instance.vertices[u]] += w
    assert (len(instance.vertices), instance.total_weight) == (int(row["vertices"]), int(row["total_weight"]))
    assert max(wins.values()) == wins[row["held_by"]] == int(row["most_wins"]) * instance.scale

    must_prove = row["file"].startswith(PROVEN)
    result = certsolve.solve(instance, time_limit=600 if must_prove else 0.7)
    assert result.optimal or not must_prove
    if row["optimum"]:
        assert result.lower_bound <= int(row["optimum"])
    if row["basis"] in ("proved", "floating point"):
        assert result.upper_bound >= int(row["optimum"])
    if row["plain_packing_known"] and row["file"].startswith(("dominance/", "football/")):
        assert result.certificate.kind == "packing"
