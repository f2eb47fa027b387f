"""Rankings as lists of tied groups."""

import pytest

from support import named_arcs

ARCS = {("a", "b"): 1, ("a", "c"): 1, ("c", "a"): 1}


@pytest.mark.parametrize(
    "content",
    [
        "[{a}, {b, c}]\n[{c}, {a}]\n[]\n",
        "% made up\n[[a],[b,c]]\n[[c],\\\n[a]]\n[[]]\n",
        "r1 := [[a],[b,c]]\nr2 : [{c}, {a}]\n",
        "[{'a'}, {'b', 'c'}]\n[{'c'}, set(), {\"a\"}]\n",
        "[frozenset({'a'}), frozenset({'b', 'c'})]\n[frozenset({'c'}), frozenset({'a'})]\n",
        '[["a"], ["b", "c"]]\n[["c"], ["a"]]\n',
        "[a, {b, c}]\n[c, a]\n",
        "[[{a}, {b, c}], [{c}, {a}]]",
        '[\n [\n  ["a"],\n  ["b", "c"]\n ],\n [["c"], ["a"]]\n]\n',
    ],
)
def test_every_form_gives_one_election(read, content):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.warnings) == (ARCS, [])


def test_names(read):
    instance = read("""[{O'Neil}, {'a, [b]: c', "Zo\\u00eb \\ud83c\\udf33", 'it\\'s'}, {Al Oak}]""")
    assert set(instance.vertices) == {"O'Neil", "a, [b]: c", "Zoë 🌳", "it's", "Al Oak"}


def test_a_ranking_longer_than_the_head(read):
    assert read("[{0}, {" + ", ".join(map(str, range(1, 15_000))) + "}]\n").total_weight == 14_999


@pytest.mark.parametrize(
    "content",
    [
        '["a","b"]\n["b","c"]\n',
        '[["a","b"],["b","c"]]',
        '[["a","b"],\n["b","c"]]',
        '[{"winner":"a","loser":"b"},{"winner":"b","loser":"c"}]',
    ],
)
def test_json_arcs_stay_arcs(read, content):
    assert named_arcs(read(content)) == {("a", "b"): 1, ("b", "c"): 1}


def test_a_number_is_a_label_and_no_count(read):
    instance = read("7: [{a}, {b}]\n")
    assert (instance.total_weight, instance.reading.warning_codes) == (1, ["numbered-rankings"])


@pytest.mark.parametrize(
    "text", ["[{a}, {b}", "[{a}, {b]]", "[{a,, b}]", "[{a}, {{b}}]", "[{a}] x", "[{a}] [{b}]", "[{z}, {z}]"]
)
def test_a_bad_ranking_is_refused_or_skipped_whole(read, refusal, text):
    content = f"[{{a}}, {{b, c}}]\n{text}\n[{{c}}, {{a}}]\n"
    assert refusal(content).line == 2
    instance = read(content, skip_bad_rows=True)
    assert (named_arcs(instance), len(instance.vertices)) == (ARCS, 3)
