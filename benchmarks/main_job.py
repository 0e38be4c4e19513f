"""Time `--help`, `induce` and `generate` as whole processes: python benchmarks/main_job.py [CORPUS]

The corpus is mario-overworld by default. Each time is the median of three runs, after one that compiles.
"""

import sys
import tempfile

import data
from processes import cost_of


def main(corpus: str = "mario-overworld") -> None:
    with tempfile.TemporaryDirectory() as folder:
        grammar = f"{folder}/grammar.json"
        jobs = {
            "--help": ["--help"],
            "induce": ["induce", data.fetched(corpus), "-o", grammar],
            "generate 100 x 200": ["generate", grammar, "--count", 100, "--length", 200, "-o", folder],
        }
        for name, words in jobs.items():
            print(f"{name:20}{cost_of(*words)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
