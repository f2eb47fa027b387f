"""The files and lines in a table of dependencies."""

from __future__ import annotations

from certsolve.readers import places
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import clean
from certsolve.readers.tables import columns
from certsolve.readers.tables.read.sheet import Sheet


def read_places(sheet: Sheet, builder: Builder) -> None:
    """After the arcs, so that the names are known."""
    assert builder.places is not None
    sides = [*sheet.roles.get("winner", ()), *sheet.roles.get("loser", ())]
    free = (i for i in reversed(range(sheet.width)) if i not in sides)
    at = {places.role_of(sheet.header.at(i)): i for i in free}
    at |= {role: columns.one(sheet, wanted) for role, wanted in builder.places.columns.items()}
    if len(sides) != 2 or not (roles := [role for role in places.TITLES if role in at]):
        return
    builder.reading.columns |= {role: sheet.title(at[role]) for role in roles}
    for _, (source, target, *cells), _, _ in sheet.singly([*sides, *map(at.__getitem__, roles)]):
        u, v = (builder.ids.get(builder.alias(clean(name)), -1) for name in (source, target))
        own = dict(zip(roles, map(clean, cells), strict=True))
        builder.places.note(u, v, own.get("file", ""), own.get("line", ""))
