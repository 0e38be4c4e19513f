"""Run by elites.py in a checkout of bi3mer/GramElites: prints its CPU seconds for one evaluation.

Its search runs at the paper's settings for a fixed time. The first third is left out, for PyPy to warm up.
"""

import importlib
import random
import sys
import time
from unittest import mock


def main(name, seconds, n, bins, *bounds):
    sys.path.insert(0, "")
    sys.modules["requests"] = mock.Mock()  # Only a fourth game needs it.
    game, search = map(importlib.import_module, (f"Config.{name}", "Optimization.MapElites"))
    ngram = game.NGram
    game.NGram = lambda size: ngram(int(n) if size > 1 else size)
    search.update_progress = lambda *_: None
    if sys.version_info >= (3, 11):  # noqa: UP036  PyPy may be older, and can still sample a set.
        search.sample = lambda items, count: random.sample(tuple(items), count)
    config, stamps = getattr(game, name)(), []

    def fitness(segment):
        stamps.append(time.process_time())
        if stamps[-1] - stamps[0] > float(seconds):
            warm = [stamp for stamp in stamps if stamp - stamps[0] > float(seconds) / 3]
            print((warm[-1] - warm[0]) / (len(warm) - 1))
            sys.exit()
        return config.fitness(segment)

    ranges = [list(map(float, bounds[:2])), list(map(float, bounds[2:]))]
    operators = config.population_generator, config.n_mutate, config.n_crossover
    # It drops an elite on reaching the limit, so 2 keeps one in each bin.
    search.MapElites(500, config.feature_descriptors, ranges, int(bins), fitness, True, *operators, 2, 0).run(
        10**9
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
