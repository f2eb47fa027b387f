"""Format version 2: one false certificate for each defect, and the reason that it must be given."""

import copy
import json
import re

import pytest

import certsolve_check
from support import EXAMPLE_CERTIFICATES, assert_matches_schema

VALID = {
    "format": "certsolve-certificate",
    "version": 2,
    "instance": {
        "vertices": ["Oak", "Pine", "Yew"],
        "arcs": [[0, 1, 2], [2, 0, 1]],
        "draws": [[0, 1, 7]],
        "prices": {"upset": 5, "tied_win": 2, "split_draw": 3},
    },
    "tiers": [[2], [0, 1]],
    "upper_bound": 4,
    "lower_bound": 4,
    "packing": {"cycles": [[0, 1]], "multiplicities": [4]},
}
"""Oak over Pine costs 4 if level and 31 if below. Pine over Oak costs 0 and 21."""
GONE = object()


def changed(**changes):
    document = copy.deepcopy(VALID)
    for key, value in changes.items():
        holder = document["instance"] if key in ("arcs", "draws", "prices", "scale", "required") else document
        holder[key] = value
        if value is GONE:
            del holder[key]
    return document


def priced(**prices):
    return changed(prices=VALID["instance"]["prices"] | prices)


def leaf(*taken, **more):
    return {"cycles": list(taken[::2]), "multiplicities": list(taken[1::2]), **more}


def with_steps(*steps, **changes):
    return changed(**{"packing": leaf(), **changes}, remainder=[{"vertices": [0, 1], "steps": list(steps)}])


SPLIT = {"split": [0, 1]}
FALSE = [
    (changed(tiers=GONE), 'the certificate lacks "tiers"'),
    (changed(feedback_arcs=[]), 'the certificate has the unknown key "feedback_arcs"'),
    (changed(prices=GONE), 'instance lacks "prices"'),
    (changed(version=1, tiers=GONE, ranking=[], feedback_arcs=[]), 'instance has the unknown key "draws"'),
    (changed(prices={"upset": 2}), 'instance.prices lacks "tied_win"'),
    (priced(loss=1), 'instance.prices has the unknown key "loss"'),
    (priced(upset=0), "the price upset is not an integer of at least 1"),
    (priced(tied_win=-1), "the price tied_win is not an integer of at least 0"),
    (priced(split_draw=1.0), "the price split_draw is not an integer of at least 0"),
    (changed(draws={}), "instance.draws is not a list"),
    (changed(draws=[[0, 1]]), "instance.draws[0] is not [u, v, weight]"),
    (changed(draws=[[0, 3, 1]]), "instance.draws[0] is not a pair of vertices"),
    (changed(draws=[[1, 0, 7]]), "instance.draws[0] does not have the lesser vertex first"),
    (changed(draws=[[1, 1, 7]]), "instance.draws[0] does not have the lesser vertex first"),
    (changed(draws=[[0, 1, 7], [0, 1, 0]]), "instance.draws[1] repeats the draw Oak→Pine"),
    (changed(draws=[[0, 1, -1]]), "the weight in instance.draws[0] is not an integer"),
    (changed(tiers=3), "shape: tiers is not a list"),
    (changed(tiers=[2, 0, 1]), "shape: a tier in tiers is not a list"),
    (changed(tiers=[[2], [], [0, 1]]), "shape: a tier in tiers is empty"),
    (changed(tiers=[[2], [0]]), "shape: tiers omits a vertex"),
    (changed(tiers=[[2, 0], [0]]), "shape: tiers repeats a vertex"),
    (changed(tiers=[[2], [0, -2]]), "a tier in tiers holds something other than a vertex"),
    (changed(required=[[0, 1]]), "required: tiers breaks the required pair Oak→Pine"),
    (changed(tiers=[[0, 1, 2]]), "cost: upper_bound is 4, but the ranking costs 6"),
    (changed(tiers=[[2], [0], [1]]), "cost: upper_bound is 4, but the ranking costs 21"),
    (changed(tiers=[[1], [0], [2]]), "cost: upper_bound is 4, but the ranking costs 36"),
    (changed(packing=leaf([0, 1], 5)), "capacity: Oak→Pine as a lead carries 5, but weighs 4"),
    (changed(packing=leaf([1, 0], 1)), "capacity: Pine→Oak as a lead carries 1, but weighs 0"),
    (changed(packing=leaf([0, 1], 2, [0, 1], 3)), "Oak→Pine as a lead carries 5"),
    (changed(draws=[[0, 1, 1]]), "capacity: Pine→Oak carries 4, but weighs 3"),
    (changed(packing=leaf([0, -2], 1)), "holds something other than a vertex"),
    (
        with_steps(leaf([0, 1], 1), packing=leaf([0, 1], 4)),
        "Oak→Pine as a lead carries 1, but has 1 × 0 left",
    ),
    (with_steps(leaf([0, 1], 9, denominator=2)), "Oak→Pine as a lead carries 9, but has 2 × 4 left"),
    (with_steps(SPLIT, leaf([0, 1], 22), leaf()), "steps[1], Pine→Oak carries 22, but has 1 × 21 left"),
    (with_steps(SPLIT, leaf(), leaf([0, 1], 5)), "steps[2], Oak→Pine as a lead carries 5"),
    (with_steps(SPLIT, leaf(), leaf([1, 0], 1)), "steps[2], Pine→Oak as a lead carries 1"),
    (changed(audited={"ranking": [0, 1, 2], "cost": 0}), 'audited lacks "tiers"'),
    (changed(audited={"tiers": [[0, 1]], "cost": 0}), "audited.tiers omits a vertex"),
    (
        changed(audited={"tiers": [[0, 1, 2]], "cost": 5}),
        "audit: audited.cost is 5, but that ranking costs 6",
    ),
]


