"""Dependencies in JSON: named objects that list what they depend on, by name or as more such objects.

That is what pipdeptree, npm ls, pydeps, dependency-cruiser and their like write. A tree repeats a package wherever
it is needed, so each dependency counts once.
"""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents, keyed_lists
from certsolve.readers.formats.documents import Object, plain_values
from certsolve.readers.formats.graphs.graph import Edge, Graph, add_graphs
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.source import Source
from certsolve.util.text import listed, quoted

_LINKS = ("dependencies", "dependsOn", "depends_on", "deps", "requires", "imports", "children")
_KEY = "(key)"
"""Stands for the key under which an object is found."""
_NAMES = (
    "key",
    "name",
    "package_name",
    _KEY,
    "artifactId",
    "id",
    "ref",
    "source",
    "resolved",
    "module",
    "path",
)
_VERSIONS = ("version", "installed_version")
_SAMPLE, _WRAPPERS = 200, 3
_ADVICE = 'Write it like [{"name": "oak", "dependencies": [{"name": "pine"}, "yew"]}].'


class _Mention(NamedTuple):
    """One place in the file where a package stands."""

    fields: dict[str, str]
    item: Object
    """Empty if it is only named there."""
    parent: int | None
    """The place, among the mentions, of what depends on it."""


def recognise(source: Source, options: Options) -> Evidence | None:
    """Any tree has `children`, so those count only beside Maven's names."""
    opened = json.peek(source)
    if not opened or options.ignore:
        return None
    if opened.document and "lockfileVersion" in opened.document:
        return Evidence.SIGNATURE
    try:
        values = (
            [opened.document]
            if opened.document
            else [v for _, v in itertools.islice(opened.records(), _SAMPLE)]
        )
        link, mentions = _mentions(values, options.records)
        names = _names(mentions)
    except InputError:
        return None
    first = mentions[0].item
    if (link == "children" and "artifactId" not in first) or keyed_lists.has_sides(first):
        return None
    if _is_joined(link, mentions, names):
        return Evidence.SIGNATURE
    roots = [each.fields for each in mentions if each.parent is None]
    measures = (
        text for own in roots for key, text in own.items() if key not in _NAMES and "version" not in key
    )
    return Evidence.SHAPE if len(roots) > 1 and not any(map(is_number, measures)) else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a list of dependencies"
    values = documents.values(source)
    if any("lockfileVersion" in value for value in documents.objects(values)):
        cause = "npm's lock file says where packages are installed, and not which one each dependency means"
        raise InputError(cause, "Give the output of npm ls --all --json --package-lock-only.")
    link, mentions = _mentions(values, builder.heed("records"))
    graph, names = Graph(), _names(mentions)
    fields: defaultdict[str, dict[str, str]] = defaultdict(dict)
    edges: dict[tuple[str, str], Edge] = {}
    for mention, name in zip(mentions, names, strict=True):
        fields[name] = mention.fields | fields[name]
        if mention.parent is not None:
            pair = names[mention.parent], name
            graph.repeats += pair in edges
            edges.setdefault(pair, Edge(*pair, {}))
    for name, own in fields.items():
        graph.declare(name, own)
    graph.edges = [*edges.values()]
    graph.doubts |= _doubts(link, mentions, names)
    add_graphs([graph], builder, _ADVICE)


def _link(value: Any) -> str | None:
    """The key under which an object lists its dependencies."""
    keys = _LINKS if isinstance(value, dict) else ()
    return next((key for key in keys if isinstance(value.get(key), list | dict)), None)


def _entries(value: Any, parent: int | None = None) -> list[_Mention]:
    """The packages in a list, or in an object that has them under their names, perhaps with only a version."""
    if isinstance(value, dict):
        return [_mention(item if isinstance(item, dict) else {}, parent, key) for key, item in value.items()]
    if not isinstance(value, list | None):
        raise InputError(f"{quoted(value)} is no list of dependencies", _ADVICE)
    for item in value or ():
        if not isinstance(item, dict | str):
            raise InputError(f"{quoted(item)} is no name, and no object with a name", _ADVICE)
    return [
        _mention(item, parent) if isinstance(item, dict) else _mention({}, parent, item)
        for item in value or ()
    ]


