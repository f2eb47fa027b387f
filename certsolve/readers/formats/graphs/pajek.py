"""Pajek's .net and .paj: `*Vertices n` and their labels, then arcs as pairs, as lists or as a matrix."""

from __future__ import annotations

import re

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.graph import Edge, Graph, add_graphs, fields_asked, stands_below_a_title
from certsolve.readers.formats.graphs.graph_names import without_entities
from certsolve.readers.options import Options, shell_word
from certsolve.readers.raw.cells import clean, is_number, is_whole
from certsolve.readers.raw.source import Source
from certsolve.util.text import listed, quoted

_OPENING = r"(?i:\*(?:network\b|vertices(?:[ \t\xa0]+\d|[ \t]*[\r\n])))"
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_ASIDES = ("partition", "vector", "permutation", "cluster", "hierarchy")
"""A project's other data, each with a *Vertices of its own."""
_PLACE = r"[-+.\d][-+.,\deE]* [-+.\d][-+.,\deE]*(?: |$)"
_LABEL = rf'"(.*?)"(?= {_PLACE})|"(.*?)"(?= |$)|([^" ]\S*)'
"""networkx does not escape a quote in a label, but always writes coordinates after it."""
_AFTER_LABEL = (
    rf"(?i)$|%|\[|{_PLACE}|(?:ellipse|box|diamond|triangle|cross|empty|house|man|woman|[ibl]c|[xy]_fact)\b"
)
_TOKEN = r'"[^"]*"|\[[^\]]*\]|%.*|\S+'
_DRAWING = r"[cpsa]|[hak][12]|ap|l[prca]|lphi|fos|font"
_SPELT_OUT = {"l": "label", "w": "width"}


def recognise(source: Source, options: Options) -> Evidence | None:
    first = next((text for text in source.head_lines if not text.startswith("%")), "")
    opens = re.match(_OPENING, f"{first}\n") or stands_below_a_title(source.head(), _OPENING)
    return Evidence.SIGNATURE if opens else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a Pajek network"
    networks: list[_Network] = []
    is_aside = False
    for line, text in enumerate(map(clean, re.split(r"\r\n?|\n", source.text().rstrip("\x1a"))), 1):
        if not text or text.startswith("%"):
            continue
        with builder.row(line, skippable=False):
            heading = re.match(r"\* ?([A-Za-z]*) ?(.*)", text)
            section = heading[1].lower() if heading else ""
            is_aside = section in _ASIDES or (is_aside and section != "network")
            if is_aside:
                continue
            if heading and (section == "network" or not networks):
                networks.append(_Network(heading[2].strip('"') if section == "network" else ""))
            if not networks:
                raise InputError(f"{quoted(text)} stands above *Vertices", "Delete it, or start it with %.")
            if heading:
                networks[-1].begin(section, heading[2], line)
            else:
                networks[-1].take(text, line)
    graphs = [network.finished("relation" in fields_asked(builder)) for network in networks]
    add_graphs(graphs, builder, "Write its links under *Arcs.")


def _vertex(word: str) -> str:
    """Any other word is refused when its arc is added, so that the arc can be skipped."""
    return str(int(word)) if is_whole(word) else word


