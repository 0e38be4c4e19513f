"""Notices for the page."""

import contextlib
import logging
import threading
from collections.abc import Iterator

_PACKAGES = "levelgraph", "grammar", "generators"


class _Listener(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.heard: list[str] = []
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        # The page has its own words for compiling.
        is_wanted = record.thread == self._thread and record.name != "levelgraph.base.compiling"
        if is_wanted and record.getMessage() not in self.heard:
            self.heard.append(record.getMessage())


@contextlib.contextmanager
def hearing() -> Iterator[list[str]]:
    """The notices that this thread gives within the block."""
    listener, loggers = _Listener(), list(map(logging.getLogger, _PACKAGES))
    for logger in loggers:
        logger.addHandler(listener)
    try:
        yield listener.heard
    finally:
        for logger in loggers:
            logger.removeHandler(listener)
