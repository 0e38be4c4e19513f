"""Starting and stopping the server. The address comes first, so all that is heavy is imported late."""

import contextlib
import os
import re
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextvars import copy_context
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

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

        import uvicorn

        from generators.workbench.app import Site
        from levelgraph.sources.finding import find_sources

        find_sources(sources)  # A mistyped name should open no browser.
        folder, site = Path(output or _folder_for(sources[0])), Site(token, port)
        config = uvicorn.Config(
            site.app, log_level="error", lifespan="off", proxy_headers=False, timeout_graceful_shutdown=2
        )
        server, failures = uvicorn.Server(config), list[Exception]()

        def prepare() -> None:
            try:
                from generators.workbench.bench import Bench

                site.bench = Bench(sources, game, folder, seed)
            except Exception as error:
                failures.append(error)
                server.should_exit = True
            else:
                site.bench.warm_up()

        _in_background(prepare)
        if browser:
            _in_background(lambda: webbrowser.open(address))
        server.run([listener])
        if failures:
            raise failures[0]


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


def _in_background(job: Callable[[], object]) -> None:
    """The context holds how files are to be read."""
    threading.Thread(target=copy_context().run, args=(job,), daemon=True).start()
