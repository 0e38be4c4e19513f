"""Gram-Elites and its two baselines. A genome is a segment: a row of slice ids."""

import logging
from typing import Any

import numpy as np

from generators.elites import kernels
from generators.elites.emitter import Emitter, Genomes, Population
from generators.from_ngram.kernels import new_searches
from levelgraph.base.errors import require_at_least
from levelgraph.graphs.priors.graph import Priors, count_runs
from levelgraph.metrics.gram_elites import bad_ngrams
from levelgraph.metrics.style import Style
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, encode
from levelgraph.model.numbered import numbered, slice_batch

_log = logging.getLogger(__name__)

MUTATION_CHANCE = 0.02
SHIFTED = "shifted-crossover"
_SHIFTED_SHARE = 0.25


class Walks(Emitter):
    """`ngram`: every segment is a new walk on the pruned prior graph."""

    keeps_to_graph = True

    def __init__(self, style: Style, length: int) -> None:
        require_at_least("length", length, 2 * (style.n - 1))
        self.style = style
        self.length = length
        priors = self._priors = Priors.pruned_of(style.corpus, style.n)
        self.graph = priors.arrays
        self.searches = new_searches(self.graph)
        self.slices = slice_batch(encode(priors.slices, style.corpus.game), style.corpus.game)

    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        return kernels.walks(self.graph, count, self.length, rng)

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        return self.initial(count, rng)

    def decode(self, genomes: Genomes) -> LevelBatch:
        return numbered(self.slices, genomes)

    def to_json(self, genomes: Genomes) -> Any:
        return genomes.tolist()

    def from_json(self, value: Any) -> Genomes:
        genomes = np.array(value, np.int32).reshape(len(value), self.length)
        if ((genomes < 0) | (genomes >= len(self.slices))).any():
            raise ValueError("a slice is unknown")
        # The kernels trust their parents, and would read past the graph's arrays.
        if self.keeps_to_graph and not self._are_walks(genomes):
            raise ValueError("a segment has an unknown n-gram")
        return genomes

    def _are_walks(self, genomes: Genomes) -> bool:
        ngrams = count_runs(list(map(self._priors.decode, genomes)), self._priors.n)
        return ngrams.keys() <= self._priors.ngram_counts.keys()


class NgramOperators(Walks):
    """`gram-elites`: crossover and mutation that keep to the prior graph.

    The paper's crossover leaves each slice in its place, so it can hardly repeat a rare motif along a
    segment. With `shifts`, some children instead join parents that are cut at different points.
    """

    def __init__(self, style: Style, length: int, shifts: bool = False) -> None:
        super().__init__(style, length)
        self.shifts = shifts

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        shifted, order = 2 * int(_SHIFTED_SHARE * count / 2) * self.shifts, self.style.n - 1
        parents = elites.draw(count - shifted, rng)
        bred = kernels.breed(self.graph, self.searches, parents, MUTATION_CHANCE, rng)
        if not shifted:
            return bred
        plans = np.zeros((shifted, 4), np.int32)
        plans[:, 1::2] = rng.integers(order, self.length - order + 1, (shifted, 2))
        heads, tails = elites.draw(shifted, rng), elites.draw(shifted, rng)
        return np.concatenate((bred, kernels.reroute(self.graph, self.searches, heads, tails, plans, rng)))

    def memory(self) -> Any:
        return [SHIFTED] if self.shifts else []

    def recall(self, memory: Any) -> None:
        """A search with no memory comes from a release that always shifted, and goes on as it began."""
        if memory is None:
            _log.warning("This search began with the extra %s, and keeps it.", SHIFTED)
        self.shifts = memory is None or SHIFTED in memory


class StandardOperators(Walks):
    """`standard`: one-point crossover, and any slice as a mutation. Each bad n-gram costs a point."""

    keeps_to_graph = False

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        pairs = elites.draw(count, rng).reshape(-1, 2, self.length)
        in_head = np.arange(self.length) < rng.integers(1, self.length, (len(pairs), 1, 1))
        children = np.where(in_head, pairs, pairs[:, ::-1]).reshape(count, self.length)
        mutants = np.flatnonzero(rng.random(count) < MUTATION_CHANCE)
        points = rng.integers(self.length, size=len(mutants))
        children[mutants, points] = rng.integers(len(self.slices), size=len(mutants))
        return children

    def score(self, levels: LevelBatch) -> Floats:
        return super().score(levels) - bad_ngrams(levels, self.style)
