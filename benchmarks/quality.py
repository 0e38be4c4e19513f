"""The grammar's levels by an outside judge: python benchmarks/quality.py CORPUS JUDGE [SEEDS]

JUDGE is a Python file with `judge(levels, corpus)` and `leave_one_out(corpus)`, which take levels as
lists of rows and return a dict of figures. Each seed makes 100 levels of 200 slices.
"""

import runpy
import sys
from collections import Counter
from itertools import chain, takewhile
from statistics import fmean

import generators
import levelgraph
from generators.from_grammar.habits import airborne_share


def rows_of(levels):
    return [list(level.rows) for level in levels]


def manners(levels, game):
    """A slice is busy unless it is the levels' commonest one."""
    slices = [game.slices(level) for level in levels]
    ((bare, count),) = Counter(chain.from_iterable(slices)).most_common(1)
    measured = levelgraph.measure(levels, game, set="graph")
    return {
        "airborne": airborne_share(levelgraph.load_corpus(*levels, game=game)),
        "busy_slices": 1 - count / sum(map(len, slices)),
        "calm_opening": fmean(len(list(takewhile(bare.__eq__, own))) for own in slices),
        "distinct_slices": fmean(len(set(own)) for own in slices),
        "unreachable_items": fmean(row["unreachable_items"] for row in measured),
    }


def main(folder, judge_file, seeds="10"):
    corpus, judge = levelgraph.load_corpus(folder), runpy.run_path(judge_file)
    model, runs = generators.GrammarGenerator().fit(corpus), []
    for seed in range(1, int(seeds) + 1):
        levels = model.sample(100, length=200, seed=seed)
        unchecked = model.sample(100, length=200, seed=seed, checked=False)
        own = manners(levels, corpus.game) | {
            "completable_unchecked": sum(levelgraph.check(one, corpus.game).completable for one in unchecked),
        }
        runs.append(judge["judge"](rows_of(levels), rows_of(corpus)) | own)
    real = judge["leave_one_out"](rows_of(corpus)) | manners(corpus.levels, corpus.game)
    for name in runs[0]:
        values = [run[name] for run in runs]
        spread = f"{fmean(values):.3f} ({min(values):.3f} to {max(values):.3f})"
        print(f"{name:26}{spread:32}real {real.get(name, float('nan')):.3f}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
