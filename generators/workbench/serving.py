"""Starting the workbench. The address comes first, so all that is heavy is imported late."""

import contextlib
import os
import re
import secrets
import socket
import threading
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

if TYPE_CHECKING:
    from generators.workbench.bench import Bench

_LOOPBACK = "127.0.0.1"


def serve_workbench(
    *sources: PathLike,
    game: PathLike | None = None,
    output: PathLike | None = None,
    port: int = 0,
    browser: bool = True,
    seed: int | None = None,
) -> None:
    """Print the workbench's address, and serve it on this machine until Ctrl-C.

    An action that is under way is then dropped, and all earlier work is kept. In a notebook, interrupt the
    cell. Called in another thread than the main one, it serves until the process ends.

    It refuses a request that lacks the address's token, names another host, comes from another site, or is
    larger than 1 MB.

    Parameters
    ----------
    *sources : paths or corpus names
        The levels to learn from.
    game : built-in name or TOML file, optional
    output : path, optional
        The folder for the work and the saved maps. Work that is there is taken up again. By default it is
        named after the first source.
    port : int
        With 0, a free one is taken.
    browser : bool
        Open the address in a browser.
    seed : int, optional
        It seeds what is generated.

    Raises
    ------
    InputError
        If the port is taken, or the sources cannot be read.

    Examples
    --------
    >>> serve_workbench("cliffs", output="work", browser=False)  # doctest: +SKIP
    """
    token = secrets.token_urlsafe(24)
    with _listener(port) as listener, contextlib.suppress(KeyboardInterrupt):
        port = listener.getsockname()[1]
        address = f"http://{_LOOPBACK}:{port}/?token={token}"
        print(address, flush=True)

        from levelgraph.sources.finding import find_sources

        find_sources(sources)  # A mistyped name should open no browser.

        from generators.workbench.running import run

        def opened() -> "Bench":
            from generators.workbench.bench import Bench

            return Bench(sources, game, folder, seed)

        folder = Path(output or _folder_for(sources[0]))
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        run(listener, token, opened)


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = f"cannot listen on port {port} ({os.strerror(error.errno or 0)})"
        raise InputError(cause, fix="Give another --port, or 0 for a free one.") from None
    # Connections inherit it. Without it, an answer can wait 40 ms for its own header to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _folder_for(source: PathLike) -> str:
    return "workbench-" + re.sub(r"[^\w-]+", "-", Path(source).resolve().stem)
