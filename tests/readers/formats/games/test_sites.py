"""The JSON of Lichess, Challonge, start.gg and openfootball."""

import json

import pytest

from certsolve.readers import read_groups
from certsolve.readers.formats.games.challonge import recognise
from certsolve.readers.options import Options
from certsolve.readers.raw.source import open_source
from support import named_arcs

OAK_WINS, PINE_WINS = {("Oak", "Pine"): 1}, {("Pine", "Oak"): 1}
CHAIN = {("Oak", "Pine"): 1, ("Pine", "Yew"): 1}
NAMES = {1: "Oak", 2: "Pine", 3: "Yew"}
FORFEIT = ["1 forfeit counted as a win"]


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def outcome(instance):
    """The arcs, "draw", or why the one game was skipped."""
    return named_arcs(instance) or (
        "draw" if instance.reading.drawn else next(iter(instance.reading.skipped))
    )


def lichess(first=1, second=2, status="resign", winner="white", **others):
    players = [
        {"user": {"name": NAMES[side]}, "rating": 1500 + side} if side in (1, 2, 3) else side
        for side in (first, second)
    ]
    game = {
        "id": f"g{first}{second}",
        "status": status,
        "players": dict(zip(("white", "black"), players, strict=True)),
    }
    return {**game, **({"winner": winner} if winner else {}), **others}


def challonge(first=1, second=2, **others):
    match = {"id": f"{first}{second}", "state": "complete", "player1_id": first, "player2_id": second}
    return {
        **match,
        "winner_id": first,
        "player1_name": NAMES.get(first),
        "player2_name": NAMES.get(second),
        **others,
    }


def slot(side, score=None, **entrant):
    known = {"id": side, "name": NAMES.get(side), **entrant} if side else None
    return {"entrant": known, "standing": {"stats": {"score": {"value": score}}}}


def startgg(first=1, second=2, **others):
    return {"id": f"{first}{second}", "winnerId": first, "slots": [slot(first), slot(second)], **others}


every_site = pytest.mark.parametrize("site", [lichess, challonge, startgg])


@every_site
@pytest.mark.parametrize(
    "written",
    [
        lines,
        json.dumps,
        lambda games: json.dumps(games, indent=1),
        lambda games: json.dumps([{"one": game} for game in games]),
        lambda games: json.dumps({"data": {"event": {"sets": {"nodes": games}}}}),
        lambda games: json.dumps({game["id"]: game for game in games}),
        lambda games: lines([{"page": page} for page in ([], games[:1], games[1:])]),
        lambda games: json.dumps([games[:1], games[1:]]),
    ],
)
def test_records_are_found_wherever_they_stand(read, site, written):
    instance = read(written([site(1, 2), site(2, 3)]))
    assert (named_arcs(instance), instance.reading.warnings) == (CHAIN, [])


@every_site
def test_one_record_alone(read, site):
    assert named_arcs(read(json.dumps(site()))) == OAK_WINS


@every_site
def test_records_filters_and_groups(read, file, site):
    old, new = (
        [site(3, 1, meta={"year": 2050})],
        [site(1, 2, meta={"year": 2051}), site(2, 3, meta={"year": 2051})],
    )
    content = json.dumps({"old": {"name": "A", "games": old}, "new": {"name": "B", "games": new}})
    for options in ({"records": "new.games"}, {"where": ["meta.year>2050"]}, {"where": ["new.name=B"]}):
        assert named_arcs(read(content, **options)) == CHAIN
    groups = read_groups(str(file(content)), "meta.year")
    assert {key: named_arcs(each) for key, each in groups.items()} == {
        "2050": {("Yew", "Oak"): 1},
        "2051": CHAIN,
    }


@every_site
def test_a_game_in_two_exports_counts_once(read, site):
    instance = read(lines([site(), site(), site(id="another")]))
    assert (named_arcs(instance), instance.reading.skipped) == (
        {("Oak", "Pine"): 2},
        {"a repeat of a game": 1},
    )
    assert named_arcs(read(lines([site(day=1), site(id="another", day=1)]), once_per="day")) == OAK_WINS


