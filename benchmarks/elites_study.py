"""Usable bins of each algorithm: python benchmarks/elites_study.py DATA [SEEDS [GAME...]]"""

import sys
from pathlib import Path

import numpy as np
from elites import CORPORA
from scipy import stats

import generators
import levelgraph

ALGORITHMS = ("ngram", "standard", "gram-elites", "guided")


def main(data: str, seeds: str = "10", *games: str) -> None:
    """Each entry is the mean, half of its 95% interval by Student's t, and the least and most."""
    print("| Game |", " | ".join(ALGORITHMS), "|")
    for game in games or CORPORA:
        corpus = levelgraph.load_corpus(Path(data, CORPORA[game]), game=game)
        print(f"| {game} |", end="")
        for algorithm in ALGORITHMS:
            counts = [
                generators.search_elites(corpus, algorithm, seed=seed).usable for seed in range(int(seeds))
            ]
            margin = stats.t.ppf(0.975, len(counts) - 1) * stats.sem(counts)
            print(
                f" {np.mean(counts):.1f} ± {margin:.1f} ({min(counts)} to {max(counts)}) |",
                end="",
                flush=True,
            )
        print()


if __name__ == "__main__":
    main(*sys.argv[1:])
