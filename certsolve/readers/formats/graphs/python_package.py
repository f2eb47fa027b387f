"""A Python package's folder, whose imports grimp finds without running any of its code."""

from __future__ import annotations

import os
import sys
import threading
from pathlib import Path
from typing import Any

from certsolve.errors import InputError, unreadable
from certsolve.readers import registry
from certsolve.readers.builder import Builder
from certsolve.util.text import counted, listed, quoted

_ONE_AT_A_TIME = threading.Lock()


class _Finder:
    """grimp's own asks the import system, which may find another package of the name, or run a parent's code."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def determine_package_directories(self, **_: object) -> set[str]:
        return {str(self._folder)}


def _is_package(folder: Path) -> bool:
    return os.path.isfile(folder / "__init__.py")


def _imports(root: Path, external: bool = False) -> Any:
    try:
        import grimp
        from grimp.application.config import settings
    except ImportError:
        advice = 'Run pip install grimp, or pip install ".[imports]" in the folder of certsolve.'
        raise InputError("reading a Python package needs grimp, which is not installed", advice) from None
    with _ONE_AT_A_TIME:
        usual = settings.PACKAGE_FINDER
        settings.configure(PACKAGE_FINDER=_Finder(root))
        try:
            return grimp.build_graph(
                root.name,
                include_external_packages=external,
                exclude_type_checking_imports=True,
                cache_dir=None,
            )
        except grimp.exceptions.SourceSyntaxError as error:
            raise InputError("this is not valid Python", "Mend it.", error.filename, error.lineno) from None
        except BaseException as error:  # an older grimp panics in Rust, which is no Exception
            if not isinstance(error, OSError | UnicodeError) and type(error).__name__ != "PanicException":
                raise
            raise InputError(
                f"a module cannot be read ({error})", "Save it as UTF-8, or move it out."
            ) from None
        finally:
            settings.configure(PACKAGE_FINDER=usual)


def _root_of(folder: Path, is_asked_for: bool) -> Path:
    """The top-level package, which is the folder itself unless that is a subpackage."""
    if not _is_package(folder) and not is_asked_for:
        inner = sorted({*folder.glob("*/__init__.py"), *folder.glob("src/*/__init__.py")})
        there = listed([quoted(path.parent.relative_to(folder)) for path in inner])
        advice = (
            f"Give a package's own folder, such as {there} in it." if inner else "Give a package or a graph."
        )
        advice += f" For a namespace package, give --format {registry.PACKAGE}."
        raise InputError("this folder has no __init__.py", advice)
    while _is_package(folder.parent) and folder.parent.name.isidentifier():
        folder = folder.parent
    if not folder.name.isidentifier():
        raise InputError(
            f"{quoted(folder.name)} cannot be a package's name", "Name the folder as it is imported."
        )
    return folder


def read(path: str, builder: Builder) -> None:
    reading, folder = builder.reading, Path(os.path.realpath(path))
    reading.file, reading.layout, reading.row = folder.name, "a Python package", "import"
    reading.layout_code = reading.explicit["format"] = registry.PACKAGE
    try:
        os.listdir(folder)
    except OSError as error:
        raise unreadable(error, path) from None
    root = _root_of(folder, builder.options.format == registry.PACKAGE)
    graph, own = _imports(root), folder.relative_to(root.parent).parts
    parts = {name: tuple(name.split(".")) for name in sorted(graph.modules)}
    vertex = {name: builder.vertex(name) for name in parts if parts[name][: len(own)] == own}
    for name, u in vertex.items():
        inner = os.path.join(path, *parts[name][len(own) :])
        file = os.path.join(inner, "__init__.py") if _is_package(Path(inner)) else f"{inner}.py"
        for target in sorted(graph.find_modules_directly_imported_by(name) & vertex.keys() - {name}):
            details = graph.get_import_details(importer=name, imported=target)
            for line in sorted({detail["line_number"] for detail in details}):
                builder.add(u, vertex[target], 1)
                reading.used += 1
                if builder.places is not None:
                    builder.places.note(u, vertex[target], os.path.normpath(file), str(line))
    builder.reweigh_totals("1 for each arc")
    if len(builder.arcs) < 2 * len(vertex):
        _doubt_the_name(root, len(vertex), builder)
    _warn_of_unread(folder, own, vertex, builder)


def _doubt_the_name(root: Path, modules: int, builder: Builder) -> None:
    """Under another name than its code uses, a package's own imports would all seem to be of other packages."""
    imported = _imports(root, external=True).modules - {*sys.stdlib_module_names}
    inner = sorted(name for name in imported if name != root.name and _is_package(root / name))
    said = f"Its modules were named {root.name}.*, after the folder"
    if inner and not builder.arcs:
        raise InputError(
            f"its modules import {quoted(inner[0])}, which is a folder in it", "Give that folder."
        )
    if inner:
        builder.warn(
            "top-name", f"{said}, so imports of {quoted(inner[0])} were taken for another package's."
        )
    elif modules > 2 and not builder.arcs:
        builder.warn("top-name", f"{said}, and none imports another by such a name.")


def _warn_of_unread(folder: Path, own: tuple[str, ...], modules: dict[str, int], builder: Builder) -> None:
    unread = []
    for where, inner, files in os.walk(folder):
        inner[:] = sorted(filter(str.isidentifier, inner))
        parts = Path(where).relative_to(folder).parts
        if parts and ".".join((*own, *parts)) not in modules and any(name.endswith(".py") for name in files):
            unread.append(quoted("/".join(parts)))
            inner.clear()
    if unread:
        text = f"The modules in {counted(len(unread), 'folder')} with no __init__.py were not read: {listed(unread)}."
        builder.warn("unread-modules", text)
