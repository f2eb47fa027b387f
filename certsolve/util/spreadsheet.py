"""Keeping someone's text as text in a CSV file that a spreadsheet opens."""

from __future__ import annotations

import re

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_CONVERTED = (
    rf"(?i)true|false|#(?:n/a|[a-z]+(?:/0)?[!?])|[$€£(]*[.,]?\d[\d.,:/ -]*(?:e[+-]?\d+|[%)]| ?[ap]m)?"
    rf"|\d{{1,4}}[ ./-]*{_MONTH}(?:[ ,./-]+\d{{1,4}})?|{_MONTH}[ ./-]*\d{{1,4}}(?:[ ,./-]+\d{{1,4}})?"
)
_SHOWN_AS_IT_IS = r"0|[1-9][0-9]{0,10}"


def never_a_formula(cell: str) -> str:
    """With the apostrophe that makes a spreadsheet take it as text, where it would be a formula.

    >>> never_a_formula("=1+1"), never_a_formula("A=1")
    ("'=1+1", 'A=1')
    """
    return f"'{cell}" if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell


def never_converted(cell: str) -> str:
    """The same, and also where it would become a number or a date that reads differently.

    >>> [never_converted(name) for name in ("007", "SEPT2", "1-2", "7", "1860 München")]
    ["'007", "'SEPT2", "'1-2", '7', '1860 München']
    """
    if len(cell) < 400 and re.fullmatch(_CONVERTED, cell) and not re.fullmatch(_SHOWN_AS_IT_IS, cell):
        return f"'{cell}"
    return never_a_formula(cell)


def unguarded(cell: str) -> str:
    """Without an apostrophe that either of those added."""
    return cell[1:] if cell.startswith("'") and cell == never_converted(cell[1:]) else cell
