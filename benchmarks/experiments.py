"""One worker against two: python benchmarks/experiments.py [SEEDS]

Times the whole command on the Mario part of the Gram-Elites study. It needs two idle cores.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import data
from processes import run_once


def main(seeds: str = "20") -> None:
    data.fetched("mario-overworld")
    study = ("experiment", "gram-elites", "--only", "mario")
    with TemporaryDirectory() as scratch:
        run_once(*study, "--seeds", 1, "-o", Path(scratch, "warm"))  # Compiles the kernels, if need be.
        seconds, tables = [], set()
        for workers in (1, 2):
            folder = Path(scratch, str(workers))
            seconds.append(run_once(*study, "--seeds", seeds, "--jobs", workers, "-o", folder).seconds)
            tables.add((folder / "runs.csv").read_text())
            print(f"{workers} worker(s): {seconds[-1]:.1f} s", flush=True)
    if len(tables) > 1:
        sys.exit("The results differ.")
    print(f"Two workers are {seconds[0] / seconds[1]:.2f} times as fast, with the same results.")


if __name__ == "__main__":
    main(*sys.argv[1:])
