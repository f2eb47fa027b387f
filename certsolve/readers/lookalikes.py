"""Finding names that may be one name spelt twice. They are only ever reported, never merged."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict

from certsolve.model.instance import Instance
from certsolve.util.text import listed, quoted

_FILLERS = {"fc", "afc", "cf", "sc", "the"}
_TYPO_LIMIT = 5_000
_IGNORED = dict.fromkeys(c for c in range(128) if chr(c) != "\n" and not chr(c).isalnum())


def folded(name: str) -> str:
    """A name without case, accents or spacing."""
    if name.isascii():
        return name.lower().replace(" ", "")
    return "".join(
        c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c) and c != " "
    )


def _essence(name: str) -> str:
    """Also without punctuation, the order of its words, or a club's FC. Digits and signs such as + count."""
    words = [folded(word) for word in re.split(r"[\s,_'’\"]+|[.\-](?!\d)|(?<!\d)-", name)]
    words = [word for word in words if word not in _FILLERS] or words
    return "".join(words if any(c.isdigit() for c in name) else sorted(words))


def _typos(instance: Instance) -> list[list[str]]:
    """Long names one letter apart, where one is rare beside the other."""
    games = Counter(v for u, w, _ in instance.arcs for v in (u, w))
    near: defaultdict[str, set[int]] = defaultdict(set)
    for v, name in enumerate(instance.vertices):
        if 6 <= len(name) <= 40 and not any(c.isdigit() for c in name):
            for at in range(len(name) + 1):
                near[name[:at] + name[at + 1 :]].add(v)
    pairs = {tuple(sorted(group, key=games.__getitem__)) for group in near.values() if len(group) == 2}
    return [
        [instance.vertices[v] for v in pair]
        for pair in sorted(pairs)
        if 0 < 3 * games[pair[0]] <= games[pair[1]]
    ]


def _suspects(names: list[str]) -> list[str]:
    """Leaves out at once most of very many names. Those that look alike and have digits differ in little else."""
    text = "\n".join(names)
    if not text.isascii() or text.count("\n") != len(names) - 1:
        return names
    bare = text.lower().translate(_IGNORED)
    if any(filler in bare for filler in _FILLERS):
        bare = bare.translate(dict.fromkeys(map(ord, "".join(_FILLERS))))
    keys = bare.split("\n")
    counts = Counter(keys)
    return [
        name for name, key in zip(names, keys, strict=True) if counts[key] > 1 or key.isalpha() or not key
    ]


def lookalikes(instance: Instance) -> list[tuple[str, ...]]:
    names = _suspects([name for name in instance.vertices if not name.isdigit()])
    alike: defaultdict[str, list[str]] = defaultdict(list)
    for name in names:
        alike[folded(name)].append(name)
        alike["\0" + _essence(name)].append(name)
    groups = [*alike.values(), *(_typos(instance) if len(instance.vertices) <= _TYPO_LIMIT else [])]
    return sorted({tuple(sorted(group)[:4]) for group in groups if len(group) > 1})


def lookalike_warning(instance: Instance) -> str | None:
    if not (shown := sorted(" and ".join(map(quoted, group)) for group in lookalikes(instance))):
        return None
    return f"These names look alike, and were kept apart: {listed(shown, 10)}. To merge any, give --aliases FILE."
