"""The CPU time of whole commands, first and warm: python benchmarks/start_up.py [JOB...] [--repeats N]

The unit is the CPU time of `python -c "import numpy, networkx, numba"`, so that machines can be compared.
A first run begins with no compiled kernel. A warm run finds those that the first run left.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import children_seconds

UNIT = ["-c", "import numpy, networkx, numba"]
JOBS = {
    "demo": ["demo meadows --seed 1 -o demo"],
    "elites": ["elites meadows --seed 1 -o elites"],
    "cliffs": ["induce cliffs -o cliffs.json", "generate cliffs.json --count 2 --seed 1 -o maps"],
}


def cpu_seconds(commands: list[list[str]], kernels: Path) -> float:
    """Of Python run with each list of arguments in turn, in a new folder. Threads and children count."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(kernels)}
    before = children_seconds()
    with tempfile.TemporaryDirectory() as folder:
        for words in commands:
            done = subprocess.run(
                [sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True
            )
            if done.returncode:
                sys.exit(f"failed: python {' '.join(words)}\n{done.stderr}")
    return children_seconds() - before


def report(job: str, repeats: int) -> None:
    commands = [["-m", "levelgraph", *line.split()] for line in JOBS[job]]
    with tempfile.TemporaryDirectory() as folder:
        kernels = Path(folder)
        # A machine's speed drifts, so the unit is measured on both sides of the job.
        units = [cpu_seconds([UNIT], kernels) for _ in range(3)]
        first = cpu_seconds(commands, kernels)
        warm = statistics.median(cpu_seconds(commands, kernels) for _ in range(repeats))
        units += [cpu_seconds([UNIT], kernels) for _ in range(4)]
    unit = statistics.median(units)
    print(f"{job:8}{unit:8.2f}{first:9.1f}{first / unit:7.1f}{warm:9.1f}{warm / unit:7.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"{', '.join(JOBS)}; by default all")
    parser.add_argument("--repeats", type=int, default=3, help="warm runs, of which the median is given")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    if arguments.repeats < 1:
        parser.error("--repeats must be 1 or more")
    print(f"{'':8}{'unit, s':>8}{'first, s':>9}{'units':>7}{'warm, s':>9}{'units':>7}")
    for job in arguments.jobs or JOBS:
        report(job, arguments.repeats)


if __name__ == "__main__":
    main()
