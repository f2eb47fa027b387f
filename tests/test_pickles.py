"""Public objects survive pickling, and so do those that public_objects.py wrote with each release."""

import pickle
import subprocess
import sys

import pytest

import certsolve
from certsolve.former_modules import MOVED
from public_objects import public_objects
from support import ROOT, environment


@pytest.fixture(params=["now", "first_release", "second_release"])
def loaded(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if request.param == "now":
        return pickle.loads(pickle.dumps(public_objects()))
    return pickle.loads((ROOT / "tests" / f"{request.param}.pickle").read_bytes())


def test_a_release_lacks_only_the_answers_that_came_later():
    result = pickle.loads((ROOT / "tests" / "second_release.pickle").read_bytes())["answered"]
    assert (result.lead.margin, result.ranges["Ada"], result.bootstrap.samples) == (1, (1, 1), 3)
    assert (result.seats, result.methods, result.lead.contenders) == (None, None, ())
    assert "Ada leads by a margin of 1" in result.to_html()


def test_results_come_back_whole(loaded):
    assert type(loaded["result"]) is certsolve.Result
    assert (loaded["result"].ranking, loaded["upsets"]) == (["Ada", "Ben", "Cleo"], [("Cleo", "Ada", 1)])
    assert loaded["certificate"] == loaded["result"].certificate == loaded["verdict"].certificate
    assert loaded["verdict"].optimal and loaded["verdict"].against.same_bytes
    assert (loaded["audit"].difference, loaded["audit"].moves[0].gain) == (4, 3)
    assert loaded["classification"].components[0].blocks[0].join == "Ada"
    assert loaded["listing"].rankings == [["Ada", "Ben", "Cleo"]]
    assert loaded["batch"].optimal and loaded["reports"][-1].item == loaded["batch"].items[0]
    assert loaded["progress"] == certsolve.Progress(0, 1, 0.5)


def test_what_comes_back_can_be_worked_with(loaded):
    assert certsolve.check(loaded["certificate"]).optimal
    assert certsolve.solve(loaded["instance"], resume=loaded["result"]).upper_bound == 1


def test_exceptions_keep_their_class_and_words(loaded):
    assert [(type(error), str(error)) for error in loaded["errors"]] == [
        (certsolve.InputError, "games.csv, line 2: bad. Mend it."),
        (certsolve.CertificateError, "false"),
        (certsolve.InternalError, "ours"),
        (certsolve.CertsolveError, "any"),
    ]


def test_public_functions_and_classes_are_found_again(loaded):
    assert "solve" in loaded["names"]
    assert loaded["names"] == {name: getattr(certsolve, name) for name in loaded["names"]}


@pytest.mark.parametrize("former", MOVED)
def test_a_former_module_is_found_before_certsolve_is_imported(former):
    code = f"import importlib; importlib.import_module('certsolve.{former}').annotations"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment())
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_looking_through_the_loaded_modules_loads_no_more():
    code = "import certsolve, inspect, sys; inspect.stack(); print('certsolve.api' in sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment())
    assert ran.stdout.split() == [b"False"]
