"""A ranking as a small HTML table, which is how notebooks show a result."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from html import escape
from itertools import islice

from certsolve.util.text import printable

_ROWS = 50


def _placed(tiers: Sequence[Sequence[Hashable]]) -> Iterator[tuple[Hashable, str]]:
    place = 1
    for tier in tiers:
        yield from ((name, f"{place}{'=' * (len(tier) > 1)}") for name in tier)
        place += len(tier)


def ranking_html(
    caption: str, tiers: Sequence[Sequence[Hashable]], published: Sequence[Sequence[Hashable]] = ()
) -> str:
    was, count = {name: f"<td>{place}</td>" for name, place in _placed(published)}, sum(map(len, tiers))
    rows = [
        f"<tr><th>place</th><th style='text-align:left'>name</th>{'<th>published</th>' if was else ''}</tr>"
    ]
    for name, place in islice(_placed(tiers), _ROWS):
        text = escape(printable(str(name))).replace("$", "<span>$</span>")  # or MathJax would typeset it
        rows.append(f"<tr><td>{place}</td><td style='text-align:left'>{text}</td>{was.get(name, '')}</tr>")
    more = f"<p>and {count - _ROWS:,} more</p>" if count > _ROWS else ""
    return f"<p><strong>{escape(caption)}</strong></p><table>{''.join(rows)}</table>{more}"
