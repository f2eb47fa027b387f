"""What the browser sends, and what it gets back. Nothing in a request is a path."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator

from certsolve.readers import registry
from certsolve.readers.options import is_well_typed
from certsolve.report.templates import environment
from certsolve.util.text import printable
from certsolve.web.words import without_flags

MOST_BYTES = 50_000_000
"""Of one file. index.html states it too."""
Role = Literal["results", "published", "certificate", "against"]


class Edit(BaseModel):
    """A control that was changed or pressed, with the values of all in its form."""

    name: str
    value: str
    was: str = ""
    form: dict[str, str] = {}


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid")

    job: Literal["rank", "audit", "cut", "check"]
    step: Literal["read", "table", "run"] = "run"
    names: dict[Role, str] = {}
    options: dict[str, Any] = {}
    """The reading options, which amend the guessed spec."""
    asks: dict[str, str] = {}
    """The fields of the form that says what is wanted."""
    edit: Edit | None = None

    @field_validator("options")
    @classmethod
    def _names_no_path(cls, options: dict[str, Any]) -> dict[str, Any]:
        if not are_safe(options):
            raise ValueError("these are no reading options")
        return options


def are_safe(options: Mapping[str, Any]) -> bool:
    """Well typed, aliases are written out, and there is no spec to open."""
    return all(is_well_typed(*item) for item in options.items()) and options.get("format") != registry.PACKAGE


@dataclass
class Visit:
    """One request, as it is being answered."""

    request: Request
    paths: Mapping[str, str]
    """Of our own copies of its files."""
    report: Callable[[dict[str, Any]], None]
    should_stop: Callable[[], bool]
    downloads: dict[str, dict[str, str]] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)

    def offer(self, key: str, name: str, content: bytes | str) -> None:
        data = content.encode() if isinstance(content, str) else content
        self.downloads[key] = {"name": name, "data": base64.b64encode(data).decode()}

    def show(self, template: str, values: Mapping[str, Any]) -> str:
        pages = environment(__package__)
        pages.filters["plain"] = lambda text: printable(without_flags(text))
        return pages.get_template(template).render(
            values, zip=zip, request=self.request, downloads=self.downloads
        )
