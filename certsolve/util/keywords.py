"""Errors are written with the command line's flags. A public function turns those into its keywords."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, Literal, ParamSpec, TypeVar

from certsolve.errors import CertificateError, InputError

P = ParamSpec("P")
T = TypeVar("T")
E = TypeVar("E", bound=Exception)

SWITCHES = "as-is|compare|keep-submodules|lead|match-names|ranges|skip-bad-rows|ties|verified|vertices"
WITH_VALUES = (
    "against|aliases|baseline|better|bootstrap|by|columns|encoding|engine|exclude|figure|fold|format|header|ignore|"
    "keep|lower|matrix|max|min-games|"
    "once-per|out-dir|prices|proof|published-columns|published|records|require|results|seats|separator|sheet|spec|table|"
    "unranked|use|voter-weights|weight|where"
)
_PROSE = "a|and|applies|as|cannot|does|gives|has|is|its|leaves|must|names|needs|one|or|takes|the|to|which|with|--.*"
"""What follows a flag that is only mentioned."""
_PLACEHOLDERS = "FILE|INPUT|NAME|COLUMN"
_QUOTED = r'"[^"\n]*"'
_VALUE = rf"{_QUOTED}|'[^'\n]*'(?:\"'\"'[^'\n]*')*|(?:{_QUOTED}|[^\s\"])*(?:{_QUOTED}|[^\s\".,:;)])"
_FLAG = rf"--(?:({SWITCHES})(?![\w-])|({WITH_VALUES})(?![\w-])(?: (?!(?:{_PROSE})(?:\s|$))({_VALUE}))?)"
_RUN = rf"{_QUOTED}|(?<![\w-]){_FLAG}(?: {_FLAG})*"

_spelling: ContextVar[Literal["flags", "keywords"] | None] = ContextVar("spelling", default=None)
"""What the outermost caller wants."""


def as_keywords(text: str) -> str:
    """Text in quotes is the user's, and stays.

    >>> print(as_keywords('--columns cannot use "--use". Give --header 2 --columns winner=A,loser=B --skip-bad-rows.'))
    columns= cannot use "--use". Give header=2, columns="winner=A,loser=B", skip_bad_rows=True.
    """

    def run(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return found[0]
        given: dict[str, list[str]] = {}
        for switch, flag, value in re.findall(_FLAG, found[0]):
            given.setdefault((switch or flag).replace("-", "_"), []).append(
                "True" if switch else _literal(flag, value)
            )
        return ", ".join(
            f"{name}={values[0] if len(values) == 1 else '[' + ', '.join(values) + ']'}"
            for name, values in given.items()
        )

    return re.sub(_RUN, run, text)


def options_in(text: str) -> list[dict[str, Any]]:
    """Each run of flags that is ready to paste, as keywords.

    >>> options_in('Give --weight unit, or --sheet "A b" --skip-bad-rows, or --aliases FILE, or choose with --use.')
    [{'weight': 'unit'}, {'sheet': 'A b', 'skip_bad_rows': True}]
    """
    runs = (re.findall(_FLAG, found[0]) for found in re.finditer(_RUN, text) if not found[0].startswith('"'))
    return [
        {(switch or flag).replace("-", "_"): bool(switch) or _unquoted(value) for switch, flag, value in run}
        for run in runs
        if all(switch or not re.fullmatch(f"|{_PLACEHOLDERS}", value) for switch, _, value in run)
    ]


def _unquoted(value: str) -> str:
    if re.fullmatch(_QUOTED, value):
        return value[1:-1]
    return value[1:-1].replace("'\"'\"'", "'") if len(value) > 1 and value[0] == "'" == value[-1] else value


def _literal(flag: str, value: str) -> str:
    if re.fullmatch(f"|{_PLACEHOLDERS}", value) or (flag in ("header", "min-games") and value.isdigit()):
        return value
    value = _unquoted(value)
    return repr(value) if '"' in value or "\\" in value else f'"{value}"'


def for_the_caller(error: E) -> E:
    """With keywords, if a public function was called from Python."""
    if _spelling.get() == "keywords":
        if isinstance(error, InputError):
            error.cause, error.advice = as_keywords(error.cause), as_keywords(error.advice)
        error.args = tuple(as_keywords(str(text)) for text in error.args)
    return error


@contextlib.contextmanager
def in_flags() -> Iterator[None]:
    """For the command line, and for work whose errors someone else will pass on."""
    token = _spelling.set("flags")
    try:
        yield
    finally:
        _spelling.reset(token)


def public(function: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(function)
    def called(*arguments: P.args, **keywords: P.kwargs) -> T:
        if _spelling.get():
            return function(*arguments, **keywords)
        token = _spelling.set("keywords")
        try:
            return function(*arguments, **keywords)
        except (InputError, CertificateError) as error:
            for_the_caller(error)
            raise
        finally:
            _spelling.reset(token)

    return called
