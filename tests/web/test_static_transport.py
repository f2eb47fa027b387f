"""The package and the transport in Chromium, with a handler that runs the Python that a test sends."""

import contextlib
import inspect
import io
import json
import tarfile

import pytest

import certsolve
from support import ROOT, hard_tournament

from .serving import serving

HANDLER = """
import json

def handle(request, files, report, should_stop):
    scope = {"files": files, "report": report, "should_stop": should_stop}
    exec(json.loads(request)["code"], scope)
    return json.dumps(scope.get("answer"))
"""
PAGE = b"""<!doctype html><title>A test</title><link rel="icon" href="data:,">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'self'; img-src data:">"""
ASK = """async ([code, given]) => {
  const files = Object.entries(given).map(([name, bytes]) => [name, new Blob([new Uint8Array(bytes)])]);
  return python.ask({ code }, Object.fromEntries(files)).catch((error) => [error.name, error.message]);
}"""
STOP = """async ([code, early]) => {
  const stop = new AbortController(), reports = [];
  if (early) stop.abort();
  const answer = await python.ask({ code }, {}, (report) => (reports.push(report), stop.abort()), stop.signal);
  return [answer, reports];
}"""
CASES = ROOT / "tests" / "readers" / "cases"


@pytest.fixture(scope="module")
def manifest(static_folder):
    return json.loads((static_folder / "python" / "manifest.json").read_bytes())


@pytest.fixture(scope="module")
def visit(browser, static_folder, manifest):
    entry = tarfile.TarInfo("certsolve/web/handler.py")  # a source is preferred to bytecode
    entry.size = len(HANDLER)
    with tarfile.open(fileobj=(handler := io.BytesIO()), mode="w:xz") as archive:
        archive.addfile(entry, io.BytesIO(HANDLER.encode()))
    own = {
        "test.html": PAGE,
        "python/test.tar.xz": handler.getvalue(),
        "python/manifest.json": json.dumps(
            manifest | {"first": [*manifest["first"], "test.tar.xz"]}
        ).encode(),
    }

    @contextlib.contextmanager
    def opened(missing=(), headers=None):
        """The page, and the server's replaced files. Nothing may be fetched from elsewhere."""
        replaced, fetched = own | dict.fromkeys(missing), []
        with serving(static_folder, replaced, headers) as address, browser.new_context() as context:
            context.on("request", lambda request: fetched.append(request.url))
            (page := context.new_page()).goto(f"{address}test.html")
            page.evaluate("import('./in_browser.js').then((m) => { window.python = m.connect(); })")
            yield page, replaced
        assert not [url for url in fetched if not url.startswith((address, "blob:", "data:"))]

    return opened


@pytest.fixture(scope="module")
def page(visit):
    with visit() as (opened, _):
        yield opened


def ask(page, code, **files):
    return page.evaluate(ASK, [code, {name: list(data) for name, data in files.items()}])


def in_both(page, function, *arguments):
    """What a function gives in the browser, and what it gives here."""
    code = f"import certsolve\n{inspect.getsource(function)}\nanswer = {function.__name__}(*{arguments!r})"
    return ask(page, code), json.loads(json.dumps(function(*arguments)))


def solved(arcs, options):
    result = certsolve.solve(arcs, time_limit=None, **options)
    checked = certsolve.check(result.certificate).optimal
    samples = result.bootstrap and result.bootstrap.samples
    answers = result.lead and result.lead.margin, result.ranges, samples, len(result.methods or ())
    return result.upper_bound, result.optimal, checked, result.failures, bool(result.seats), answers


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (34, {}),
        (14, {"ties": True, "bootstrap": 5}),
        (14, {"seats": 3, "lead": True, "ranges": True, "bootstrap": 5, "compare": True}),
    ],
)
def test_a_search_has_the_native_answers(page, names, options):
    there, here = in_both(page, solved, hard_tournament(names), options)
    assert there == here
    assert there[1:4] == [True, True, []]


def test_weights_past_32_and_64_bits_have_the_native_answers(page):
    for factor, options in (2**33, {"bootstrap": 3}), (10**25, {}):
        arcs = [(u, v, w * factor + u) for u, v, w in hard_tournament(16)]
        there, here = in_both(page, solved, arcs, options)
        assert there[1:] == here[1:] and there[0] == pytest.approx(here[0], rel=1e-15)


def audited(arcs):
    found = certsolve.audit(arcs, [str(name) for name in range(12)])
    return found.published_cost, found.optimal, found.to_html().count("<tr")


def test_an_audit_and_its_page_are_the_native_ones(page):
    there, here = in_both(page, audited, hard_tournament(12))
    assert there == here


def read_all(cases):
    import tempfile
    from pathlib import Path

    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, data in cases.items():
            Path(folder, name).write_bytes(data)
            try:
                instance = certsolve.read(Path(folder, name))
                found[name] = repr((instance.vertices, instance.arcs, instance.scale))
            except certsolve.InputError as error:
                found[name] = str(error).replace(str(Path(folder, name)), name)
    return found


