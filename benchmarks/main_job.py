"""Time `--help`, `induce` and `generate` as whole processes: python benchmarks/main_job.py [CORPUS]

The corpus is mario-overworld by default. Each time is the median of three runs, after one that compiles.
"""

import sys
import tempfile
from pathlib import Path

from processes import cost_of, run_once


def main(corpus: str = "mario-overworld") -> None:
    # Not through data.py: a child's peak memory starts at its parent's, so this process must stay small.
    if not Path(corpus).exists():
        run_once("corpus", "fetch", corpus)
    with tempfile.TemporaryDirectory() as folder:
        grammar = f"{folder}/grammar.json"
        jobs = {
            "--help": ["--help"],
            "induce": ["induce", corpus, "-o", grammar],
            "generate 100 x 200": ["generate", grammar, "--count", 100, "--length", 200, "-o", folder],
        }
        for name, words in jobs.items():
            print(f"{name:20}{cost_of(*words)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