@every_site
def test_one_id_with_two_results_is_refused(refusal, site):
    assert "different results" in refusal(lines([site(), site(2, 1, id=site()["id"])])).cause


@every_site
@pytest.mark.parametrize("stranger", [{"white": "Yew", "black": "Oak"}, None, 7])
def test_a_stranger_among_the_records_is_refused_or_skipped(read, refusal, site, stranger):
    games = [site(1, 2), stranger, site(2, 3)]
    assert refusal(lines(games)).line == 2
    for content in (lines(games), json.dumps({"games": games})):
        instance = read(content, skip_bad_rows=True)
        assert (named_arcs(instance), instance.reading.skipped) == (CHAIN, {"unreadable": 1})


@every_site
def test_a_failed_request_among_the_pages_is_refused(refusal, site):
    assert refusal(lines([{"data": [site()]}, {"errors": [{"message": "slow down"}]}])).line == 2


def test_a_fault_in_a_document_has_its_line(refusal):
    content = (
        '{"games": [\n' + ",\n".join(map(json.dumps, [lichess(), lichess(), lichess(winner="red")])) + "]}"
    )
    assert refusal(content).line == 4


@pytest.mark.parametrize("name", ["lichess", "challonge", "startgg", "openfootball"])
def test_a_format_given_for_other_json_is_refused(refusal, name):
    assert "this is not" in refusal('[{"winner": "Oak", "loser": "Pine"}]', format=name).cause


@pytest.mark.parametrize(
    ("game", "expected"),
    [
        (lichess(winner="black"), PINE_WINS),
        *((lichess(status=status, winner=None), "draw") for status in ("draw", "stalemate", "outoftime")),
        (lichess(status="started", winner=None), "unfinished"),
        (lichess(status="aborted", winner=None), "aborted"),
        (lichess(status="noStart", winner=None), "aborted"),
        (lichess(1, {}), "with an unknown player"),
        (lichess(1, {"aiLevel": 3}), {("Oak", "lichess AI level 3"): 1}),
        (lichess({"userId": "Oak"}, {"name": "Pine"}, status=31, statusName="resign"), OAK_WINS),
    ],
)
def test_lichess(read, game, expected):
    assert outcome(read(lines([game]))) == expected


def test_lichess_no_show_and_missing_winner(read, refusal):
    assert read(lines([lichess(status="noStart")])).reading.notes == FORFEIT
    assert "no winner" in refusal(lines([lichess(status="mate", winner=None)])).cause


@pytest.mark.parametrize(
    ("match", "expected", "notes"),
    [
        (challonge(winner_id=2.0), PINE_WINS, []),
        (challonge(winner_id=2, scores_csv="3-0"), PINE_WINS, []),
        (challonge(winner_id=None, scores_csv="1-1"), "draw", []),
        (challonge(winner_id=None, state="open", scores_csv="1-0"), "not played", []),
        (challonge(1, None, winner_id=None, state="pending"), "not played", []),
        (challonge(player2_name="BYE"), "a bye", []),
        (challonge(forfeited=True), OAK_WINS, FORFEIT),
        (challonge(scores_csv="0--1"), OAK_WINS, FORFEIT),
        (challonge(winner_id=None, forfeited=True), "lost by both", []),
    ],
)
def test_challonge(read, match, expected, notes):
    instance = read(json.dumps([{"match": match}]))
    codes = ["nothing-compared"] if expected in ("not played", "a bye", "lost by both") else []
    assert (outcome(instance), instance.reading.notes, instance.reading.warning_codes) == (
        expected,
        notes,
        codes,
    )


def bare(first, second, **others):
    return {"match": challonge(first, second, player1_name=None, player2_name=None, **others)}


def tournament(matches, shift=0, name="Cup"):
    people = [{"id": key + shift, "name": name, "group_player_ids": [4 - key]} for key, name in NAMES.items()]
    people.append({"id": 99, "name": "Elm", "on_waiting_list": True})
    return {
        "tournament": {"name": name, "matches": matches, "participants": [{"participant": p} for p in people]}
    }


