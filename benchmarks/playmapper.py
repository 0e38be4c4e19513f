"""PlayMapper by tile and by grammar mutation: python benchmarks/playmapper.py [SEEDS [EXTRA...]]

Each search has 2,000 iterations on the corpus mario, with jump_entropy as its second behaviour. SEEDS is 5
by default. Each EXTRA, as for `elites --extra`, goes to both kinds of mutation.

Flaws are counted in the usable levels: the mean in a level, and the most. Broken pieces are as in pieces.py,
and unreachable coins are the metric graph.unreachable_items.
"""

import sys
import time
from collections.abc import Sequence

import data
import numpy as np
from pieces import broken_pieces

import generators
import levelgraph

CONDITIONS = ("size", "time", "speed")


def flaws(levels: Sequence[levelgraph.Level], game: levelgraph.Game) -> str:
    counts = {
        "broken pieces": [broken_pieces(level.rows) for level in levels],
        "unreachable coins": [
            row["unreachable_items"] for row in levelgraph.measure(levels, game, set="graph")
        ],
    }
    figures = (f"{name} {np.mean(each):.2f} (most {max(each):.0f})" for name, each in counts.items())
    return f"{len(levels)} levels  {'  '.join(figures)}"


def report(
    corpus: levelgraph.Corpus, model: generators.GrammarGenerator | None, seeds: int, extras: Sequence[str]
) -> None:
    name, levels = "tiles" if model is None else "grammar", []
    for condition in CONDITIONS:
        settings = {"behaviours": [condition, "jump_entropy"], "model": model, "extras": extras}
        before = generators.search_elites(corpus, "playmapper", iterations=0, **settings)
        start = time.process_time()
        runs = [
            generators.search_elites(corpus, "playmapper", seed=seed, **settings) for seed in range(seeds)
        ]
        seconds, shares = (time.process_time() - start) / seeds, [run.reliability for run in runs]
        print(
            f"{name:8}{condition:6}"
            f"coverage {before.coverage:.3f} -> {np.mean([run.coverage for run in runs]):.3f}  "
            f"reliability {before.reliability:.3f} -> {np.mean(shares):.3f} "
            f"({min(shares):.3f} to {max(shares):.3f})  {seconds:.1f} CPU s a search",
            flush=True,
        )
        levels += [level for run in runs for level in run.levels]
    print(f"{name:8}{flaws(levels, corpus.game)}", flush=True)


def main(seeds: str = "5", *extras: str) -> None:
    if not seeds.isdecimal() or not int(seeds):
        sys.exit(__doc__)
    corpus = data.load("mario")
    print(f"corpus  {flaws(corpus.levels, corpus.game)}")
    for model in (None, generators.GrammarGenerator().fit(corpus)):
        report(corpus, model, int(seeds), extras)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except levelgraph.LevelgraphError as error:
        sys.exit(str(error))
