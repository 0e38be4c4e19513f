"""Threads for long jobs, which can be stopped in the middle as Ctrl-C stops a command."""

import ctypes
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import Any, TypeVar

from levelgraph.base.errors import RequestError

_T = TypeVar("_T")
_NAME = "levelgraph workbench"


def stopped() -> RequestError:
    return RequestError("the workbench has stopped", fix="Your earlier work is kept. Start it again.")


def in_background(job: Callable[[], object]) -> threading.Thread:
    """The thread keeps no process alive. The context holds how files are to be read."""
    thread = threading.Thread(target=copy_context().run, args=(job,), name=_NAME, daemon=True)
    thread.start()
    return thread


def is_any_running() -> bool:
    return any(thread.name == _NAME for thread in threading.enumerate())


class Workers:
    def __init__(self) -> None:
        self._lock, self._is_stopped = threading.Lock(), False
        self._running: dict[Future[Any], threading.Thread] = {}

    def start(self, job: Callable[[], _T]) -> Future[_T]:
        future = Future[_T]()
        future.set_running_or_notify_cancel()

        def work() -> None:
            try:
                result = job()
            except Exception as error:
                if self._leaves(future):
                    future.set_exception(error)
            else:
                if self._leaves(future):
                    future.set_result(result)

        with self._lock:
            if self._is_stopped:
                future.set_exception(stopped())
            else:
                self._running[future] = in_background(work)
        return future

    def stop(self, patience: float) -> None:
        """Fail every job at once, and wait so many seconds for them to end. Compiled code ends later."""
        with self._lock:
            self._is_stopped, running, self._running = True, self._running, {}
            for future, thread in running.items():
                future.set_exception(stopped())
                # Python interrupts only its main thread. In any other, SystemExit ends it without a word.
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
                )
        deadline = time.monotonic() + patience
        for thread in running.values():
            thread.join(max(0.0, deadline - time.monotonic()))

    def _leaves(self, future: Future[Any]) -> bool:
        """False if `stop` has answered for it."""
        with self._lock:
            return self._running.pop(future, None) is not None
