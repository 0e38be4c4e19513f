"""Timing whole `levelgraph` processes."""

import os
import resource
import statistics
import subprocess
import sys
import time
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"


def children_seconds() -> float:
    """The CPU time of all child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_once(*words: object) -> Cost:
    start = time.perf_counter()
    command = [sys.executable, "-m", "levelgraph", *map(str, words)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    # Linux counts kilobytes, and macOS bytes.
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def cost_of(*words: object, repeats: int = 3) -> Cost:
    """The median time and the peak memory of a command, after one run that warms the caches."""
    costs = [run_once(*words) for _ in range(repeats + 1)][1:]
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
