"""Each level explained by the grammar of the others, beside the same level with its slices shuffled.

python benchmarks/parsing.py [CORPUS...]
"""

import random
import sys
import time
from statistics import mean

import data

from generators import GrammarGenerator, explain, rederive
from levelgraph import Corpus

COLUMNS = ("explained", "bits", "shuffled explained", "shuffled bits", "seen explained", "seen bits", "CPU s")


def figures(corpus, level, everything):
    game = corpus.game
    generator = GrammarGenerator().fit(Corpus(tuple(each for each in corpus if each is not level), game))
    start = time.process_time()
    held_out = explain(generator, level)
    seconds = time.process_time() - start
    assert rederive(generator, held_out) == level
    slices = game.slices(level)
    random.Random(0).shuffle(slices)
    found = held_out, explain(generator, game.join(slices)), explain(everything, level)
    return [*(figure for each in found for figure in (each.explained, each.bits)), seconds]


def show(name, row):
    print(
        name, *(f"{figure:.0f}" if figure > 99 else f"{figure:.3f}" for figure in row), sep="\t", flush=True
    )


if __name__ == "__main__":
    for source in sys.argv[1:] or ["mario-overworld", "icarus"]:
        corpus, rows = data.load(source).aligned(), []
        everything = GrammarGenerator().fit(corpus)
        print(source, *COLUMNS, sep="\t")
        for level in corpus:
            rows.append(figures(corpus, level, everything))
            show(level.name, rows[-1])
        show("mean", map(mean, zip(*rows, strict=True)))
