"""Write the app as a static site, which runs certsolve in the browser and needs only a server of files.

    python tools/build_web.py DIR

It needs Node.js with npm, pip, and Emscripten, which tools/install_web_tools.py can fetch. Downloads and
compiled parts are kept in ~/.cache/certsolve-web, or in $CERTSOLVE_WEB_CACHE.
"""

from __future__ import annotations

import argparse
import json
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from web_build import bundles, cache, kernels, licences, pins

APP = bundles.ROOT / "certsolve" / "web" / "static"
MANIFEST = "python/manifest.json"
"""worker.js reads it. All that it names has a version or a digest in its path, so no cache can mix two builds."""

_SERVED, _STATIC = 'data-runs="server"', 'data-runs="browser"'
_OF_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")


def app() -> bundles.Files:
    files = {path.relative_to(APP).as_posix(): path.read_bytes() for path in APP.rglob("*") if path.is_file()}
    if _SERVED.encode() not in files.get("index.html", b""):
        raise SystemExit(f"{APP / 'index.html'} must have {_SERVED}.")
    return files | {"index.html": files["index.html"].replace(_SERVED.encode(), _STATIC.encode())}


def python() -> bundles.Files:
    pyodide, runtime = cache.from_npm("pyodide", pins.PYODIDE), f"pyodide-{pins.PYODIDE}/"
    files = {runtime + name: (pyodide / name).read_bytes() for name in _OF_PYODIDE}

    def added(name: str, content: bundles.Files, kind: bundles.Kind = "tar.xz") -> str:
        data = bundles.archived(content, pyodide, kind)
        files[file := f"{name}-{cache.digest(data)}.{kind}"] = data
        return file

    first, later = [added("certsolve", bundles.of_certsolve())], []
    for name, wheels in pins.BUNDLES.items():
        content = {path: data for wheel in wheels for path, data in bundles.of_wheel(wheel).items()}
        if name == pins.CORE:
            first.append(added(name, content))
        else:
            modules = bundles.modules_in(content)
            later.append({"file": added(name, content), "modules": modules, "ahead": name in pins.AHEAD})
    manifest = {
        "runtime": runtime,
        "info": json.loads((pyodide / "pyodide-lock.json").read_bytes())["info"],
        "stdlib": added("stdlib", bundles.of_python(pyodide), "zip"),
        "first": first,
        "later": later,
    }
    return {f"python/{name}": data for name, data in files.items()} | {
        MANIFEST: json.dumps(manifest).encode()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="DIR", help="new, empty, or with an earlier build")
    folder: Path = parser.parse_args().folder
    if folder.exists() and not (folder / MANIFEST).is_file() and (folder.is_file() or any(folder.iterdir())):
        parser.error(f"{folder} holds something other than an earlier build. Name a new or an empty folder.")
    kernels.compiler()  # before any download
    site = app() | python() | {"licences.txt": licences.text().encode(), ".nojekyll": b""}
    shutil.rmtree(folder / "python", ignore_errors=True)
    for name, data in site.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    print(f"Wrote {len(site)} files, of {sum(map(len, site.values())) / 1e6:.1f} MB, to {folder}")


if __name__ == "__main__":
    main()
