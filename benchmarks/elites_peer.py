"""Run by elites.py in a checkout of bi3mer/GramElites: one whole search at the paper's settings.

It prints the search's CPU seconds, its evaluations and its usable bins.
"""

import importlib
import random
import sys
import time
from unittest import mock


def main(name, iterations, n, bins, *bounds):
    sys.path.insert(0, "")
    sys.modules["requests"] = mock.Mock()  # Only a fourth game needs it.
    game, search = map(importlib.import_module, (f"Config.{name}", "Optimization.MapElites"))
    ngram = game.NGram
    game.NGram = lambda size: ngram(int(n) if size > 1 else size)
    search.update_progress = lambda *_: None
    if sys.version_info >= (3, 11):  # noqa: UP036  PyPy may be older, and can still sample a set.
        search.sample = lambda items, count: random.sample(tuple(items), count)
    start, evaluations = time.process_time(), 0
    config = getattr(game, name)()

    def fitness(segment):
        nonlocal evaluations
        evaluations += 1
        return config.fitness(segment)

    ranges = [list(map(float, bounds[:2])), list(map(float, bounds[2:]))]
    operators = config.population_generator, config.n_mutate, config.n_crossover
    # It drops an elite on reaching the limit, so 2 keeps one in each bin.
    elites = search.MapElites(
        500, config.feature_descriptors, ranges, int(bins), fitness, True, *operators, 2, 0
    )
    usable = elites.run(int(iterations))[-1]
    print(time.process_time() - start, evaluations, usable)


if __name__ == "__main__":
    main(*sys.argv[1:])
