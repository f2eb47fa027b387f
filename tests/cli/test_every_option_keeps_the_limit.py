"""Each option of solve, cut, audit and batch, with a clock that has run out and with a signal.

Nothing is timed. What is counted is the solves and samples that begin once it is too late. The hard input would
never end, and the chain is proven at once, but has hundreds of solves behind each question.
"""

import io
import json
import signal
import threading

import openpyxl
import pytest

import certsolve
from certsolve.answers import bootstrap, search
from certsolve.cli import certsolve as commands
from certsolve.solver.core.clock import Clock
from certsolve.workers.executor import Executor
from support import hard_tournament, random_tournament, summary_rows

ARCS = {"hard": hard_tournament(70), "chain": [(v, v + 1, 1) for v in range(300)]}
HEADER = ["winner", "loser", "weight", "id", "season"]


def rows(arcs):
    return [[f"n{u}", f"n{v}", w, i, 2020] for i, (u, v, w) in enumerate(arcs)]


def as_csv(table):
    return "".join(",".join(map(str, row)) + "\n" for row in table)


def games(arcs):
    return as_csv([HEADER, *rows(arcs)])


def workbook(arcs):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [HEADER, *rows(arcs)]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def records(arcs):
    return json.dumps({"games": [dict(zip(HEADER, row, strict=True)) for row in rows(arcs)]})


def coded(arcs):
    return as_csv([["first", "second", "result"], *([*row[:2], "Red"] for row in rows(arcs))])


def matrix(arcs):
    names, weight = range(1 + max(max(arc[:2]) for arc in arcs)), {(u, v): w for u, v, w in arcs}
    table = ([f"n{u}", *(weight.get((u, v), 0) for v in names)] for u in names)
    return as_csv([["", *(f"n{v}" for v in names)], *table])


def scores(_):
    return as_csv(
        [["model", "speed", "cost"], *([f"n{v}", v * 7 % 31 + 0.5, v * 5 % 31 + 0.5] for v in range(30))]
    )


WHAT_IFS = [word for u in range(8, 16) for v in range(5) for word in ("--what-if", f"n{u}>n{v}")]
OPTIONS = {
    "--aliases": ["aliases.csv"],
    "--baseline": ["earlier.json"],
    "--better": ["low", scores],
    "--bootstrap": [10**9],
    "--by": ["season"],
    "--columns": ["winner=winner,loser=loser,weight=weight"],
    "--compare": [],
    "--csv": ["out.csv"],
    "--dot": ["out.dot"],
    "--encoding": ["utf-8"],
    "--engine": ["general"],
    "--exclude": ["n2"],
    "--figure": ["out.svg"],
    "--fold": [1],
    "--format": ["pairs"],
    "--header": [1],
    "--html": ["out.html"],
    "--ignore": ["id"],
    "--jobs": [2],
    "--json": [],
    "--keep": ["n1 -> *"],
    "--keep-file": ["keep.txt"],
    "--keep-submodules": [],
    "--lead": [],
    "--list": [10**9],
    "--lower": ["cost", scores],
    "--match-names": [],
    "--matrix": ["row", matrix],
    "--max": [3],
    "--min-games": [1],
    "--once-per": ["id"],
    "--out-dir": ["out"],
    "--output": ["cert.json"],
    "--prices": ["3,1,1", "--ties"],
    "--proof": ["packing"],
    "--published-columns": ["name=name"],
    "--ranges": [],
    "--records": ["games", records],
    "--require": ["n1>n2"],
    "--results": ["Red=first", coded],
    "--resume": ["earlier.json"],
    "--save-set": ["set", "--lead", "--unique", "--ranges"],
    "--scheduler": ["ADDRESS"],
    "--seats": [5],
    "--seed": [3, "--bootstrap", 10**9],
    "--separator": ["comma"],
    "--sheet": [1, workbook],
    "--skip-bad-rows": [],
    "--spec": ["spec.json"],
    "--table": ["out.md"],
    "--ties": [],
    "--time-limit": ["inf"],
    "--title": ["A title"],
    "--unique": [],
    "--unranked": ["last", scores],
    "--use": ["speed,cost", scores],
    "--vertices": [],
    "--voter-weights": ["speed=2", scores],
    "--weight": ["weight"],
    "--what-if": WHAT_IFS[1:],
    "--where": ["season=2020"],
}
"""What follows each, and then how to write an input that it applies to, if a list of games will not do."""

EVERY = [
    (name, max(option.opts, key=len))
    for name in ("solve", "cut", "audit", "batch")
    for option in commands.commands[name].params
    if option.param_type_name == "option"
]


