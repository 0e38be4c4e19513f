"""How likely an n-gram finds levels that it has not seen."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from levelgraph.graphs.priors.choosing import DiscountedCounts
from levelgraph.graphs.priors.graph import Priors, Run


def log_likelihood(priors: Priors, sequences: Iterable[Sequence[str]], tiles: int) -> float:
    """In nats, by Kneser and Ney's smoothing. Below the lowest order, all `tiles` are equally likely."""
    counts = [Counter(priors.ngram_counts)]
    while len(counts) < priors.n:
        counts.insert(0, Counter(run[1:] for run in counts[0]))
    orders = list(map(DiscountedCounts, counts))
    by_chance = -len(priors.slices[0]) * math.log(tiles)

    def chance(run: Run, fallback: float) -> float:
        for size, order in enumerate(orders[: len(run)], 1):
            fallback = order.chance(run[-size:], fallback)
        return fallback

    def log_chance(run: Run) -> float:
        if counts[0][run[-1:]]:
            return math.log(chance(run, math.exp(by_chance)))
        # An unseen slice's chance is a multiple of the fallback, which may be too small for a float.
        return math.log(chance(run, 1.0)) + by_chance

    return math.fsum(
        log_chance(tuple(sequence[max(0, end - priors.n) : end]))
        for sequence in sequences
        for end in range(1, len(sequence) + 1)
    )
