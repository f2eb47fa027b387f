"""Python code as archives of bytecode. Compiling it in the browser would take seconds at every visit."""

from __future__ import annotations

import io
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Literal

from web_build import cache, kernels, pins

HERE = Path(__file__).parent
ROOT = HERE.parents[1]

Files = dict[str, bytes]
Kind = Literal["zip", "tar.xz"]
"""The second is far smaller. Python imports its own library straight from the first."""

_UNUSED_FOLDERS = {"__pycache__", "tests", "include", "f2py", "_examples", "_pyinstaller"}
_UNUSED_ENDINGS = (".pyi", ".pxd", ".pyx", ".c", ".h", ".a", ".typed")
_UNUSED_OF_PYTHON = (
    "_pyrepl/",
    "pydoc",
    "doctest",
    "pdb",
    "xmlrpc/",
    "wsgiref/",
    "sqlite3/",
    "imaplib",
    "smtplib",
)


def _walk(folder: Path) -> Iterator[tuple[str, Path]]:
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        unused = path.name.endswith(_UNUSED_ENDINGS) or path.name.partition(".")[0].endswith("_tests")
        if path.is_file() and not unused and not _UNUSED_FOLDERS & {*name.parts}:
            yield name.as_posix(), path


def of_wheel(wheel: pins.Wheel) -> Files:
    """Of its metadata, only what `importlib.metadata` reads. The licences are published beside the bundles."""
    return {
        name: path.read_bytes()
        for name, path in _walk(cache.from_pypi(wheel))
        if (".dist-info/" not in name or path.name == "METADATA")
        and (wheel.platform == pins.PLATFORM or path.suffix != ".so")
    }


def of_certsolve() -> Files:
    """As in a wheel, less the app's own files, which the site has as they are."""
    left_out = ("solver/native/src/", "solver/native/kernels", "solver/native/.build-", "web/static/")
    own = {
        f"certsolve/{name}": path for name, path in _walk(ROOT / "certsolve") if not name.startswith(left_out)
    }
    own |= {f"certsolve/schemas/{name}": path for name, path in _walk(ROOT / "schemas")}
    own["certsolve/solver/native/kernels.so"] = kernels.library()
    own["certsolve_check.py"] = ROOT / "checker" / "certsolve_check.py"
    own["certsolve_in_worker.py"] = HERE / "in_worker.py"
    return {name: path.read_bytes() for name, path in own.items()}


def of_python(pyodide: Path) -> Files:
    with zipfile.ZipFile(pyodide / "python_stdlib.zip") as archive:
        names = [name for name in archive.namelist() if not name.startswith(_UNUSED_OF_PYTHON)]
        return {name: archive.read(name) for name in names if not name.endswith("/")}


def modules_in(files: Files) -> list[str]:
    tops = {PurePosixPath(name).parts[0] for name in files if name.endswith(".py")}
    return sorted(top.removesuffix(".py") for top in tops)


def _zipped(files: Files, compression: int) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], compression, compresslevel=9)
    return buffer.getvalue()


def _tarred(files: Files) -> bytes:
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:xz") as archive:
        for name in sorted(files):
            entry = tarfile.TarInfo(name)
            entry.size = len(files[name])
            archive.addfile(entry, io.BytesIO(files[name]))
    return buffer.getvalue()


def archived(files: Files, pyodide: Path, kind: Kind) -> bytes:
    """Bytecode is for one version of Python, so Pyodide itself compiles it, under Node."""
    sources = _zipped(files, zipfile.ZIP_STORED)

    def fill(folder: Path) -> None:
        given, made = folder.parent / "sources.zip", folder.parent / "compiled.zip"
        given.write_bytes(sources)
        cache.run(cache.node_program("node"), HERE / "to_bytecode.mjs", pyodide, given, made)
        with zipfile.ZipFile(made) as archive:
            compiled = {name: archive.read(name) for name in archive.namelist()}
        data = _zipped(compiled, zipfile.ZIP_DEFLATED) if kind == "zip" else _tarred(compiled)
        (folder / "bundle").write_bytes(data)

    key = cache.digest(sources, kind, pins.PYODIDE, (HERE / "to_bytecode.mjs").read_bytes())
    return (cache.cached(f"bundles/{key}", fill) / "bundle").read_bytes()
