import pytest

from certsolve.solver import params
from certsolve.workers.executor import Executor


@pytest.fixture
def given_out(monkeypatch):
    """The tasks given to workers, who are called on at once. Put a function in `on` to run it after the nth."""

    class Tasks(list):
        def __init__(self):
            self.on, self.arguments = {}, []

    tasks, submit = Tasks(), Executor.submit

    def spy(executor, task, *arguments):
        tasks.append(task.__name__)
        tasks.arguments.append(arguments)
        future = submit(executor, task, *arguments)
        tasks.on.get(len(tasks), lambda _: None)(executor)
        return future

    monkeypatch.setattr(Executor, "submit", spy)
    monkeypatch.setattr(params, "WORK_BEFORE_DISPATCH", -1)
    monkeypatch.setattr(params, "SECONDS_ALONE", -1)
    for turn in ("RAMP_UP", "MIN", "MAX"):
        monkeypatch.setattr(params, f"{turn}_TURN_SECONDS", 0.002)
    return tasks


class _TooLarge:
    """Unpickling it asks for more memory than any machine has."""

    def __reduce__(self):
        return bytearray, (2**60,)


@pytest.fixture
def short_of_memory(given_out, monkeypatch):
    """As `given_out`, but no worker can hold its task."""
    submit = Executor.submit
    monkeypatch.setattr(Executor, "submit", lambda executor, task, *_: submit(executor, task, _TooLarge()))
    return given_out