@pytest.mark.parametrize(
    "options", [{}, {"records": "tournament.matches"}, {"where": ["match.state=complete"]}]
)
def test_challonge_participants_give_the_names_also_in_a_group_stage(read, options):
    instance = read(json.dumps(tournament([bare(3, 2, group_id=8), bare(2, 3)])), **options)
    assert (named_arcs(instance), instance.vertices) == (CHAIN, ("Oak", "Pine", "Yew"))


def test_challonge_tournaments_are_joined_by_name(read, file):
    content = json.dumps([tournament([bare(1, 2)]), tournament([bare(12, 13)], 10, "Open")])
    assert named_arcs(read(content)) == CHAIN
    assert named_arcs(read_groups(str(file(content)), "tournament.name")["Cup"]) == OAK_WINS


def test_challonge_doubts_and_faults(read, refusal):
    assert not read(json.dumps([bare(1, 2), bare(2, 3)])).reading.warnings
    assert read(json.dumps([bare(7, 8, group_id=5), bare(2, 3)])).reading.warning_codes == ["ids-differ"]
    assert read(lines([challonge(winner_id=None, scores_csv="1-3")])).reading.warning_codes == [
        "tie-with-scores"
    ]
    assert '"7"' in refusal(json.dumps(tournament([bare(1, 7)]))).cause
    assert "neither" in refusal(lines([challonge(winner_id=3)])).cause


def test_challonge_in_its_other_spellings(read):
    points = [{"participant_id": 1}, {"participant_id": 2}]
    attributes = {"state": "complete", "winner_id": 2, "points_by_participant": points}
    second_version = {
        "data": [{"id": "5", "type": "match", "attributes": attributes}],
        "included": [
            {"id": str(k), "type": "participant", "attributes": {"name": v}} for k, v in NAMES.items()
        ],
    }
    sides = {f"player{key}": {"id": key, "display_name": NAMES[key]} for key in (1, 2)}
    page = {"matches_by_round": {"1": [{"state": "complete", "winner_id": 2, **sides}]}}
    for document in (second_version, page):
        assert named_arcs(read(json.dumps(document))) == PINE_WINS
    camel = [{"state": "complete", "player1Id": 1, "player2Id": 2, "winnerId": 2}]
    assert named_arcs(read(json.dumps(camel))) == {("2", "1"): 1}


@pytest.mark.parametrize(
    ("record", "expected", "notes"),
    [
        (startgg(winnerId=2.0), PINE_WINS, []),
        (startgg(winnerId=2), PINE_WINS, []),
        (startgg(displayScore="DQ"), OAK_WINS, FORFEIT),
        (startgg(slots=[slot(1, 0), slot(2, -1)]), OAK_WINS, FORFEIT),
        (startgg(winnerId=None, state=3, slots=[slot(1, -1), slot(2, -1)]), "lost by both", []),
        (startgg(winnerId=None, state=3, slots=[slot(1, 1), slot(2, 1)]), "draw", []),
        (startgg(winnerId=None, slots=[slot(1, 1), slot(2, 0)]), "not played", []),
        (startgg(1, None), "a bye", []),
        (startgg(1, None, winnerId=None), "not played", []),
        ({"state": 2, "slots": [slot(1, 1), slot(2, 0)]}, "not played", []),
        ({"slots": [slot(1), slot(2)]}, "not played", []),
        ({"slots": [slot(1, 1), slot(2, 3)]}, PINE_WINS, []),
        ({"slots": [{**slot(side), "standing": {"placement": 3 - side}} for side in (1, 2)]}, PINE_WINS, []),
        ({"slots": [slot(1), slot(2)], "displayScore": "Pine W - Oak L"}, PINE_WINS, []),
        ({"displayScore": "Oak 1 - Pine 3", "winnerId": 2}, PINE_WINS, []),
    ],
)
def test_startgg(read, record, expected, notes):
    instance = read(json.dumps({"data": {"event": {"sets": {"nodes": [record]}}}}))
    assert (outcome(instance), instance.reading.notes) == (expected, notes)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"slots": [{"entrant": {"name": name}} for name in ("Oak", "Pine")]}, "does not say who won"),
        ({"slots": [{"standing": slot(1, score)["standing"]} for score in (2, 0)]}, "does not name"),
        (startgg(slots=[slot(1), slot(2), slot(3)]), "more than two"),
        (startgg(winnerId=3), "neither"),
    ],
)
def test_startgg_faults(refusal, record, cause):
    assert cause in refusal(json.dumps([record])).cause


