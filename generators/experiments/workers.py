"""Where jobs are done: on local processes, or on a Dask cluster.

A new process imports this module before it limits its threads, so nothing here may import numpy.
"""

import contextlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from multiprocessing.connection import Connection
from typing import Any, Protocol

from levelgraph.base.errors import InputError, RequestError

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1


class Workers(Protocol):
    def capacity(self) -> int:
        """How many jobs may be out at once."""

    def submit(self, job: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def close(self) -> None:
        """Give up the jobs that are out."""


class LocalWorkers:
    """Processes that start when needed and are reused. Each is its own pool, so a crash costs one job."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._last_jobs: dict[ProcessPoolExecutor, Future[Any]] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, job: Callable[..., Any], *arguments: Any) -> Future[Any]:
        idle = (pool for pool, last in self._last_jobs.items() if last.done())
        pool = next(idle, None) or ProcessPoolExecutor(1, self._context, _start_worker, (self._lifeline,))
        try:
            self._last_jobs[pool] = pool.submit(job, *arguments)
        except BrokenExecutor:
            del self._last_jobs[pool]
            return self.submit(job, *arguments)
        return self._last_jobs[pool]

    def close(self) -> None:
        self._held_end.close()
        for pool in self._last_jobs:
            pool.shutdown(cancel_futures=True)
        self._lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    """Use one thread, leave Ctrl-C to the experiment, and end with it even if it is killed."""
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_experiment() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=end_with_experiment, daemon=True).start()


class ClusterWorkers:
    """The workers of a Dask scheduler, which gives the jobs of a lost worker to another."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            fix = 'In the project\'s folder, run `pip install ".[cluster]"`.'
            raise InputError("a scheduler needs Dask, which is not installed", fix=fix) from None
        self._address = address
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            fix = "Give the address that `dask scheduler` printed."
            raise InputError(f"cannot reach a scheduler at {address} ({error})", fix=fix) from None
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._recount_at = 0, 0.0

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() >= self._recount_at:
            try:
                self._threads = sum(self._client.nthreads().values())
            except OSError:
                raise self._lost() from None
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return 2 * self._threads  # A job in hand spares each worker the wait for the network.

    def submit(self, job: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(job, *arguments)
        return future

    def close(self) -> None:
        self._client.close()

    def _lost(self) -> RequestError:
        fix = "The finished runs are saved. Start it again, and repeat the command."
        return RequestError(f"the scheduler at {self._address} is gone", fix=fix)
