"""The prior graph: a node for each run of n - 1 slices, and an edge for each run of n."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from levelgraph.base import limits
from levelgraph.base.errors import RequestError, require_at_least, require_type
from levelgraph.base.reprs import short_repr
from levelgraph.graphs.priors.kernels import NONE, Ids, PriorArrays, hash_table
from levelgraph.model.corpus import Corpus

if TYPE_CHECKING:
    import networkx as nx

Run = tuple[str, ...]
"""Slices that follow one another."""


def count_runs(sequences: Iterable[Sequence[str]], length: int) -> Counter[Run]:
    """How often each run of `length` slices occurs, in the order of first sight."""
    return Counter(
        tuple(sequence[at : at + length])
        for sequence in sequences
        for at in range(len(sequence) - length + 1)
    )


def prior_totals(ngram_counts: Mapping[Run, int]) -> Counter[Run]:
    """How often anything follows each prior."""
    totals: Counter[Run] = Counter()
    for run, count in ngram_counts.items():
        totals[run[:-1]] += count
    return totals


def sequences_of(corpus: Corpus) -> list[list[str]]:
    """Each level's slices, all of one breadth."""
    corpus = corpus.aligned()
    return list(map(corpus.game.slices, corpus))


@dataclass(frozen=True, eq=False)
class Priors:
    """An n-gram's counts. Priors and slices are numbered in the order of `prior_counts`.

    >>> priors = Priors.of_sequences(["abcabd"], 2)
    >>> priors.slices, priors.pruned().slices
    (('a', 'b', 'c', 'd'), ('a', 'b', 'c'))
    """

    n: int
    prior_counts: Mapping[Run, int]
    ngram_counts: Mapping[Run, int]

    @classmethod
    def of(cls, corpus: Corpus, n: int) -> "Priors":
        """Count a corpus. The last n - 1 slices of a level are a prior too."""
        return cls.of_sequences(sequences_of(corpus), n)

    @classmethod
    def of_sequences(cls, sequences: Sequence[Sequence[str]], n: int) -> "Priors":
        require_type("n", n, Integral, "Give a whole number.")
        require_at_least("n", n, 2)
        limits.N.require(n)
        priors = cls(n, count_runs(sequences, n - 1), count_runs(sequences, n))
        if not priors.ngram_counts:
            longest = max(map(len, sequences), default=0)
            cause = f"the corpus is too small for n = {n}: its longest level has {longest} slice(s)"
            raise RequestError(cause, fix=workable_n(sequences, n))
        return priors

    @classmethod
    def pruned_of(cls, corpus: Corpus, n: int) -> "Priors":
        """Count a corpus and prune it. If nothing is left, the error says which n would work."""
        sequences = sequences_of(corpus)
        pruned = cls.of_sequences(sequences, n).pruned()
        if not pruned.ngram_counts:
            cause = f"the prior graph for n = {n} has no cycle, so every walk on it stops short"
            raise RequestError(cause, fix=workable_n(sequences, n))
        return pruned

    def __len__(self) -> int:
        return len(self.prior_counts)

    @cached_property
    def slices(self) -> tuple[str, ...]:
        """The distinct slices. A slice's id is its place here."""
        return tuple(dict.fromkeys(tiles for prior in self.prior_counts for tiles in prior))

    @cached_property
    def ids(self) -> Mapping[Run, int]:
        return {prior: number for number, prior in enumerate(self.prior_counts)}

    @cached_property
    def _slice_ids(self) -> Mapping[str, int]:
        return {tiles: number for number, tiles in enumerate(self.slices)}

    def encode(self, slices: Iterable[str]) -> Ids:
        """Slice ids, with -1 for an unknown slice."""
        return np.array([self._slice_ids.get(tiles, NONE) for tiles in slices], np.int32)

    def decode(self, ids: Ids) -> list[str]:
        return [self.slices[number] for number in ids.tolist()]

    @cached_property
    def _edges(self) -> NDArray[np.int64]:
        """Rows of sources, targets and counts. Common transitions come first, and are found soonest."""
        ids = self.ids
        edges = sorted((ids[run[:-1]], -count, ids[run[1:]]) for run, count in self.ngram_counts.items())
        return np.array([(u, v, -count) for u, count, v in edges], np.int64).reshape(-1, 3).T.copy()

    @cached_property
    def arrays(self) -> PriorArrays:
        source, target, count = self._edges
        slices = self.encode(tiles for prior in self.ids for tiles in prior).reshape(-1, self.n - 1)
        prior_count = np.fromiter(self.prior_counts.values(), np.int64)
        return PriorArrays(
            slices=slices,
            prior_count=prior_count,
            priors_before=_totals(prior_count),
            first=_totals(np.bincount(source, minlength=len(self))).astype(np.int32),
            target=target.astype(np.int32),
            emitted=slices[target, -1],
            count=count,
            counts_before=_totals(count),
            first_source=_totals(np.bincount(target, minlength=len(self))).astype(np.int32),
            source=source[np.argsort(target, kind="stable")].astype(np.int32),
            table=hash_table(slices),
        )

    @cached_property
    def components(self) -> tuple[tuple[Run, ...], ...]:
        """The strongly connected components, by falling number of priors and then of transitions."""
        from scipy.sparse import coo_array, csgraph  # A saved model is sampled sooner without it.

        source, target, count = self._edges
        matrix = coo_array((count, (source, target)), shape=(len(self), len(self)))
        total, labels = csgraph.connected_components(matrix, connection="strong")
        inner = np.bincount(labels[source][labels[source] == labels[target]], minlength=total)
        members: dict[int, list[Run]] = {}
        for prior, label in zip(self.ids, labels.tolist(), strict=True):
            members.setdefault(label, []).append(prior)
        ranked = sorted(members, key=lambda label: (-len(members[label]), -inner[label]))
        return tuple(tuple(members[label]) for label in ranked)

    @property
    def has_cycle(self) -> bool:
        return bool(self.pruned().ngram_counts)

    def pruned(self) -> "Priors":
        """The largest strongly connected component. Without a cycle, that is one prior alone."""
        kept = {prior: self.prior_counts[prior] for part in self.components[:1] for prior in part}
        counts = self.ngram_counts
        return Priors(
            self.n, kept, {run: counts[run] for run in counts if run[:-1] in kept and run[1:] in kept}
        )

    def graph(self) -> "nx.DiGraph[int]":
        """See `prior_graph`."""
        import networkx as nx

        graph: nx.DiGraph[int] = nx.DiGraph(n=self.n)
        for prior, number in self.ids.items():
            graph.add_node(number, label=" ".join(prior), slices=prior, count=self.prior_counts[prior])
        totals = prior_totals(self.ngram_counts)
        for run, count in self.ngram_counts.items():
            ends = self.ids[run[:-1]], self.ids[run[1:]]
            graph.add_edge(*ends, label=run[-1], weight=count, probability=count / totals[run[:-1]])
        return graph

    def __repr__(self) -> str:
        return short_repr(self, "n", priors=len(self), transitions=len(self.ngram_counts))


def workable_n(sequences: Sequence[Sequence[str]], n: int) -> str:
    """The fix for an n that gives no cycle. A cycle for one n gives one for every smaller n."""
    works, fails = 1, min(n, max(map(len, sequences), default=0) + 1)
    while fails - works > 1:
        middle = (works + fails) // 2
        works, fails = (
            (middle, fails) if Priors.of_sequences(sequences, middle).has_cycle else (works, middle)
        )
    if works == 1:
        return "No n would work, as no slice leads back to itself. Add longer levels, in which slices recur."
    return f"Use n = {works}{' or less' * (works > 2)}, or add longer levels."


def _totals(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.concatenate(([0], np.cumsum(counts)))