@pytest.mark.parametrize(
    ("document", "reason"), FALSE, ids=[re.sub(r"[^a-z0-9]+", "-", reason.lower()) for _, reason in FALSE]
)
def test_a_false_certificate_with_ties_is_rejected(document, reason):
    with pytest.raises(certsolve_check.Rejected, match=re.escape(reason)):
        certsolve_check.check(document)


LOOP = {"arcs": [[0, 1, 2], [2, 2, 3]], "upper_bound": 10, "lower_bound": 10}
APART = {"tiers": [[2], [0], [1]], "upper_bound": 21, "lower_bound": 21}


@pytest.mark.parametrize(
    ("document", "claim"),
    [
        (VALID, (4, 4, 5)),
        (changed(scale=10, audited={"tiers": [[0, 1, 2]], "cost": 6}), (4, 4, 50)),
        (changed(packing=leaf(*[[0, 1], 1] * 4)), (4, 4, 5)),
        (changed(draws=GONE, packing=leaf(), lower_bound=0), (0, 4, 5)),
        (changed(**LOOP, packing=leaf([2], 6, [0, 1], 4)), (10, 10, 5)),
        (changed(**APART, required=[[0, 1]], packing=leaf([0, 1], 21)), (21, 21, 5)),
        (with_steps(SPLIT, leaf([0, 1], 21), leaf([0, 1], 4)), (4, 4, 5)),
        (with_steps(SPLIT, leaf(), leaf([0, 1], 4), draws=[], lower_bound=0), (0, 4, 5)),
        (priced(upset=1), (4, 4, 1)),
    ],
)
def test_a_true_certificate_with_ties_is_accepted(document, claim):
    assert certsolve_check.check(document) == claim
    assert_matches_schema(document, "certificate")


def test_the_verdict_names_any_but_the_usual_prices(file):
    usual = changed(prices=certsolve_check.PRICES, upper_bound=2, lower_bound=2, packing=leaf([0, 1], 2))
    assert [
        certsolve_check.verdict(str(file(json.dumps(one))))[1].split(":")[0] for one in (usual, VALID)
    ] == [
        "OPTIMAL, with ties",
        "OPTIMAL, with ties at the prices 5,2,3 (upset, tied win, split draw)",
    ]


def test_a_tree_with_ties_is_read_as_a_stream(file):
    with file(json.dumps(with_steps(leaf([0, 1], 4)))).open("rb") as stream:
        document = certsolve_check.load(stream, lazy=True)
        assert (type(document["remainder"]) is list, certsolve_check.check(document)) == (False, (4, 4, 5))


@pytest.mark.parametrize(("folder", "code"), [("optimal", 0), ("gap", 3), ("rejected", 1)])
def test_the_format_examples_with_ties(cli, folder, code):
    paths = list((EXAMPLE_CERTIFICATES / "ties" / folder).iterdir())
    assert {certsolve_check.verdict(str(path))[0] for path in paths} == {code}
    assert {cli("check", path).code for path in paths} == {code}
    assert {cli("explain", path).code for path in paths} == {2 if code == 1 else 0}
    for path in paths if code != 1 else ():
        assert_matches_schema(json.loads(path.read_text(encoding="utf-8")), "certificate")
