"""The one place where a reading is chosen among drafts, and where a guess is said aloud."""

from __future__ import annotations

import contextlib
import dataclasses
import importlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers import limits, registry
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import as_flags
from certsolve.readers.raw.table import Table
from certsolve.readers.tables.guess.draft import Draft, Ground, dropped
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.read import read_rows
from certsolve.util.text import printable

_OF_MATCHES = {"two_sides.titled": "pairs", "two_sides.untitled": "pairs", "grids": "matrix crosstable"}
_OF_VOTERS = {f"voters.{name}": f"{name} ballots" for name in ("choices", "lists", "ranks")}
_OF_VOTERS |= {"voters.scores": "scores", "voters.long": "long trec", "voters.slots": "slots"}
"""Each module that proposes, with the values of --format that ask for it."""


class Proposal(NamedTuple):
    ground: Ground
    options: Mapping[str, str]
    """The explicit options that give this reading."""
    read: Callable[[Builder], None]
    quiet: bool = False


def read_guessed(table: Table, builder: Builder, rivals: Sequence[Proposal] = ()) -> None:
    """`rivals` are formats that the same text has the shape of."""
    view = View(table, builder.options, builder.by)
    if builder.by is None and not builder.options.where:
        return _read_view(view, builder, rivals)
    from certsolve.readers.parts import read_parts

    best: list[Draft] = []
    with contextlib.suppress(InputError) if not view.roles else contextlib.nullcontext():
        best = [draft for draft in strongest(drafts_for(view)) if not draft.fault]
    # The filter and the groups must agree with the reading on which row is the header.
    body = best[0].body if len(best) == 1 else view.likely
    header = str(body.header_line) if body.header.cells else "none"
    pinned = view.options if table.keyed else dataclasses.replace(view.options, header=header)
    is_settled = len(best) == 1 and _suits_every_part(best[0])

    def read(part: Table, into: Builder) -> None:
        if is_settled:
            return decide([_proposal(best[0], view, part)], into)
        return _read_view(View(part, pinned, view.by), into)

    return read_parts(View(table, pinned, view.by).likely, builder, read)


def _suits_every_part(draft: Draft) -> bool:
    """Then a small part cannot be understood differently from the rest. A score table may show only within one."""
    is_titled = bool(draft.body.header.cells) and (draft.layout == "choices" or _is_more_than_shape([draft]))
    return draft.layout == "pairs" or (draft.layout in ("choices", "long") and is_titled)


def _read_view(view: View, builder: Builder, rivals: Sequence[Proposal] = ()) -> None:
    drafts = strongest(drafts_for(view))
    if (rivals and not _is_more_than_shape(drafts)) or (drafts and not drafts[0].fault):
        return decide([*rivals, *(_proposal(draft, view) for draft in drafts if not draft.fault)], builder)
    from certsolve.readers.tables.guess import advice

    def attempt(more: Mapping[str, Any]) -> Builder | None:
        trial = Builder(dataclasses.replace(view.options, **more, skip_bad_rows=None), view.by)
        with contextlib.suppress(InputError):
            found = strongest(drafts_for(other := View(view.table, trial.options, view.by)))
            if found and not found[0].fault:
                decide([_proposal(draft, other) for draft in found], trial)
                return trial
        return None

    raise advice.refused(view, drafts[0].fault if drafts else None, attempt)


def drafts_for(view: View) -> list[Draft]:
    """The layouts are asked in phases, each only if those before it found no reading with more than shape for it.

    1. Matches. A header that names two sides and who won is not read as ballots or scores.
    2. Voters, by their headers.
    3. Both, by how the columns relate, which takes a look at all the cells.
    """

    def ask(modules: Mapping[str, str]) -> list[Draft]:
        wanted = None if view.options.format in registry.CONTAINERS else view.options.format
        names = (name for name, codes in modules.items() if wanted is None or wanted in codes.split())
        found = (importlib.import_module(f"{__package__}.{name}") for name in names)
        return [draft for module in found for draft in module.propose(view)]

    view.may_guess = False
    found = ask(_OF_MATCHES)
    if not _is_more_than_shape([draft for draft in found if not draft.fault]):
        found += ask(_OF_VOTERS)
    if _is_more_than_shape(found):
        return found
    view.may_guess = True
    return ask(_OF_MATCHES | _OF_VOTERS)


