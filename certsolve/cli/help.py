"""--help, with a command's options grouped by their purpose."""

from __future__ import annotations

import click

GROUPS = {
    "What to rank": "ties prices require by",
    "What to cut": "vertices keep keep-file keep-submodules exclude fold",
    "When to fail": "max baseline",
    "What to confirm": "against as-is published verified",
    "What to ask": "seats compare lead ranges unique list what-if bootstrap seed",
    "What to write": "output out-dir save-set title html dot table figure csv json",
    "How to search": "time-limit resume jobs scheduler engine proof",
    "How to read the published table": "match-names published-columns",
    "How to read the file": "format encoding separator sheet records header spec",
    "What its columns mean": "columns use ignore results better lower matrix unranked",
    "Which rows count, and how much": "weight voter-weights where once-per min-games skip-bad-rows aliases",
    "Help": "help",
}


class Grouped(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {
            max(option.opts, key=len).lstrip("-"): record
            for option in self.get_params(ctx)
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx))
        }
        sections = {
            title: [records.pop(n) for n in names.split() if n in records] for title, names in GROUPS.items()
        }
        for title, own in (sections | {"Other options": [*records.values()]}).items():
            if own:
                with formatter.section(title):
                    formatter.write_dl(own)
