"""In words: who has the seats, and whether a published list can have them."""

from __future__ import annotations

from certsolve.model import json_output as output
from certsolve.report.words import Words
from certsolve.util.text import counted, exact


def _names(names: list[str]) -> str:
    return ", ".join(names) or "nobody"


def _seats(count: int) -> str:
    return "seat" if count == 1 else f"{count:,} seats"


def tie_words(seats: output.Seats, words: Words) -> str:
    left = seats.count - len(seats.elected)
    which = "a seat" if seats.undecided else f"the {'last ' * (left < seats.count)}{_seats(left)}"
    tied = "at least " * bool(seats.undecided) + counted(len(seats.tied), words.name)
    return f"There is a TIE: {tied} are tied for {which}."


def seats_words(seats: output.Seats, words: Words) -> list[str]:
    """The first is a headline."""
    elected, sure = words.elected.capitalize(), f"{words.elected.capitalize()} in every optimal ranking"
    if not seats.tied and not seats.undecided:
        lines = [f"{elected} to the {_seats(seats.count)}: {_names(seats.elected)}."]
        if seats.margin is None and not seats.open:
            return [*lines, "No ranking that counts has other names on top, so there is no margin."]
        other = f"has {seats.challenger} in place of {seats.displaced}"
        if seats.margin is None:
            found = f" The closest found {other}." * (seats.challenger is not None)
            return [
                *lines,
                f"Every optimal ranking agrees, but time ran out before the margin was found.{found}",
            ]
        margin = exact(seats.margin)
        return [
            *lines,
            f"Every optimal ranking agrees, by a margin of {margin}: one with other names on top costs at least "
            f"{margin} more. The closest {other}.",
        ]
    lines = [tie_words(seats, words) if seats.tied else f"Who has the {_seats(seats.count)} is left open."]
    if seats.elected or seats.tied:
        lines.append(f"{sure}: {_names(seats.elected)}.")
    if seats.tied:
        lines += [
            f"Tied, each {words.elected} in some optimal rankings and not in others: {_names(seats.tied)}.",
            "The margin is 0. The ranking shown is only one of those, and does not settle the tie.",
        ]
    if seats.undecided:
        lines.append(
            f"Time ran out for {counted(len(seats.undecided), words.name)}, so the ranking shown proves nothing of "
            "their seats. A longer --time-limit may settle them."
        )
    return lines


def seat_marks(seats: output.Seats, words: Words) -> dict[str, str]:
    marks = dict.fromkeys(seats.elected, words.elected) | dict.fromkeys(seats.tied, "TIED")
    return marks | dict.fromkeys(seats.undecided, "open")


def _top(found: output.Committee) -> str:
    return "first" if len(found.members) == 1 else f"the top {len(found.members):,}"


def cost_words(found: output.Committee) -> str:
    if found.cost is None or found.optimum is None:
        return ""
    if found.optimal:
        return f"An optimal ranking of all {found.among:,} has them on top, at a cost of {exact(found.cost)}."
    return (
        f"With them on top, the best ranking found of all {found.among:,} costs {exact(found.cost)}, "
        f"and without that it costs {exact(found.optimum)}."
    )


def short_list_headline(found: output.Committee, optimal: bool | None, terms: str, words: Words) -> str:
    order = {True: "is the best for them", False: "is not optimal", None: "was left undecided"}[optimal]
    top = {
        True: f"They can be {_top(found)}.",
        False: f"They cannot be {_top(found)}.",
        None: f"Whether they can be {_top(found)} was left open.",
    }
    return (
        f"Only the order among these {len(found.members):,} of the {counted(found.among, words.name)} was judged"
        f"{terms}, and it {order}. {top[found.optimal]}"
    )


def committee_headline(found: output.Committee) -> str:
    return {
        True: f"The list can be the committee: some optimal ranking has just these as {_top(found)}.",
        False: f"The list is not the committee: no optimal ranking has just these as {_top(found)}.",
        None: "Whether the list can be the committee was left open.",
    }[found.optimal].replace("just these as first", "this name first")


def amendment_words(found: output.Committee, seats: output.Seats, words: Words) -> list[str]:
    """Who should be on the list, and who should not."""
    listed, possible = set(found.members), {*seats.elected, *seats.tied, *seats.undecided}
    lines = []
    if missing := [name for name in seats.elected if name not in listed]:
        lines.append(f"Should be on it, as {words.elected} in every optimal ranking: {_names(missing)}.")
    if wrong := [name for name in found.members if name not in possible]:
        lines.append(f"Should not be on it, as {words.elected} in none: {_names(wrong)}.")
    if found.optimal and seats.tied:
        lines.append("It is not the only one: other committees are just as good.")
    return lines
