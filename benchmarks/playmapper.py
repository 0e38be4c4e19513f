"""PlayMapper's three conditions: python benchmarks/playmapper.py CORPUS [SEEDS [JUDGE]]

JUDGE is a Python file with a function `broken_pieces(rows)`, which then counts them in the usable levels.
"""

import runpy
import sys
import time
from unittest import mock

import numpy as np

import generators
import levelgraph
from generators.elites.whole_levels import TileMutators

CONDITIONS = ("size", "time", "speed")


def flaws(levels: list[levelgraph.Level], game: levelgraph.Game, judge: str | None) -> str:
    """The mean and the most in one level."""
    counts = {
        "unreachable": [row["unreachable_items"] for row in levelgraph.measure(levels, game, set="graph")]
    }
    if judge:
        broken_pieces = runpy.run_path(judge)["broken_pieces"]
        counts["broken"] = [broken_pieces(list(level.rows)) for level in levels]
    return "  ".join(f"{name} {np.mean(each):.2f} (most {max(each):.0f})" for name, each in counts.items())


def report(
    name: str,
    corpus: levelgraph.Corpus,
    model: generators.GrammarGenerator | None,
    seeds: int,
    judge: str | None,
) -> None:
    levels = []
    for condition in CONDITIONS:
        behaviours, runs, seconds = [condition, "jump_entropy"], [], []
        before = generators.search_elites(corpus, "playmapper", behaviours=behaviours, iterations=0)
        for seed in range(seeds):
            start = time.process_time()
            runs.append(
                generators.search_elites(corpus, "playmapper", behaviours=behaviours, model=model, seed=seed)
            )
            seconds.append(time.process_time() - start)
        shares = [run.reliability for run in runs]
        print(
            f"{name:8}{condition:6}"
            f"coverage {before.coverage:.3f} -> {np.mean([run.coverage for run in runs]):.3f}  "
            f"reliability {before.reliability:.3f} -> {np.mean(shares):.3f} "
            f"({min(shares):.3f} to {max(shares):.3f})  at most {max(seconds):.1f} s",
            flush=True,
        )
        levels += [level for run in runs for level in run.levels]
    print(f"{name:8}{len(levels)} levels  {flaws(levels, corpus.game, judge)}", flush=True)


def main(folder: str, seeds: str = "5", judge: str | None = None) -> None:
    corpus = levelgraph.load_corpus(folder)
    print(f"corpus  {len(corpus)} levels  {flaws(list(corpus), corpus.game, judge)}")
    report("tiles", corpus, None, int(seeds), judge)
    report("grammar", corpus, generators.GrammarGenerator().fit(corpus), int(seeds), judge)
    with mock.patch.multiple(TileMutators, repeat_chance=0, room_power=0):
        report("plain", corpus, None, int(seeds), judge)


if __name__ == "__main__":
    main(*sys.argv[1:])
