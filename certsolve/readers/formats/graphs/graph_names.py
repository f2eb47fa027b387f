"""What a graph's nodes are called: by a name, by a label, or else by their ids."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.options import Options, items_of, unprotected
from certsolve.readers.raw.cells import clean
from certsolve.util.text import listed, quoted

Nodes = Mapping[str, Mapping[str, str]]

_NAMING = ("label", "name")


def asked_for(options: Options) -> str | None:
    """The attribute in `--columns name=ATTRIBUTE`, if that is all of the option."""
    items = items_of(options.columns or "")
    role, _, attribute = items[0].partition("=") if len(items) == 1 else ("", "", "")
    return unprotected(attribute) if role.strip() == "name" else None


def _value(attributes: Mapping[str, str], wanted: str) -> str:
    found = attributes.get(wanted)
    if found is None:
        found = next((value for key, value in attributes.items() if key.lower() == wanted.lower()), "")
    return clean(found)


def agree(one: Mapping[str, str], other: Mapping[str, str]) -> bool:
    """Whether two nodes have no different names or labels."""
    return all(len({_value(one, key), _value(other, key)} - {""}) < 2 for key in _NAMING)


def choose(
    nodes: Nodes, builder: Builder, doubts: dict[str, str], label_first: bool
) -> tuple[dict[str, str], str]:
    """Each node's name, and the attribute that gave any of them. A node without it keeps its id."""
    names, used = {node: clean(node) for node in nodes}, ""
    if wanted := asked_for(builder.options):
        builder.heed("columns")
        return _as_asked(nodes, wanted), wanted
    doubt = ""
    for attribute in reversed(_NAMING) if label_first else _NAMING:
        given = {node: _value(data, attribute) or names[node] for node, data in nodes.items()}
        if given == names:
            continue
        if max(map(len, given.values())) > limits.NAME_LENGTH:
            doubt = f"A node's {attribute} is too long for a name, so no {attribute} was used."
        elif (shared := _shared(given)) is None:
            names, used, doubt = given, attribute, ""
        else:
            doubt = (
                f"Some nodes share a {attribute}, such as {quoted(shared)}, so that was not used to name them. "
                f"To make them one, give --columns name={attribute}."
            )
    if doubt:
        doubts["unused-label"] = doubt
    if (shared := _shared(names)) is not None:
        doubts["merged-ids"] = (
            f"Ids that differ only in spaces or in how accents are stored became {quoted(shared)}."
        )
    return names, used


def _shared(names: Mapping[str, str]) -> str | None:
    return min((name for name, count in Counter(names.values()).items() if count > 1), default=None)


def _as_asked(nodes: Nodes, wanted: str) -> dict[str, str]:
    given = {node: _value(data, wanted) for node, data in nodes.items()}
    if wanted != "id" and not any(given.values()):
        there = listed([*map(quoted, {"id": "", **{key: "" for data in nodes.values() for key in data}})], 30)
        raise InputError(
            f"no node has the attribute {quoted(wanted)}",
            f"Give --columns name=ATTRIBUTE, with one of {there}.",
        )
    return {node: name or clean(node) for node, name in given.items()}


def without_entities(text: str) -> str:
    """Only whole entities are replaced.

    >>> without_entities("Zo&#235; &amp; Ren&eacute; at R&D, &copy=1 &unknown;")
    'Zoë & René at R&D, &copy=1 &unknown;'
    """
    return (
        re.sub(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});", _character, text) if "&" in text else text
    )


def _character(entity: re.Match[str]) -> str:
    from html.entities import html5

    name = entity[1]
    if not name.startswith("#"):
        return html5.get(f"{name};", entity[0])
    code = int(name[2:], 16) if name[1] in "xX" else int(name[1:])
    return chr(code) if code <= 0x10FFFF else entity[0]


def without_markup(html: str) -> str:
    """The text that a label in HTML shows.

    >>> without_markup("<b>O</b>ak<br/>&amp; Pine")
    'Oak & Pine'
    """
    parted = re.sub(r"(?i)</?(?:br|td|tr|p|div|li|hr)\b[^<>]*>", " ", html)
    return without_entities(re.sub(r"<[^<>]*>", "", parted))


def as_shown(label: str) -> str:
    """A label of yEd's, which is HTML if it starts by saying so."""
    return without_markup(label) if label.lstrip()[:6].lower() == "<html>" else label
