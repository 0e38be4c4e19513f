"""The grammar's levels beside real ones: python benchmarks/quality.py [CORPUS [SEEDS]]

Each seed makes 100 levels of 200 columns. A figure is the mean over the seeds, with the least and the most.
Where a metric compares with the corpus, each real level is compared with the others. The corpus must have
the legend of the game `mario`. By default it is mario-overworld, and there are 5 seeds.
"""

import sys
from collections import Counter
from itertools import chain, takewhile
from statistics import fmean

import data
from pieces import broken_pieces

import generators
import levelgraph
from generators.from_grammar.habits import airborne_share

METRICS = ("pattern_divergence", "longest_copy", "novelty", "unreachable_items")


def manners(levels, game):
    """A column is busy unless it is the levels' commonest one."""
    slices = [game.slices(level) for level in levels]
    ((bare, count),) = Counter(chain.from_iterable(slices)).most_common(1)
    return {
        "broken pieces": fmean(broken_pieces(level.rows) for level in levels),
        "enemies in the air": airborne_share(levelgraph.load_corpus(*levels, game=game)),
        "busy columns": 1 - count / sum(map(len, slices)),
        "calm opening": fmean(len(list(takewhile(bare.__eq__, own))) for own in slices),
        "distinct columns": fmean(len(set(own)) for own in slices),
    }


def main(source="mario-overworld", seeds="5"):
    corpus = data.load(source)
    model = generators.GrammarGenerator().fit(corpus)
    batches = {f"seed {seed}": model.sample(100, length=200, seed=seed) for seed in range(1, int(seeds) + 1)}
    rows = levelgraph.compare(corpus, batches, metrics=METRICS).summary()
    real, *runs = (
        {name: row[name] for name in ("distinct_levels", *METRICS)} | manners(levels, corpus.game)
        for row, levels in zip(rows, (corpus.levels, *batches.values()), strict=True)
    )
    for name in real:
        values = [run[name] for run in runs]
        spread = f"{fmean(values):.3f} ({min(values):.3f} to {max(values):.3f})"
        print(f"{name:22}{spread:32}real {real[name]:.3f}")
    unchecked = model.sample(100, length=200, seed=1, checked=False)
    won = sum(levelgraph.check(level, corpus.game).completable for level in unchecked)
    print(f"With --unchecked and seed 1, {won} of {len(unchecked)} can be completed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
