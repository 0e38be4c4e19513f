"""The CPU time of each set of metrics, and of `check`, on a corpus's levels repeated to 444 slices.

python benchmarks/metrics.py [CORPUS]
"""

import sys
import time

import data

import levelgraph
from levelgraph.metrics.registry import SETS
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch

SLICES = 444


def main(source: str = "mario") -> None:
    corpus = data.load(source).aligned()
    game, style = corpus.game, Style(corpus, corpus.game.search.n)
    levels = [game.join((game.slices(level) * SLICES)[:SLICES]) for level in corpus] * 10
    for name, metrics in (("check", ()), *SETS.items()):
        for some in (levels[:1], levels):  # The first round compiles.
            batch, start = LevelBatch.of(some, game), time.process_time()
            for metric in metrics:
                if not metric.obstacle(game):
                    metric(batch, style)
            for level in () if metrics else some:
                levelgraph.check(level, game)
        print(f"{name:12} {(time.process_time() - start) / len(levels) * 1000:.2f} ms a level")


if __name__ == "__main__":
    main(*sys.argv[1:])