def test_no_option_is_left_out():
    assert {flag for _, flag in EVERY} == OPTIONS.keys()


@pytest.fixture(scope="module")
def address():
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    local = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        yield cluster.scheduler_address


class Watch:
    """Sends the signal, and counts what is begun too late."""

    def __init__(self, monkeypatch, trigger):
        self.over, self.late = trigger is None, 0
        self._patch = monkeypatch
        self._before(search, "_margins", self._count)
        self._before(bootstrap, "rank_sample", self._count)
        for owner, name in {
            None: [],
            "in the search": [(search.stages, "run"), (Executor, "submit")],
            "after it": [(search, "certify"), (Executor, "submit")],
        }[trigger]:
            self._before(owner, name, self._signal)

    def _before(self, owner, name, action):
        real = getattr(owner, name)

        def spied(*arguments):
            if threading.current_thread() is threading.main_thread():
                action()
            return real(*arguments)

        self._patch.setattr(owner, name, spied)

    def _count(self):
        self.late += self.over
        assert self.late < 10, "a loop goes on past the clock"

    def _signal(self):
        if not self.over:
            self.over = True
            signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    ("kind", "trigger"), [("hard", None), ("chain", None), ("hard", "in the search"), ("chain", "after it")]
)
@pytest.mark.parametrize(("name", "flag"), EVERY)
def test_the_result_is_kept_and_nothing_more_is_begun(
    request, cli, file, monkeypatch, name, flag, kind, trigger
):
    words = [word for word in OPTIONS[flag] if not callable(word)]
    write = next(filter(callable, OPTIONS[flag]), games)
    path = file(write(ARCS[kind]), "in.xlsx" if write is workbook else "in.csv")
    monkeypatch.chdir(path.parent)
    file("alias,name\nzero,n0\n", "aliases.csv")
    file(
        json.dumps({"format": "pairs", "separator": ",", "columns": "winner=1,loser=2,weight=3"}), "spec.json"
    )
    if flag == "--scheduler":
        words = [request.getfixturevalue("address")]
    if (name, flag) == ("audit", "--seats"):
        words = []
    file("n1 -> *\n", "keep.txt")
    if flag in ("--resume", "--baseline"):
        (certsolve.cut if name == "cut" else certsolve.solve)(path, time_limit=0).save("earlier.json")
    call = [name, path, *(["--out-dir", "out"] if name == "batch" else ["-o", "cert.json"])]
    if name == "audit":
        names = range(30 if write is scores else 70 if kind == "hard" else 301)
        names = names[:5] if flag == "--seats" else names
        call.append(file("name\n" + "".join(f"n{v}\n" for v in reversed(names)), "table.csv"))
    watch = Watch(monkeypatch, trigger)
    ran = cli(*call, flag, *words, "--time-limit", "inf" if trigger else 0)
    assert (watch.over, ran.code in (0, 1, 3), "error" in ran.err) == (True, True, False), ran.err
    solves = 2 if (name, flag) == ("audit", "--seats") else 1  # with the list on top, and without
    assert watch.late <= solves - bool(trigger)
    if name == "batch":
        (row,) = summary_rows(path.parent / "out")
        never_began = trigger and flag in ("--jobs", "--scheduler") and row["status"] == "not started"
        assert never_began or certsolve.check(f"out/{row['certificate']}", against=path)
    else:
        assert certsolve.check("cert.json", against=path) and (
            "n1" in ran.out or (name, kind) == ("cut", "chain")
        )
    for written in ["set/optimum.json"] if flag == "--save-set" else [w for w in words if "out." in str(w)]:
        assert (path.parent / written).stat().st_size
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@pytest.mark.parametrize(
    "flag", ["--bootstrap", "--lead", "--list", "--ranges", "--save-set", "--seats", "--unique", "--what-if"]
)
def test_a_question_that_has_begun_stops_at_the_next_solve(cli, file, monkeypatch, flag):
    path, begun = (
        file(games(random_tournament(16, 2, lambda rng: rng.randint(1, 99))), "in.csv"),
        [],
    )
    monkeypatch.chdir(path.parent)
    watch = Watch(monkeypatch, None)

    def time_ends_at_the_second():
        begun.append(watch.late)
        if len(begun) == 2:
            monkeypatch.setattr(Clock, "_unreserved", lambda _: 0)

    watch._before(search, "_margins", time_ends_at_the_second)
    watch._before(bootstrap, "rank_sample", time_ends_at_the_second)
    ran = cli("solve", path, flag, *OPTIONS[flag], "--time-limit", 1000)
    assert (ran.code, ran.err, len(begun)) == (0, "", 2)
