"""Dependency trees and lists, in the shapes that their tools write."""

import json

import pytest

from support import named_arcs

ARCS = dict.fromkeys([("oak", "pine"), ("oak", "yew"), ("pine", "yew")], 1)
NEEDS = {"oak": ["pine", "yew"], "pine": ["yew"], "yew": []}


def pip(name):
    return {"key": name, "package_name": name.title(), "installed_version": "1.0"}


def pip_tree(name):
    return {**pip(name), "dependencies": [*map(pip_tree, NEEDS[name])]}


def npm(name):
    return {"version": "1.0.0", "resolved": f"{name}.tgz", "dependencies": {n: npm(n) for n in NEEDS[name]}}


def maven(name):
    return {"groupId": "org.grove", "artifactId": name, "children": [*map(maven, NEEDS[name])]}


@pytest.mark.parametrize(
    "document",
    [
        [*map(pip_tree, NEEDS)],
        [{"package": pip(name), "dependencies": [*map(pip, NEEDS[name])]} for name in NEEDS],
        {"name": "oak", **npm("oak")},
        {"dependencies": {"oak": npm("oak")}},
        {"tree": {"name": "oak", **npm("oak")}},
        maven("oak"),
        {
            name: {"name": name, "bacon": 1, **({"imports": own} if own else {})}
            for name, own in NEEDS.items()
        },
        {
            "modules": [
                {"source": name, "dependencies": [{"module": f"./{n}", "resolved": n} for n in own]}
                for name, own in NEEDS.items()
            ],
            "summary": {"violations": []},
        },
        {"components": [{"name": "x"}], "dependencies": [{"ref": n, "dependsOn": NEEDS[n]} for n in NEEDS]},
        [
            {"id": len(n) * ord(n[0]), "name": n, "deps": [len(m) * ord(m[0]) for m in NEEDS[n]]}
            for n in NEEDS
        ],
    ],
)
def test_each_dependency_counts_once(read, document):
    for options in ({}, {"format": "dependencies"}):
        found = read(json.dumps(document), **options)
        assert (found.vertices, named_arcs(found)) == (tuple(NEEDS), ARCS)
        assert (found.reading.layout_code, found.reading.warnings) == ("dependencies", [])


def test_another_field_can_name_them(read):
    assert read(json.dumps([pip_tree("pine")]), columns="name=package_name").vertices == ("Pine", "Yew")


@pytest.mark.parametrize(
    ("change", "code", "named"),
    [
        ({"dependencies": {"pine": npm("pine"), "yew": {"version": "2.0.0"}}}, "merged-versions", '"yew"'),
        ({"devDependencies": {"elm": {}}}, "other-dependencies", '"devDependencies"'),
        ({"weight": 3}, "unused-weight", '"weight"'),
    ],
)
def test_what_is_dropped_or_merged_is_named(read, change, code, named):
    found = read(json.dumps({"name": "oak", **npm("oak"), **change}))
    assert (named_arcs(found), found.reading.warning_codes) == (ARCS, [code])
    assert named in found.reading.warnings[0]


def test_names_that_never_meet_get_a_warning(read):
    modules = [{"name": "oak.py", "imports": ["pine"]}, {"name": "pine.py", "imports": ["oak"]}]
    assert "one-level" in read(json.dumps(modules)).reading.warning_codes


@pytest.mark.parametrize(
    "document",
    [
        {"name": "run", "dependencies": {"elm": "1.2"}, "games": [{"winner": "oak", "loser": "pine"}]},
        [{"id": "1", "winner": "oak", "loser": "pine", "requires": ["1"]}],
        [{"name": "oak", "f1": 2, "requires": ["gpu"]}, {"name": "pine", "f1": 1, "requires": []}],
    ],
)
def test_results_that_mention_dependencies_stay_results(read, document):
    assert named_arcs(read(json.dumps(document))) == {("oak", "pine"): 1}


def test_faults(read, refusal):
    assert "lock file" in refusal('{"lockfileVersion": 3, "packages": {"": {"dependencies": {}}}}').cause
    assert "no name" in refusal('[{"name": "oak", "deps": [{"size": 1}]}]', format="dependencies").cause
    assert "no object" in refusal("[[1, 2]]", format="dependencies").cause
    both = json.dumps({"old": [pip_tree("oak")], "new": [pip_tree("pine")]})
    assert "several keys" in refusal(both, format="dependencies").cause
    assert named_arcs(read(both, records="new")) == {("pine", "yew"): 1}