def _is_more_than_shape(drafts: Sequence[Draft]) -> bool:
    return any(draft.ground.evidence > Evidence.SHAPE for draft in drafts)


def strongest(drafts: Sequence[Draft]) -> list[Draft]:
    """Those with the best evidence. Among them, a reading comes before a refusal."""
    best = [each for each in drafts if each.ground.evidence == max(other.ground.evidence for other in drafts)]
    return [each for each in best if not each.fault] or best


def _proposal(draft: Draft, view: View, table: Table | None = None) -> Proposal:
    """`table` is a part of the one that was guessed from."""
    spec = draft.spec = draft.spec or draft.finish(view.options)

    def read(builder: Builder) -> None:
        read_rows(spec, table or view.table, builder)
        for doubt in (*draft.doubts, *dropped(spec, view.options, builder.reading.skipped)):
            builder.warn(*doubt)

    return Proposal(draft.ground, spec.explicit, read, draft.quiet)


def decide(proposals: Sequence[Proposal], builder: Builder) -> None:
    """Read with the strongest proposal. Where several are, all are tried, and a tie between them is an error."""
    evidence = max(each.ground.evidence for each in proposals)
    best = [each for each in proposals if each.ground.evidence == evidence]
    best.sort(key=lambda proposal: -proposal.ground.precedence)
    tried, faults = [], []
    for proposal in best:
        try:
            proposal.read(trial := builder.fork() if best[1:] else builder)
            tried.append((proposal, trial))
        except limits.LimitError:
            raise
        except InputError as error:
            faults.append((proposal, error))
    if not tried:
        raise faults[0][1]
    proposal, trial = tried[0]
    rivals = [other for other in tried[1:] if other[1].named_arcs() != trial.named_arcs()]
    if equals := [other for other in rivals if other[0].ground == proposal.ground]:
        lines = [offer(_beyond(other.options, builder), found) for other, found in [tried[0], *equals][:8]]
        lines += [f"  and {len(equals) - 7:,} more like these"] if len(equals) > 7 else []
        cause = f"it can be read in {len(equals) + 1:,} ways that give different results"
        raise InputError(cause, "\n".join(["Choose one:", *lines]))
    if trial is not builder:
        builder.adopt(trial)
    layout = builder.reading.layout
    for other, loser in rivals[:1]:
        text = f"It was read as {layout}, but could be {loser.reading.layout}."
        builder.warn("settled-tie", f"{text} If so, give {as_flags(_beyond(other.options, builder))}")
    for other, fault in faults[:1] if evidence > Evidence.SHAPE else ():
        place = f" on line {fault.line}" if fault.line else ""
        flags = as_flags(_beyond(other.options, builder))
        builder.warn("ruled-out", f"Another reading fails{place}, where {fault.cause}: {flags}")
    if evidence == Evidence.SHAPE and not (proposal.quiet or rivals):
        text = f"Only its shape says that this is {_in_words(builder)}."
        flags = as_flags(_beyond(proposal.options, builder))
        builder.warn("shape", f"{text} To confirm that, or to change it, give {flags}")


def _beyond(options: Mapping[str, str], builder: Builder) -> dict[str, str]:
    """Those that the user has not given already."""
    return {name: value for name, value in options.items() if getattr(builder.options, name) != value}


def _in_words(trial: Builder) -> str:
    return trial.reading.layout + (f", where {example}" if (example := trial.example()) else "")


def offer(options: Mapping[str, str], trial: Builder) -> str:
    """Two lines: options that have read every row, and what they made of one."""
    return f"  {printable(as_flags(options))}\n      reads {printable(_in_words(trial))}"
