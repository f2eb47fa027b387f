"""The reading options: each one overrides a guess."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from certsolve.errors import InputError
from certsolve.text import quoted

FORMATS = ("pairs", "matrix", "football", "preflib", "lolib", "dimacs")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


@dataclass(frozen=True)
class Options:
    weight: str | None = None
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    columns: str | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if not isinstance(value, str):
                raise InputError(f"the option {name} is {value!r}", "Give it as text.")
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"there is no format {quoted(self.format)}", f"Use one of {', '.join(FORMATS)}.")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n\0'):
            advice = f"Give one character, or one of {', '.join(SEPARATORS)}."
            raise InputError(f"{quoted(self.separator)} cannot separate cells", advice)

    @property
    def delimiter(self) -> str | None:
        if self.separator is None:
            return None
        return {**SEPARATORS, "\\t": "\t"}.get(self.separator, self.separator)

    @property
    def weight_column(self) -> str | None:
        return None if self.weight in ("unit", "margin") else self.weight

    def given(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def allow_weights(self, layout: str, *allowed: str) -> None:
        """Refuse a --weight that means nothing for a layout without columns."""
        if self.weight is not None and self.weight not in allowed:
            advice = f"Use --weight {' or '.join(allowed)}, or leave it out."
            raise InputError(f"--weight {quoted(self.weight)} does not apply to {layout}", advice)