def _mention(item: Object, parent: int | None, key: str | None = None) -> _Mention:
    about = item["package"] if isinstance(item.get("package"), dict) else item
    return _Mention(plain_values(about) | ({_KEY: key} if key else {}), item, parent)


def _roots(values: list[Any], path: str | None) -> list[_Mention]:
    """The outermost packages, inside whatever objects wrap them."""
    top = documents.under(values[0], path) if len(values) == 1 else None if path else values
    level = {path or "": top}
    for _ in range(_WRAPPERS):
        found = {}
        for place, value in level.items():
            if (
                isinstance(value, dict)
                and _link(value)
                and (root := _mention(value, None)).fields.keys() & _NAMES
            ):
                found[place] = [root]
            elif isinstance(value, dict) and _link(value) is None and any(map(_link, value.values())):
                if all(isinstance(inner, dict) for inner in value.values()):
                    found[place] = _entries(value)
            elif isinstance(value, list) and any(map(_link, value)):
                found[place] = _entries(value)
        if len(found) > 1:
            cause = f"several keys hold dependencies: {listed([*map(quoted, found)])}"
            raise InputError(cause, "Choose one with --records.")
        if found:
            return found.popitem()[1]
        level = {
            f"{place}.{key}".lstrip("."): inner
            for place, value in level.items()
            for key, inner in (value.items() if isinstance(value, dict) else ())
        }
    raise InputError(
        f"no object{f' at --records {quoted(path)}' if path else ''} lists its dependencies", _ADVICE
    )


def _mentions(values: list[Any], path: str | None) -> tuple[str, list[_Mention]]:
    """The key that lists dependencies, and every mention, each after its parent."""
    mentions = _roots(values, path)
    links = [link for mention in mentions if (link := _link(mention.item))]
    link = min(links, key=_LINKS.index)
    for at, mention in enumerate(mentions):  # which grows meanwhile
        mentions += _entries(mention.item.get(link), at)
    return link, mentions


def _names(mentions: list[_Mention]) -> list[str]:
    """By the field that most of the bare names refer to, or else by the first that there is."""
    bare = {each.fields.get(_KEY) for each in mentions if not each.item} - {None}
    order = sorted(
        _NAMES, key=lambda key: -len(bare & {each.fields.get(key) for each in mentions if each.item})
    )
    names = [next(filter(None, map(each.fields.get, order)), "") for each in mentions]
    if "" in names:
        raise InputError(f"{quoted(mentions[names.index('')].item or '')} has no name", _ADVICE)
    return names


def _is_joined(link: str, mentions: list[_Mention], names: list[str]) -> bool:
    """Whether some dependency is itself described as a package."""
    pairs = [*zip(mentions, names, strict=True)]
    described = {name for each, name in pairs if each.parent is None or link in each.item}
    return any(name in described for each, name in pairs if each.parent is not None)


def _doubts(link: str, mentions: list[_Mention], names: list[str]) -> dict[str, str]:
    doubts, versions = {}, defaultdict[str, set[str]](set)
    for each, name in zip(mentions, names, strict=True):
        versions[name].update(each.fields[key] for key in _VERSIONS if each.fields.get(key, "")[:1].isdigit())
    if merged := [quoted(name) for name, own in versions.items() if len(own) > 1]:
        doubts["merged-versions"] = (
            f"These come in several versions, and each was made one name: {listed(merged)}."
        )
    keys = {
        key
        for each in mentions
        for key, value in each.item.items()
        if value and isinstance(value, list | dict)
    }
    if others := sorted(
        key for key in keys - {link} if key in _LINKS or re.fullmatch("(?i)[a-z].*dependencies", key)
    ):
        doubts["other-dependencies"] = (
            f"Only {quoted(link)} was read, and not {listed([*map(quoted, others)])}."
        )
    if any("weight" in each.fields for each in mentions):
        doubts["unused-weight"] = 'Each dependency weighs 1, so "weight" was not used.'
    if any(each.parent is not None for each in mentions) and not _is_joined(link, mentions, names):
        doubts["one-level"] = (
            "No dependency is described as a package, so there is no cycle. The file may be cut off at one level, "
            "or call each package by two names."
        )
    return doubts
