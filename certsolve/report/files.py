"""`--table` and `--figure`: files whose ending chooses their kind."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Iterable
from pathlib import Path

from certsolve.answers.solved import S, Solved, amended
from certsolve.errors import InputError, contained
from certsolve.util.files import prepare_outputs, write_atomically

PathLike = str | os.PathLike[str]

_TABLES, _FIGURES = (".md", ".tex"), (".svg", ".pdf", ".png")


def expect_matplotlib() -> None:
    if not importlib.util.find_spec("matplotlib"):
        advice = 'Run pip install matplotlib, or pip install ".[plot]" in the folder of certsolve.'
        raise InputError("a figure needs matplotlib, which is not installed", advice)


def prepare_files(table: PathLike | None, figure: PathLike | None, source: object = None) -> list[str]:
    """Refuses what could not be written, so that the search need not be waited for."""
    paths = []
    for option, path, endings in ("--table", table, _TABLES), ("--figure", figure, _FIGURES):
        if path is not None:
            paths.append(os.fsdecode(path))
            if Path(paths[-1]).suffix.lower() not in endings:
                advice = f"End its name with {', '.join(endings[:-1])} or {endings[-1]}."
                raise InputError(f"{option} cannot write this kind of file", advice, paths[-1])
    if figure is not None:
        expect_matplotlib()
    prepare_outputs(paths, [os.fsdecode(source)] if isinstance(source, str | os.PathLike) else [])
    return paths


def write_file(path: str, result: Solved) -> list[str]:
    """Returns any warnings."""
    ending, doubts = Path(path).suffix.lower(), list[str]()
    if ending in _FIGURES:
        from certsolve.report.figure import rendered

        data, doubts = rendered(result, ending[1:])
    else:
        from certsolve.report import summaries, typeset
        from certsolve.report.words import words_for

        lay_out = typeset.markdown if ending == ".md" else typeset.latex
        data = lay_out(
            summaries.summarise_result(result, None, 0), words_for(result.instance.reading)
        ).encode()
    write_atomically(Path(path), data)
    return doubts


def write_files(paths: Iterable[str], result: S) -> S:
    """One that fails is added to the result's `failures`."""
    for path in paths:
        try:
            write_file(path, result)
        except Exception as error:
            result = amended(result, failures=(*result.failures, contained(error, path)))
    return result
