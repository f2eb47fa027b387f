"""`certsolve web`."""

from __future__ import annotations

import contextlib
import threading

import click

from certsolve.cli.common import Exit
from certsolve.cli.streams import say


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default, any that is free."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def web(port: int, no_browser: bool) -> int:
    """Open the app in your browser.

    It runs on this computer, and only who has the printed address can use it. Ctrl-C ends it.
    """
    import webbrowser

    from certsolve.web.server import Server

    server = Server(port)
    with contextlib.suppress(KeyboardInterrupt):
        say(f"{server.address}\ncertsolve is running at that address, on this computer only. Ctrl-C ends it.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.serve()
    return Exit.OK
