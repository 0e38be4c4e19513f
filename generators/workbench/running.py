"""Running the server until a signal stops it."""

import contextlib
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import uvicorn

from generators.workbench.app import Site
from generators.workbench.workers import Workers, in_background

if TYPE_CHECKING:
    from generators.workbench.bench import Bench

_TICK, _PATIENCE = 0.05, 0.4
"""The seconds between looks for a signal, and that the jobs and the server each get to end."""


def run(listener: socket.socket, token: str, opened: Callable[[], "Bench"]) -> None:
    """The server has its own thread and event loop, since a notebook's thread already runs one."""
    workers, failures = Workers(), list[Exception]()
    site = Site(token, listener.getsockname()[1], workers)
    server = uvicorn.Server(
        uvicorn.Config(site.app, log_config=None, log_level="error", lifespan="off", proxy_headers=False)
    )

    def serve() -> None:
        try:
            server.run([listener])
        except Exception as error:
            failures.append(error)

    def prepare() -> None:
        # This part is never cut off, which could leave a library half imported.
        try:
            site.bench = opened()
        except Exception as error:
            failures.append(error)
        else:
            workers.start(site.bench.warm_up)

    with _noting_signals() as signals:
        serving = in_background(serve)
        try:
            in_background(prepare)
            while serving.is_alive() and not signals and not failures:
                serving.join(_TICK)
        finally:
            if site.bench:
                site.bench.close()
            workers.stop(_PATIENCE)
            server.should_exit = server.force_exit = True
            serving.join(_PATIENCE)
    if signal.SIGTERM in signals:
        signal.raise_signal(signal.SIGTERM)
    if failures:
        raise failures[0]


@contextlib.contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """The requests to stop that have come. They interrupt nothing, so a second one spoils no save."""
    noted: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda number, _: noted.append(number)) for number in numbers}
    try:
        yield noted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
