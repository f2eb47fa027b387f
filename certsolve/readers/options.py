"""The reading options. Each one writes a part of the spec, and so replaces a guess."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from certsolve.errors import InputError
from certsolve.util.text import quoted

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
CHOICES = {"matrix": ("row", "column"), "unranked": ("ignore", "last"), "better": ("high", "low")}

_TYPES = {"aliases": dict, "where": list, "min_games": int, "skip_bad_rows": bool}
"""Every other option is text."""
_AS = {
    dict: "a mapping of texts",
    list: "a list of texts",
    int: "a whole number, 0 or more",
    bool: "True or False",
    str: "text",
}


@dataclass(frozen=True)
class Options:
    """Spelt as on the command line, which is also how a certificate records them. None is not given."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    records: str | None = None
    header: str | None = None
    columns: str | None = None
    use: str | None = None
    ignore: str | None = None
    results: str | None = None
    better: str | None = None
    lower: str | None = None
    voter_weights: str | None = None
    matrix: str | None = None
    unranked: str | None = None
    weight: str | None = None
    where: list[str] | None = None
    once_per: str | None = None
    min_games: int | None = None
    skip_bad_rows: bool | None = None
    aliases: dict[str, str] | None = None
    """From each other spelling to the name that it is merged into."""

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if not is_well_typed(name, value):
                advice = f"Give it as {_AS[_TYPES.get(name, str)]}."
                raise InputError(f"the option {name} is {quoted(value)}", advice)
            if name in CHOICES and value not in CHOICES[name]:
                advice = f"Use one of {', '.join(CHOICES[name])}."
                raise InputError(f"{flag(name)} cannot be {quoted(value)}", advice)
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n\0'):
            advice = f"Give one character, or one of {', '.join(SEPARATORS)}."
            raise InputError(f"{quoted(self.separator)} cannot separate cells", advice)
        if self.header is not None and not re.fullmatch("none|[1-9][0-9]{0,8}", self.header):
            raise InputError(f"--header cannot be {quoted(self.header)}", "Give its line's number, or none.")

    @property
    def delimiter(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, "\\t": "\t"}.get(self.separator, self.separator)

    def given(self) -> dict[str, Any]:
        return {name: value for name in NAMES if (value := getattr(self, name)) is not None}

    def keywords(self) -> dict[str, Any]:
        """For `read`, with no path left in them."""
        return self.given()


NAMES = tuple(field.name for field in fields(Options))
_SPELT = {"columns", "sheet", "header", "use", "ignore", "lower", "voter_weights", "results", "once_per"}
"""These keywords may be a number, a list or a mapping, which the command line spells as text."""


def spelt_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were given, as `Options` holds them."""
    given = {name: value for name, value in keywords.items() if value is not None}
    if isinstance(given.get("once_per"), list | tuple):
        given["once_per"] = "+".join(protected(str(column)) for column in given["once_per"])
    for name in given.keys() & _SPELT:
        given[name] = spelt(given[name])
    if isinstance(where := given.pop("where", []), str | list | tuple):
        where = [where] if isinstance(where, str) else list(where)
    if given.get("skip_bad_rows") is False:
        del given["skip_bad_rows"]
    return given if where == [] else given | {"where": where}


def is_well_typed(name: str, value: object) -> bool:
    """Whether there is such an option, and it can have such a value."""
    if name not in NAMES or not isinstance(value, _TYPES.get(name, str)):
        return False
    if isinstance(value, dict | list):
        return all(isinstance(item, str) for item in (value.values() if isinstance(value, dict) else value))
    return name != "min_games" or (type(value) is int and value >= 0)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_flags(options: Mapping[str, Any]) -> str:
    """Options ready to paste into a shell.

    >>> as_flags({"columns": "first=Team 1,second=B", "where": ["year>2020"], "skip_bad_rows": True})
    '--columns "first=Team 1,second=B" --where "year>2020" --skip-bad-rows'
    """
    words = []
    for name in (name for name in NAMES if name in options):
        for value in options[name] if isinstance(options[name], list) else [options[name]]:
            words += [flag(name)] if value is True else [flag(name), shell_word(str(value))]
    return " ".join(words)


def shell_word(text: str) -> str:
    """In double quotes where those will do, since every shell knows them."""
    if re.fullmatch(r"[\w@%+=:,./-]+", text):
        return text
    return "'" + text.replace("'", "'\"'\"'") + "'" if re.search(r'["$`\\!]', text) else f'"{text}"'


def items_of(text: str) -> list[str]:
    """An option's items, which commas part. Double quotes protect a comma.

    >>> items_of('Oak, "Doe, Jo"=2')
    ['Oak', '"Doe, Jo"=2']
    """
    return [item.strip() for item in re.findall(r'(?:"[^"]*"|[^,])+', text) if item.strip()]


def protected(text: str) -> str:
    """Text as one item of an option, in quotes if it holds a sign that means something there."""
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,="+]|\.\.', text) else text


def unprotected(item: str) -> str:
    item = item.strip()
    return item[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*"', item) else item


def spelt(value: object) -> object:
    """A Python keyword's list, mapping or number in the command line's spelling."""
    if isinstance(value, Mapping):
        return ",".join(f"{protected(str(key))}={_spelt_item(item)}" for key, item in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return ",".join(protected(str(item)) for item in value)
    return str(value) if type(value) is int else value


def _spelt_item(item: object) -> str:
    if isinstance(item, list | tuple):
        return "+".join(protected(str(part)) for part in item)
    return protected(str(item)) if "," in str(item) else str(item)
