"""`--table`: the ranking in Markdown, or in LaTeX with booktabs. Names stay text in both."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence

from certsolve.model import json_output as output
from certsolve.report import standings
from certsolve.report.layout import width
from certsolve.report.standings import Column
from certsolve.report.words import Words
from certsolve.util.text import printable

_ROWS_ON_A_PAGE = 40
_COLUMNS_IN_NORMAL_TYPE, _COLUMNS_ON_A_PAGE = 7, 11
_LATEX = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
}
_IN_ANY_ENGINE = re.compile(r"[^\x00-\x7fß-ïñ-ýÿÀ-ÏÑ-ÝĀ-ăĆ-ďĒ-ėĚ-ğĹĺĽľŁ-ńŇňŌ-œŔŕŘ-ťŪ-űŸ-žİıȘ-ț‘’“”—…½]")
"""Finds what pdfLaTeX cannot set without more packages."""


def as_markdown(text: str) -> str:
    r"""
    >>> print(as_markdown("a|b *c* <i> $x_1$"))
    a\|b \*c\* \<i\> \$x\_1\$
    """
    return re.sub(r"[\\`*_\[\]<>|&~$@#]|:(?=[/\w+-]+[:/])|(?<=www)\.", r"\\\g<0>", printable(text))


def as_latex(text: str) -> str:
    r"""
    >>> print(as_latex("R&D_1 -- 50%"))
    R\&D\_1 -{}- 50\%
    """
    apart = re.sub(r"([-',])(?=\1)", "\\1\0", unicodedata.normalize("NFC", printable(text)))
    return "".join(_LATEX.get(sign, sign) for sign in apart).replace("\0", "{}")


def _rows(columns: Sequence[Column], escaped: Callable[[str], str]) -> list[list[str]]:
    """The head, a row for each name and the foot, padded so that the source can be read too."""
    cells = [
        [*map(escaped, [c.title[:1].upper() + c.title[1:], *c.cells, c.foot.capitalize()])] for c in columns
    ]
    padded = []
    for column, own in zip(columns, cells, strict=True):
        room, pad = max(3, *map(width, own)), str.ljust if column.is_text else str.rjust
        padded.append([pad(cell, len(cell) + room - width(cell)) for cell in own])
    return [*map(list, zip(*padded, strict=True))]


def markdown(summary: output.SolveOutput, words: Words) -> str:
    columns = standings.everything(summary, words)
    head, *body, foot = _rows(columns, as_markdown)
    rule = [
        (":{}" if c.is_text else "{}:").format("-" * (width(t) - 1))
        for c, t in zip(columns, head, strict=True)
    ]
    lines = [f"**{as_markdown(summary.title.strip())}**", ""] if summary.title else []
    lines += [f"| {' | '.join(row)} |" for row in (head, rule, *body, foot) if "".join(row).strip()]
    return "\n".join([*lines, "", as_markdown(" ".join(standings.caption(summary, words))), ""])


def latex(summary: output.SolveOutput, words: Words) -> str:
    """A long table is cut into several floats, since a float cannot run over a page."""
    columns = standings.everything(summary, words)
    if len(columns) > _COLUMNS_ON_A_PAGE:
        columns = [column for column in columns if column.title not in words.record]
    head, *body, foot = (" & ".join(row) + r" \\" for row in _rows(columns, as_latex))
    if wide := len(columns) > _COLUMNS_IN_NORMAL_TYPE:
        head = re.sub(r"(Bradley--|Ranked )(\w+)", r"\\shortstack[r]{\1\\\\\2}", head)
    title = [f"{summary.title.rstrip('.')}."] if summary.title else []
    caption, lines = as_latex(" ".join([*title, *standings.caption(summary, words)])), list[str]()
    for first in range(0, len(body) or 1, _ROWS_ON_A_PAGE):
        is_last = first + _ROWS_ON_A_PAGE >= len(body)
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{caption if not first else as_latex(' '.join([*title, 'Continued.']))}}}\smallskip",
            r"\scriptsize\setlength{\tabcolsep}{2.5pt}" if wide else r"\small",
            rf"\begin{{tabular}}{{{''.join('l' if column.is_text else 'r' for column in columns)}}}",
            r"\toprule",
            head,
            r"\midrule",
            *body[first : first + _ROWS_ON_A_PAGE],
            *([r"\midrule", foot] if is_last and any(column.foot for column in columns) else []),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
    needs = [r"% Needs \usepackage{booktabs}."]
    if _IN_ANY_ENGINE.search("".join(lines)):
        needs.append("% Some letters here may need XeLaTeX or LuaLaTeX, and a font that has them.")
    return "\n".join([*needs, *lines, ""])
