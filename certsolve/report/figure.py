"""`--figure`: the ranking with its ranges and intervals, as wide as a paper's column."""

from __future__ import annotations

import io
import textwrap
import warnings
from typing import Any

from certsolve.answers.solved import Solved
from certsolve.model import json_output as output
from certsolve.report import committees, standings
from certsolve.report.files import expect_matplotlib
from certsolve.report.summaries import summarise_result
from certsolve.report.words import Words, words_for
from certsolve.util.text import printable

_MOST_NAMES = 60
_WIDTH, _LINE, _POINTS = 3.4, 0.125, 7
"""Of a column and of a line of text in inches, and of the type."""
_LABEL, _TITLE, _NOTE = 36, 46, 68
"""Characters on one line of each."""
_INK, _LUCK, _TIE, _GRID = "#1c2430", "#a9c6f2", "#c2410c", "#e3e7ed"
_TEXT: dict[Any, Any] = {
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "certsolve",
    "text.usetex": False,
}
"""Names stay text that can be searched, and the same result gives the same file."""
_AS_IT_IS: dict[str, Any] = {"parse_math": False, "usetex": False}


def draw(result: Solved, ax: Any = None) -> Any:
    expect_matplotlib()
    from matplotlib.figure import Figure

    class Shown(Figure):
        """A notebook shows it though pyplot does not know of it."""

        def _repr_png_(self) -> bytes:
            self.savefig(data := io.BytesIO(), format="png", dpi=200)
            return data.getvalue()

    summary, words = summarise_result(result, None, 0), words_for(result.instance.reading)
    marks = committees.seat_marks(summary.seats, words) if summary.seats else {}
    marks = {name: f" ({mark.lower()})" for name, mark in marks.items() if mark != words.elected}
    names = summary.ranking[:_MOST_NAMES]
    labels = [textwrap.fill(printable(name) + marks.get(name, ""), _LABEL) for name in names]
    title = textwrap.fill(printable(summary.title or ""), _TITLE)
    note = textwrap.fill(printable(" ".join(_notes(summary, words))), _NOTE)
    heights = [1 + label.count("\n") for label in labels]
    pitch = 1.35 if sum(heights) <= _MOST_NAMES / 2 else 1
    if is_own := ax is None:
        lines = pitch * sum(heights) + 6 + len(note.splitlines()) + 1.4 * len(title.splitlines())
        figure = Shown((_WIDTH, _LINE * lines), dpi=150, layout="constrained")
        ax = figure.add_subplot()
        figure.supxlabel(note, x=0.015, ha="left", ma="left", fontsize=_POINTS - 1, color=_INK, **_AS_IT_IS)
    if title:
        (ax.figure.suptitle if is_own else ax.set_title)(
            title, fontsize=_POINTS + 1.5, weight="bold", **_AS_IT_IS
        )
    rows = [sum(heights[:i]) + height / 2 for i, height in enumerate(heights)]
    ax.set_yticks(rows, labels, **_AS_IT_IS)
    for label, name in zip(ax.get_yticklabels(), names, strict=True):
        label.set_color(_TIE if name in marks else _INK)
    last = _plot(ax, summary, dict(zip(names, rows, strict=True)), set(marks))
    _frame(ax, last, sum(heights))
    if is_own and len(ax.get_legend_handles_labels()[1]) > 1:
        style = {"frameon": False, "fontsize": _POINTS - 1, "handlelength": 1.4, "columnspacing": 1}
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, **style)
    return ax.figure


def _notes(summary: output.SolveOutput, words: Words) -> list[str]:
    notes = standings.caption(summary, words, drawn=True)
    if (n := len(summary.ranking)) > _MOST_NAMES:
        notes.append(f"The first {_MOST_NAMES} of {n:,} are shown.")
    if (seats := summary.seats) and (seats.tied or seats.undecided):
        notes.append(committees.seats_words(seats, words)[0])
    if summary.bootstrap and summary.bootstrap.samples:
        notes.append(f"The intervals are from {summary.bootstrap.samples:,} bootstrap samples.")
    if summary.firmness and not all(map(all, (summary.firmness.ranges or {}).values())):
        notes.append("Some ranges were left open, and may be wider.")
    return notes


def _plot(ax: Any, summary: output.SolveOutput, rows: dict[str, float], marked: set[str]) -> int:
    """Returns the lowest place that it drew."""
    place = dict(zip(rows, output.column(summary.records, "place"), strict=False))
    colours, drawn = [_TIE if name in marked else _INK for name in rows], [*place.values()]
    ax.scatter(drawn, [*rows.values()], s=9, c=colours, linewidths=0, zorder=4, label="place")
    ranges = summary.firmness and summary.firmness.ranges
    intervals = summary.bootstrap and summary.bootstrap.intervals
    for spans, label, colour, thickness, reach, layer in (
        (ranges, "all optimal rankings", _INK, 1.1, 0, 3),
        (intervals, "95% of samples", _LUCK, 5, 0.3, 2),
    ):
        ends = {name: [end or place[name] for end in spans[name]] for name in rows if spans and name in spans}
        if ends:
            low, high = (
                [pair[end] + way * reach for pair in ends.values()] for end, way in ((0, -1), (1, 1))
            )
            ax.hlines(
                [rows[name] for name in ends], low, high, colour, label=label, lw=thickness, zorder=layer
            )
            drawn += [pair[1] for pair in ends.values()]
    if fit := (summary.methods or {}).get("bradley_terry"):
        theirs, above = dict[str, int](), 0
        for tier in fit.tiers:
            theirs, above = theirs | dict.fromkeys(rows.keys() & tier, above + 1), above + len(tier)
        style = {"marker": "D", "facecolors": "none", "edgecolors": "#0b57d0", "linewidths": 0.6, "zorder": 3}
        ax.scatter([theirs[name] for name in rows], [*rows.values()], s=13, label="Bradley–Terry", **style)
        drawn += theirs.values()
    if summary.seats and summary.seats.count < len(summary.ranking):
        ax.axvline(summary.seats.count + 0.5, color=_TIE, lw=0.7, ls="--", zorder=1, label="last seat")
    return max(drawn, default=1)


def _frame(ax: Any, last: int, height: int) -> None:
    from matplotlib.ticker import MaxNLocator

    room = max(0.6, last / 40)
    steps = MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]).tick_values(0, last)
    ax.set_xticks(sorted({1, *(int(step) for step in steps if 1 + last / 16 < step <= last)}))
    ax.set(xlim=(1 - room, last + room), ylim=(height + 0.2, -0.2))
    ax.set_xlabel("place", fontsize=_POINTS, color=_INK)
    ax.tick_params(labelsize=_POINTS, width=0.5, length=2)
    ax.tick_params(axis="y", length=0)
    ax.grid(color=_GRID, linewidth=0.4)
    ax.set_axisbelow(True)
    for side, spine in ax.spines.items():
        spine.set(visible=side == "bottom", linewidth=0.5)


def rendered(result: Solved, kind: str) -> tuple[bytes, list[str]]:
    """The file, and any warnings."""
    import matplotlib

    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with matplotlib.rc_context(_TEXT), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw(result).savefig(data := io.BytesIO(), format=kind, dpi=300, metadata=undated)
    if kind != "svg" and any("missing from" in str(warning.message) for warning in caught):
        advice = "Write an .svg file, or name a font that has them as font.family in matplotlibrc."
        return data.getvalue(), [
            f"The font lacks some letters of the names, which are drawn as boxes. {advice}"
        ]
    return data.getvalue(), []
