"""The input of `tsort`: names in pairs, parted by any white space. A name beside itself only declares it."""

from __future__ import annotations

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

COMMENTS = ("#", "%")
_DECLARED = "a name beside itself, which only declares it"


def recognise(source: Source, options: Options) -> Evidence | None:
    """Nothing in the file tells it from a table. What is read as dependencies is tried for it in `detect`."""
    return None


def is_comment(words: list[str]) -> bool:
    """`tsort` has none, but lists of edges do. A line of two names may start with #tag."""
    return bool(words) and words[0].startswith(COMMENTS) and (len(words) != 2 or not words[0].strip("#%"))


def read(source: Source, builder: Builder) -> None:
    reading, waiting = builder.reading, None
    reading.layout, reading.row, reading.weights = "pairs, as tsort takes them", "pair", "1 for each arc"
    builder.allow_weights("unit")
    with source.lines() as lines:
        for line, text in enumerate(lines, 1):
            if is_comment(words := text.split()):
                reading.skip("a comment")
                continue
            with builder.row(line, skippable=False):
                for v in map(builder.vertex, words):
                    if waiting is None:
                        waiting, alone = v, line
                        continue
                    if waiting == v:
                        reading.skip(_DECLARED)
                    else:
                        builder.add(waiting, v, 1)
                        reading.used += 1
                    waiting = None
    if waiting is not None:
        cause = f"there is an odd number of names, so {quoted(builder.name(waiting))} has no partner"
        raise InputError(cause, "Write two names on each line, with no space inside a name.", line=alone)
    if _DECLARED in reading.skipped and not builder.options.format and "".join(builder.ids).isdigit():
        text = "A number beside itself was taken only to declare it, as in tsort."
        builder.warn("declared", f"{text} If it depends on itself, give --format pairs.")
