import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from support import (
    CORPUS,
    ROOT,
    TRIANGLE,
    assert_matches_schema,
    cost_of,
    digraphs,
    least_cost,
    names_in,
    needs_shared,
    random_tournament,
    write_arcs,
)

LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"


@given(digraphs(most=6), st.randoms(use_true_random=False))
def test_costs_and_moves_equal_brute_force(arcs, rng):
    published = rng.sample(names_in(arcs), len(names_in(arcs)))
    found, cost = certsolve.audit(arcs, published), cost_of(published, arcs)
    assert (found.published_cost, found.result.upper_bound) == (cost, least_cost(arcs))
    assert (found.optimal, found.certificate.audited.cost) == (cost == least_cost(arcs), cost)
    assert bool(found.movers) != found.optimal

    def gain(name, to):
        rest = [other for other in published if other != name]
        return cost - cost_of([*rest[: to - 1], name, *rest[to - 1 :]], arcs)

    assert all(move.gain == gain(move.name, move.to) for move in found.moves + found.movers)
    best = max((gain(name, to + 1) for name in published for to in range(len(published))), default=0)
    assert best == (found.moves[0].gain if found.moves else 0)


@given(digraphs(most=6), st.integers(0, 6))
def test_shared_places_are_broken_in_the_publishers_favour(arcs, cut):
    tiers = [names_in(arcs)[:cut], names_in(arcs)[cut:]]
    orders = itertools.product(*map(itertools.permutations, tiers))
    assert certsolve.audit(arcs, tiers).published_cost == min(cost_of(a + b, arcs) for a, b in orders)


def test_a_top_list_is_audited_on_its_own_names_and_can_be_replayed():
    found = certsolve.audit(TRIANGLE, ["Cleo", "Ada"])
    assert (found.optimal, found.published_cost, "2 of the 3 names" in found.notes[0]) == (True, 0, True)
    assert certsolve.check(found.certificate, against=TRIANGLE).against.derived == [
        "only the results among 2 of the 3 names"
    ]


def test_a_better_ranking_refutes_despite_a_gap_and_otherwise_it_is_undecided(cli, file, tmp_path):
    arcs = random_tournament(40, 1)
    found = certsolve.audit(arcs, list(range(40)), time_limit=0)
    assert (found.optimal, found.result.optimal) == (False, False)
    published = file("\n".join(map(str, found.result.ranking)))
    assert cli("audit", write_arcs(tmp_path / "t.csv", arcs), published, "--time-limit", 0).code == 3


@pytest.mark.parametrize(
    "content",
    [
        "Cleo\nDoe, Jo\nZoë\n",
        "1. CLEO\n2. Doe,Jo\n3. Zoe\n",
        "Name\nCleo\nDoe, Jo\nZoë\n".encode("utf-16"),
        'Final table\nPos,Coach,Team,Pts\n3,Al,Zoë,1\n1,Bo,Cleo,9\n2,Cy,"Doe, Jo",5\n',
        "model;elo\nZoë;-3,5\nCleo;12,25\nDoe, Jo;2\n",
        "team;points\nCleo;3\nDoe, Jo;3\nZoë;3\n",
        "Zoë;3\nCleo;1\nDoe, Jo;2\n",
        '["Cleo", "Doe, Jo", "Zoë"]',
        '{"Zoë": 3, "Cleo": 1, "Doe, Jo": 2}',
        json.dumps(
            {
                "table": [
                    {"rank": 2, "id": 9, "team": "Doe, Jo"},
                    {"rank": 1, "team": "Cleo"},
                    {"rank": 3, "team": "Zoë"},
                ]
            }
        ),
    ],
    ids=lambda content: ascii(content)[:30],
)
def test_one_published_ranking_in_many_forms(file, content):
    found = certsolve.audit([("Zoë", "Doe, Jo"), ("Doe, Jo", "Cleo")], file(content))
    assert (found.published, found.published_cost) == (["Cleo", "Doe, Jo", "Zoë"], 2)


