"""How a notebook shows a result: the verdict, whatever was asked for, and a table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from certsolve.answers.audit import Judged
from certsolve.answers.solved import Solved
from certsolve.report import audits, majorities, standings, tiers
from certsolve.report.standings import Column
from certsolve.report.summaries import summarise_result
from certsolve.report.words import words_for
from certsolve.util.text import printable

_ROWS = 50


def _text(text: str) -> str:
    return escape(printable(text)).replace("$", "<span>$</span>")  # or MathJax would typeset it


def _html(headline: str, notes: Iterable[str], columns: Sequence[Column]) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        styles = (" style='text-align:left'" * column.is_text for column in columns)
        own = (f"<{tag}{style}>{_text(cell)}</{tag}>" for cell, style in zip(cells, styles, strict=True))
        return f"<tr>{''.join(own)}</tr>"

    rows = [row("th", (column.title for column in columns))]
    rows += [row("td", cells) for cells in zip(*(column.cells[:_ROWS] for column in columns), strict=True)]
    rows += [row("th", feet)] if any(feet := [column.foot for column in columns]) else []
    more = f"<p>and {count - _ROWS:,} more</p>" if (count := len(columns[0].cells)) > _ROWS else ""
    said = f"<p>{_text(' '.join(notes))}</p>"
    return f"<p><strong>{_text(headline)}</strong></p>{said}<table>{''.join(rows)}</table>{more}"


def result_html(result: Solved) -> str:
    summary, words = summarise_result(result, None, 0), words_for(result.instance.reading)
    notes = [*standings.caption(summary, words), *majorities.other_leader_words(summary, "compare=True")]
    notes += [f"Note: {cause}." for cause in summary.failures]
    return _html(result.title or repr(result)[1:-1], notes, standings.everything(summary, words))


def audit_html(found: Judged) -> str:
    summary, words = audits.summarise_audit(found, None), words_for(found.result.instance.reading)
    was = tiers.places_by_name(summary.published_tiers or [[name] for name in summary.published])
    was = dict.fromkeys(was, "listed") if found.seats else was
    place, name, *figures = standings.everything(summary.best, words)
    published = Column("published", [was.get(name, "") for name in summary.best.ranking])
    headline = found.result.title or repr(found)[1:-1]
    return _html(headline, audits.verdict(summary, words), [place, name, published, *figures])
