"""`check --segment` beside the agents of Gram-Elites: python benchmarks/agents.py PEER

PEER is a checkout of https://github.com/bi3mer/GramElites. A segment has 25 slices. It is spliced from short
runs of real levels, with no care for the joins, so that many segments cannot be completed.
"""

import importlib
import random
import sys
from collections import Counter
from types import SimpleNamespace

import data

import levelgraph

COUNT, LENGTH, LONGEST_RUN = 500, 25, 12


def segments_of(corpus):
    chance, game = random.Random(1), corpus.game
    real = [tiles for level in corpus for tiles in game.slices(level)]
    for _ in range(COUNT):
        slices = []
        while len(slices) < LENGTH:
            start = chance.randrange(len(real))
            slices += real[start : start + chance.randint(1, LONGEST_RUN)]
        yield slices[:LENGTH]


def main(peer):
    sys.path.append(peer)
    mario, icarus = (importlib.import_module(f"Utility.{name}.Fitness") for name in ("Mario", "Icarus"))
    # It asks for an n-gram, which has no part in the result.
    climb = icarus.build_slow_fitness_function(SimpleNamespace(count_bad_n_grams=lambda _: 0))
    for source, game, agent in (
        ("mario-overworld", "mario", mario.percent_playable),
        ("icarus", "icarus-paper", climb),
    ):
        corpus = levelgraph.load_corpus(data.fetched(source), game=game)
        verdicts = Counter(
            (bool(levelgraph.check(corpus.game.join(slices), corpus.game, segment=True)), agent(slices) == 1)
            for slices in segments_of(corpus)
        )
        print(
            f"{game}: both complete {verdicts[True, True]}, neither {verdicts[False, False]}, "
            f"only ours {verdicts[True, False]}, only theirs {verdicts[False, True]}",
            flush=True,
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