def test_startgg_before_graphql(read):
    sets = [
        {"entrant1Id": 1, "entrant2Id": 2, "winnerId": 2},
        {"entrant1Id": 3, "entrant2Id": None, "winnerId": 3},
    ]
    entrants = [{"id": key, "name": name} for key, name in NAMES.items()]
    instance = read(json.dumps({"entities": {"sets": sets, "entrants": entrants}}))
    assert (named_arcs(instance), instance.reading.skipped) == (PINE_WINS, {"a bye": 1})


def test_startgg_players_and_namesakes(read):
    def events(*lists):
        return lines({"data": {"event": {"sets": {"nodes": sets}}}} for sets in lists)

    def oak(entrant, name, **others):
        return startgg(entrant, 2, slots=[slot(entrant, name=name, **others), slot(2)])

    one = {"participants": [{"player": {"id": 70}}]}
    twice = {("Oak", "Pine"): 2}
    assert named_arcs(read(events([oak(7, "Club | Oak", **one)], [oak(8, "Oak", **one)]))) == twice
    assert named_arcs(read(events([oak(7, "Oak")], [oak(8, "Oak")]))) == twice
    together = read(events([oak(7, "Oak"), oak(8, "Oak")]))
    assert together.vertices == ("Oak (7)", "Oak (8)", "Pine")
    assert "namesakes" in together.reading.warning_codes


def test_startgg_pages_that_are_missing_are_told(read):
    pages = [
        {"data": {"event": {"id": 5, "sets": {"pageInfo": {"total": 2}, "nodes": [record]}}}}
        for record in (startgg(1, 2), startgg(2, 3))
    ]
    assert read(lines(pages)).reading.warning_codes == []
    assert read(lines(pages[:1])).reading.warning_codes == ["missing-pages"]


def football(first, second, *goals, **others):
    return {"team1": first, "team2": second, **({"score": {"ft": goals}} if goals else {}), **others}


def test_openfootball_placeholders_are_no_teams(read):
    matches = [
        football("Oak", "Pine", 3, 0, status="awarded"),
        football("Yew", "W73"),
        football("1A", "3C/D/E"),
    ]
    instance = read(json.dumps({"matches": matches}))
    assert (instance.vertices, instance.reading.notes) == (("Oak", "Pine", "Yew"), FORFEIT)


def test_openfootball_filters_and_groups(read, file):
    rounds = [{"name": "First", "matches": [football("Oak", "Pine", 1, 0)]}]
    rounds.append({"name": "Second", "matches": [football("Pine", "Yew", 2, 0, date="2051-02-01")]})
    content = json.dumps({"name": "League", "rounds": rounds})
    assert named_arcs(read(content, where=["round=First"])) == OAK_WINS
    assert named_arcs(read(content, records="rounds.0.matches")) == OAK_WINS
    assert named_arcs(read(content, where=["date>=2051"], weight="margin")) == {("Pine", "Yew"): 2}
    seasons = lines({"name": each["name"], "matches": each["matches"]} for each in rounds)
    assert named_arcs(read_groups(str(file(seasons)), "name")["First"]) == OAK_WINS


def test_matches_with_scores_under_other_keys_are_not_taken_for_fixtures(read):
    matches = [
        football("Oak", "Pine", team1_score=2, team2_score=0),
        football("Yew", "Pine", team1_score=0, team2_score=1),
    ]
    assert named_arcs(read(json.dumps({"matches": matches}))) == CHAIN


def test_a_table_with_a_few_of_challonges_keys_is_left_a_table(file):
    row = {"player1": "Oak", "player2": "Pine", "winner": "Pine", "winner_id": 2, "state": "complete"}
    with open_source(str(file(lines([row])))) as source:
        assert recognise(source, Options()) is None
