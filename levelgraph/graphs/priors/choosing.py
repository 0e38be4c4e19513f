"""Choosing n: how well an n-gram predicts levels that it has not seen, against how much it copies."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from levelgraph.base.errors import require_at_least
from levelgraph.base.reprs import short_repr
from levelgraph.graphs.priors.graph import Priors, Run, count_runs, prior_totals, sequences_of
from levelgraph.model.corpus import Corpus

_FOLDS = 5
_TIE = 0.01

_Sequences = Sequence[Sequence[str]]


class Candidate(NamedTuple):
    n: int
    bits: float
    """What a held-out slice costs on average. Lower is better."""
    copied: float
    """The chance that a walk of `Recommendation.window` slices is found whole in the corpus."""
    score: float
    """The bits saved over drawing slices one by one, times the share of walks that are no copies."""
    branching: float
    """Transitions for each prior."""
    kept: float
    """The share of the priors that pruning keeps."""


class Recommendation(NamedTuple):
    """What `recommend_n` found: the best `n`, the `window` in which copies were counted, and each n's scores.

    Examples
    --------
    >>> from levelgraph import recommend_n
    >>> found = recommend_n("meadows", largest=3)
    >>> found.n in [candidate.n for candidate in found.table]
    True
    """

    n: int
    window: int
    table: tuple[Candidate, ...]

    def __repr__(self) -> str:
        return short_repr(self, "n", "window")


def recommendation_for(corpus: Corpus, largest: int) -> Recommendation:
    """See `levelgraph.recommend_n`."""
    require_at_least("largest", largest, 2)
    corpus = corpus.aligned()
    sequences = sequences_of(corpus)
    longest = max(map(len, sequences))
    window = min(max(corpus.game.search.length, 2), longest)
    models = [Priors.pruned_of(corpus, 2)]
    sizes = [len(count_runs(sequences, 1))]
    for n in range(3, min(largest, window) + 1):
        priors = Priors.of_sequences(sequences, n)
        if priors.has_cycle:
            models.append(priors.pruned())
            sizes.append(len(priors))
    bits = held_out_bits(sequences, models[-1].n)
    windows = list(count_runs(sequences, window))
    table = []
    for model, size in zip(models, sizes, strict=True):
        cost, copied = bits[model.n - 1], chance_of(model, windows)
        score = max(bits[0] - cost, 0) * (1 - copied)
        branching = len(model.ngram_counts) / len(model)
        table.append(Candidate(model.n, cost, copied, score, branching, len(model) / size))
    enough = (1 - _TIE) * max(row.score for row in table)
    return Recommendation(next(row.n for row in table if row.score >= enough), window, tuple(table))


def held_out_bits(sequences: _Sequences, largest: int) -> list[float]:
    """For n from 1 to `largest`, a slice's mean cost under an n-gram that was counted without its fold."""
    if len(sequences) == 1:
        size = math.ceil(len(sequences[0]) / _FOLDS)
        sequences = [sequences[0][at : at + size] for at in range(0, len(sequences[0]), size)]
    vocabulary = len(count_runs(sequences, 1))
    bits = [0.0] * largest
    for fold in range(min(_FOLDS, len(sequences))):
        seen = [sequence for index, sequence in enumerate(sequences) if index % _FOLDS != fold]
        counts = [count_runs(seen, n + 1) for n in range(largest)]
        plain = list(map(DiscountedCounts, counts))
        # As a fallback, a run counts once for each slice that it has followed.
        fallbacks = [DiscountedCounts(Counter(run[1:] for run in longer)) for longer in counts[1:]]
        for sequence in sequences[fold::_FOLDS]:
            for end in range(1, len(sequence) + 1):
                fallback = chance = 1 / vocabulary
                for order in range(largest):
                    if order < end:
                        run = tuple(sequence[end - order - 1 : end])
                        chance = plain[order].chance(run, fallback)
                        if order < len(fallbacks):
                            fallback = fallbacks[order].chance(run, fallback)
                    bits[order] -= math.log2(chance)
    return [total / sum(map(len, sequences)) for total in bits]


class DiscountedCounts:
    """One order of Kneser and Ney's smoothing. A plain n-gram gives most unseen levels no chance at all."""

    def __init__(self, counts: Counter[Run]) -> None:
        self._counts, self._totals = counts, prior_totals(counts)
        self._outputs = Counter(run[:-1] for run in counts)
        seen = Counter(counts.values())
        once, twice = seen[1] + 1, seen[2] + 1  # One is added, so that it is never 0 or 1.
        self._discount = once / (once + 2 * twice)

    def chance(self, run: Run, fallback: float) -> float:
        total = self._totals[run[:-1]]
        if not total:
            return fallback
        spared = self._discount * self._outputs[run[:-1]]
        return (max(self._counts[run] - self._discount, 0) + spared * fallback) / total


def chance_of(priors: Priors, runs: Sequence[Run]) -> float:
    """The exact chance that a weighted walk begins with one of these distinct runs of one length."""
    n, counts, totals = priors.n, priors.ngram_counts, prior_totals(priors.ngram_counts)
    steps = {run: count / totals[run[:-1]] for run, count in counts.items()}
    return sum(
        priors.prior_counts.get(run[: n - 1], 0)
        * math.prod(steps.get(run[at : at + n], 0) for at in range(len(run) - n + 1))
        for run in runs
    ) / sum(priors.prior_counts.values())