def test_every_kind_of_file_is_read_as_it_is_natively_but_parquet_is_refused(page):
    there, here = in_both(page, read_all, {path.name: path.read_bytes() for path in CASES.iterdir()})
    assert "command line" in there.pop("period_seasons.parquet")
    del here["period_seasons.parquet"]
    assert there == here


def test_the_libraries_that_come_on_demand_work(page):
    code = """
import certsolve.cli, networkx, rich.cells
answer = [len(networkx.find_cycle(networkx.DiGraph([(1, 2), (2, 1)]))), rich.cells.cell_len("東京")]
"""
    assert ask(page, code) == [2, 4]


def test_files_arrive_as_bytes_and_text_comes_back_whole(page):
    code = "answer = [{name: [type(data).__name__, *data] for name, data in files.items()}, 'Łódź 🏆']"
    assert ask(page, code, a=b"\0\xff", b=b"") == [{"a": ["bytes", 0, 255], "b": ["bytes"]}, "Łódź 🏆"]


def test_requests_are_answered_in_order(page):
    codes = [f"import sys; answer = sys.seen = [*getattr(sys, 'seen', []), {i}]" for i in range(3)]
    answers = page.evaluate("(codes) => Promise.all(codes.map((code) => python.ask({ code }, {})))", codes)
    assert answers == [[0], [0, 1], [0, 1, 2]]


SEARCH = f"""
import certsolve
from certsolve.util.signals import deferring_stops
with deferring_stops() as stop:
    def tick(progress):
        stop.made = should_stop()
        report('{{"upper": %d}}' % progress.upper_bound)
    result = certsolve.solve({hard_tournament(70)}, time_limit=None, progress=tick)
answer = [result.optimal, len(result.ranking), result.upper_bound]
"""


@pytest.mark.parametrize("early", [False, True])
def test_a_stop_gives_the_best_so_far_and_does_not_reach_the_next_request(page, early):
    (optimal, names, cost), reports = page.evaluate(STOP, [SEARCH, early])
    assert (optimal, names) == (False, 70) and cost <= reports[0]["upper"]
    assert ask(page, "answer = should_stop()") is False


def test_a_fault_or_a_lack_of_memory_costs_only_its_request(page):
    name, message = ask(page, "import sys; sys.spoilt = True; 1 / 0")
    assert name == "Broken" and "ZeroDivisionError" in message
    assert ask(page, "import sys; answer = hasattr(sys, 'spoilt')") is False
    assert ask(page, "[bytes(2**30) for _ in range(5)]")[0] == "OutOfMemory"
    assert ask(page, "import os; os.abort()")[0] == "Broken"
    assert ask(page, "answer = 1") == 1


def test_a_file_that_cannot_fit_is_a_lack_of_memory(page):
    script = """() => {
      const results = new Blob(Array(3000).fill(new Blob([new Uint8Array(2 ** 20)])));
      return python.ask({ code: "" }, { results }).catch((error) => error.name);
    }"""
    assert page.evaluate(script) == "OutOfMemory"


def test_a_kernel_that_runs_out_of_memory_raises_and_python_goes_on(page):
    code = """
from array import array
from certsolve.solver.native import bindings
graph = bindings.open_kernels(600_000_000, 1, array("i", [0]), array("i", [1]), array("q", [1]), 0)
try:
    bindings.choose_branch(graph, bool, array("i"), array("d", [1]), array("d", [0]), bindings.Request())
except MemoryError:
    answer = "raised"
"""
    assert ask(page, code) == "raised"


def test_a_download_that_failed_is_tried_again_and_a_strict_header_is_no_obstacle(visit, manifest):
    later = next(bundle["file"] for bundle in manifest["later"] if "openpyxl" in bundle["modules"])
    missing = [f"python/{manifest['first'][0]}", f"python/{later}"]
    policy = (
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self' blob:; img-src data:"
    )
    with visit(missing, {"Content-Security-Policy": policy}) as (page, replaced):
        assert page.evaluate("python.ready.catch((error) => error.name)") == "Broken"
        del replaced[missing[0]]
        code = "try:\n import openpyxl; answer = 'there'\nexcept Exception as error:\n answer = str(error)"
        assert "could not be downloaded" in ask(page, code)
        del replaced[missing[1]]
        assert ask(page, code) == "there"
        assert page.evaluate(STOP, [SEARCH, False])[0][:2] == [False, 70]


def test_a_runtime_that_cannot_be_loaded_is_an_error_and_not_a_wait(visit, manifest):
    with visit([f"python/{manifest['runtime']}pyodide.asm.wasm"]) as (page, _):
        assert ask(page, "answer = 1")[0] == "Broken"
    with visit(headers={"Content-Security-Policy": "script-src 'self'"}) as (page, _):
        assert ask(page, "answer = 1")[0] == "Broken"