class _Network:
    def __init__(self, name: str) -> None:
        self._graph = Graph(name)
        self._section, self._line = "network", 0
        self._size: int | None = None
        self._rows = self._entries = 0
        """The vertices of the first mode, if there are two, and the numbers so far in the matrix in hand."""
        self._relation: dict[str, str] = {}
        self._relations: dict[str, str] = {}
        """Their names, by their numbers."""

    def begin(self, section: str, rest: str, line: int) -> None:
        self._end_section()
        if section == "vertices" and self._section == "network":
            sizes = re.fullmatch(r"(?:([0-9]{1,18})(?: ([0-9]{1,18}))?)? ?(?:%.*)?", rest)
            if not sizes or int(sizes[2] or 0) > int(sizes[1] or 0):
                raise InputError(f"{quoted(rest)} is not a number of vertices", "Write it like *Vertices 12")
            self._size, self._rows = int(sizes[1]) if sizes[1] else None, int(sizes[2] or 0)
            limits.at_most(self._size or 0, limits.NAMES, "names")
        elif section in _LINKS and self._section != "network":
            found = re.match(r': ?(\d+) ?"?([^"]*)', rest)
            if found and found[2]:
                self._relations[found[1]] = found[2]
            self._relation = self._relation_at(found[1]) if found else {}
        elif section != "network":
            advice = "Give *Vertices once, and then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix."
            raise InputError(f"the section {quoted('*' + section)} cannot be read here", advice)
        self._section, self._line, self._entries = section, line, 0

    def _relation_at(self, number: str) -> dict[str, str]:
        return {"relation": self._relations.get(number, number)}

    def _matrix_shape(self) -> tuple[int, int]:
        size = len(self._graph.nodes)
        return self._rows or size, size - self._rows

    def _end_section(self) -> None:
        nodes, (rows, columns) = self._graph.nodes, self._matrix_shape()
        if self._section == "vertices" and self._size not in (None, len(nodes)):
            for number in range(1, (self._size or 0) + 1):
                nodes.setdefault(str(number), {})
            if len(nodes) != self._size:
                cause = f"the vertices are not numbered from 1 to {self._size:,}"
                raise InputError(cause, "Correct the count, or their numbers.", line=self._line)
        elif self._section == "matrix" and self._entries != rows * columns:
            cause = f"the matrix has {self._entries:,} numbers, and not {rows} × {columns}"
            raise InputError(cause, "Correct it, or get the whole file.", line=self._line)

    def take(self, text: str, line: int) -> None:
        if self._section == "network":
            raise InputError(f"{quoted(text)} stands above *Vertices", "Delete it, or start it with %.")
        if self._section == "vertices":
            return self._take_vertex(text, line)
        words = [word for word in re.findall(_TOKEN, text) if word[0] not in "%["]
        if self._section == "matrix":
            return self._take_entries(words, line)
        known = self._relation_at(words.pop(0)[:-1]) if words and words[0].endswith(":") else self._relation
        source, *rest = words or [text]
        if self._section.endswith("list"):
            targets = rest
        else:
            targets, known = rest[:1] or [""], known | self._attributes(rest[1:], line)
        directed = self._section.startswith("arcs")
        ends = ((_vertex(source), _vertex(target)) for target in targets)
        return self._graph.edges.extend(Edge(*pair, known, line, directed) for pair in ends)

    def _take_vertex(self, text: str, line: int) -> None:
        number, _, rest = text.partition(" ")
        if not is_whole(number):
            raise InputError(f"{quoted(number)} is not the number of a vertex", 'Write it like 1 "Oak"')
        found = re.match(_LABEL, rest)
        if rest and not found:
            raise InputError(f"the label {quoted(rest)} has no closing quote", "Add one, before a space.")
        label = found[found.lastindex or 0] if found else ""
        if found and found[3] and not re.match(_AFTER_LABEL, rest[found.end() :].lstrip()):
            self._graph.doubts.setdefault(
                "unquoted-label",
                f"On line {line}, the label is {quoted(label)} and not {quoted(rest)}. "
                "A label with spaces goes in quotes.",
            )
        self._graph.declare(_vertex(number), {"label": without_entities(label)}, line)

    def _attributes(self, words: list[str], line: int) -> dict[str, str]:
        """Perhaps a weight, and then keys with their values."""
        has_weight = len(words) == 1 or (bool(words) and not re.match(r"(?i)(?!nan$|inf)[a-z]", words[0]))
        found, rest = {"weight": words[0]} if has_weight else {}, words[has_weight:]
        if rest and is_number(rest[0]):
            self._graph.doubts.setdefault(
                "extra-numbers",
                f"On line {line}, the number {quoted(rest[0])} after the weight was not used.",
            )
        for key, value in zip(rest[::2], rest[1::2], strict=False):
            if not is_number(key) and not re.fullmatch(_DRAWING, key):
                found.setdefault(_SPELT_OUT.get(key, key.strip('"')), value.strip('"'))
        return found

    def _take_entries(self, words: list[str], line: int) -> None:
        """A matrix of two modes joins each row to its columns, and has no direction."""
        columns = max(1, self._matrix_shape()[1])
        for at, word in enumerate(words, self._entries):
            if not re.fullmatch(r"-?0+(?:[.,]0*)?(?:[eE][-+]?0+)?", word):
                ends = str(at // columns + 1), str(self._rows + at % columns + 1)
                self._graph.edges.append(
                    Edge(*ends, {**self._relation, "weight": word}, line, not self._rows)
                )
        self._entries += len(words)

    def finished(self, is_relation_chosen: bool) -> Graph:
        self._end_section()
        relations = [*dict.fromkeys(edge.attributes.get("relation", "") for edge in self._graph.edges)]
        if len(relations) > 1 and not is_relation_chosen:
            self._graph.doubts["several-relations"] = (
                f"The relations {listed([*map(quoted, relations)])} were added up. "
                f"To take only one, give --where {shell_word(f'relation={relations[0]}')}."
            )
        return self._graph