def test_a_published_workbook_and_an_unknown_column(file, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in [["who", "zorp"], ["Ben", 5.5], ["Ada", 7], ["Cleo", 6]]:
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    with pytest.raises(certsolve.InputError, match="published_columns="):
        certsolve.audit(TRIANGLE, path)
    assert certsolve.audit(TRIANGLE, path, published_columns="score=zorp").published == ["Ada", "Cleo", "Ben"]


@pytest.mark.parametrize(
    ("arcs", "published", "message"),
    [
        (TRIANGLE, ["Ada", "Ada"], "twice"),
        (TRIANGLE, ["Ada", "Xerxes"], '"Xerxes"'),
        (TRIANGLE, [], "empty"),
        (TRIANGLE, {"Ada", "Ben"}, "no ranking"),
        ([("ab", "AB")], ["Ab"], '"Ab"'),
    ],
)
def test_names_that_do_not_fit_are_refused(arcs, published, message):
    with pytest.raises(certsolve.InputError, match=message):
        certsolve.audit(arcs, published)


def test_the_guess_is_an_aliases_file_that_works_either_way_round(cli, file):
    ran = cli("audit", LEAGUE, TABLE)
    assert (ran.code, ran.out, '"Ashford FC"' in ran.err) == (2, "alias,name\nAshford,Ashford FC\n", True)
    for settle in (
        ["--aliases", file(ran.out)],
        ["--aliases", file("Ashford FC,Ashford", "b")],
        ["--match-names"],
    ):
        again = cli("audit", LEAGUE, TABLE, *settle, "--json")
        assert (again.code, again.err, again.json["published_cost"], again.json["upper_bound"]) == (
            1,
            "",
            3,
            2,
        )
        assert_matches_schema(again.json, "audit-output")


def test_a_guessed_name_is_no_formula(cli, file):
    results, published = file("winner,loser\n=Alpha,Ben\n", "r"), file("=Alpha One\nBen\n", "p")
    aliases = cli("audit", results, published).out
    assert aliases.splitlines()[1] == "'=Alpha,'=Alpha One"
    assert cli("audit", results, published, "--aliases", file(aliases)).code == 0


@needs_shared
@pytest.mark.parametrize(
    ("results", "published", "figures"),
    [
        ("league/epl-2013-2014.csv", "epl-2013-2014-table.json", (77, 60)),
        ("league/epl-2009-2010.csv", "epl-2009-2010-table.json", (69, 56)),
        ("league/epl-2018-2019-footystats-matches.csv", "epl-2018-2019-footystats-table.csv", (78, 63)),
        ("llm/llmfao-crowd-comparisons.csv", "llmfao-crowd-bradley-terry.csv", (1587, 1438)),
    ],
)
def test_real_audits(results, published, figures):
    found = certsolve.audit(CORPUS / results, CORPUS / "published" / published, match_names=True)
    assert (found.published_cost, found.result.lower_bound) == figures
    assert len(found.guessed) == (11 if published.endswith(".json") else 0)


def test_against_replays_the_options_and_names_the_first_difference(cli, file, tmp_path):
    cert = tmp_path / "c.json"
    cli(
        "solve",
        LEAGUE,
        "-o",
        cert,
        "--weight",
        "margin",
        "--require",
        "Kalder>Brockley",
        "--aliases",
        file("Calder,Kalder", "a"),
    )
    header, *rows = LEAGUE.read_text().splitlines(keepends=True)
    ran = cli("check", cert, "--against", file(header + "".join(reversed(rows))))
    assert ran.code == 0
    assert all(words in ran.out for words in ("weight=margin", "Kalder > Brockley", "'Calder': 'Kalder'"))
    assert_matches_schema(cli("check", cert, "--against", LEAGUE, "--json").json, "check-output")
    ran = cli("check", cert, "--against", file(LEAGUE.read_text().replace("Brockley,2,0", "Brockley,3,0")))
    assert (
        ran.code,
        '"Ashford" over "Brockley" weighs 2 in the certificate, but 3 in the input' in ran.out,
    ) == (1, True)
    assert cli("check", cert, "--against", file(LEAGUE.read_text() + "x,New,Ashford,0,0\n")).code == 1
    assert cli("check", cert, "--against", "missing.csv").code == 2


@pytest.mark.parametrize(
    "metadata",
    [
        {"source": {"options": {"aliases": "a/path"}}},
        {"source": {"options": {"x": "y"}}},
        {"derived": 3},
        {"derived": [{"kind": "subset", "names": [[]]}]},
    ],
)
def test_against_does_not_trust_the_metadata(metadata):
    document = {**certsolve.solve(TRIANGLE).certificate.model_dump(), "metadata": metadata}
    with pytest.raises(certsolve.CertificateError):
        certsolve.check(document, against=TRIANGLE)
