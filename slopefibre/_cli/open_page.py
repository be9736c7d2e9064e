"""`slopefibre open`."""

import contextlib
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from slopefibre._base.errors import refuse

from .session import Session


def open_page(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The slope file. Without one, the page offers examples.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="Default: any free port.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Draw, analyse and design on a live page, served on this computer alone."""

    def announce(address: str) -> None:
        print(address, flush=True)
        print("The page works for as long as this runs. Ctrl-C stops it.", file=sys.stderr, flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with Session(as_json=False), contextlib.suppress(KeyboardInterrupt):
        try:
            from slopefibre._page.server import serve
        except ModuleNotFoundError:
            raise refuse("open", "needs the `page` extra. Install it with: pip install 'slopefibre[page]'") from None
        serve(file, port, announce)
