"""The n-gram operators of Gram-Elites, a batch at a time.

Segments are rows of slice ids. The graph is pruned and parents are walks on it, so every connection exists.
"""

import numpy as np

from generators.from_ngram.kernels import Searches, begin, below, connect, extend
from levelgraph.base.compiling import folded, lean
from levelgraph.graphs.priors.kernels import Ids, PriorArrays, find_prior


def walks(graph: PriorArrays, count: int, length: int, rng: np.random.Generator) -> Ids:
    """Weighted walks, each from a prior that is drawn by its count."""
    segments = np.empty((count, length), np.int32)
    _walk(graph, segments, rng)
    return segments


@lean
def _walk(graph: PriorArrays, segments: Ids, rng: np.random.Generator) -> None:
    for index in range(len(segments)):
        extend(graph, begin(graph, segments[index], rng), segments[index], graph.slices.shape[1], rng)


def breed(
    graph: PriorArrays, searches: Searches, parents: Ids, chance: float, rng: np.random.Generator
) -> Ids:
    """Cross each pair of parents, and mutate each child by `chance`.

    A crossover swaps the tails at a point that has n - 1 slices on either side. A mutation redraws any one
    slice, or the whole first prior if it lies there, or the end if it lies in the last prior. In both, a
    shortest connection leads to the rest, and what no longer fits is cut off.
    """
    children = parents.copy()
    _breed(graph, searches, parents, chance, children, np.empty(parents.shape[1], np.int32), rng)
    return children


@lean
def _breed(
    graph: PriorArrays,
    searches: Searches,
    parents: Ids,
    chance: float,
    children: Ids,
    spare: Ids,
    rng: np.random.Generator,
) -> None:
    order, length, cut = graph.slices.shape[1], parents.shape[1], 0
    for index in range(len(children)):
        child = children[index]
        if index % 2 == 0:
            cut = order + below(length - 2 * order + 1, rng)
        _join(graph, searches, child, cut, parents[index ^ 1], cut)
        if rng.random() >= chance:
            continue
        for at in range(length):
            spare[at] = child[at]
        point = below(length, rng)
        if point < order:
            begin(graph, child, rng)
            end = order
        else:
            end = point + 1 if point + order < length else length
            extend(graph, find_prior(graph, child, point - order), child[:end], point, rng)
        if end < length:
            _join(graph, searches, child, end, spare, end)


@folded
def _join(graph: PriorArrays, searches: Searches, child: Ids, at: int, tail: Ids, resume: int) -> int:
    """Follow `child[:at]` with what fits of a connection and `tail[resume:]`. Returns where that ends."""
    prior = find_prior(graph, child, at - graph.slices.shape[1])
    at += connect(graph, searches, prior, find_prior(graph, tail, resume), child, at)
    size = max(min(len(child) - at, len(tail) - resume), 0)
    for index in range(size):
        child[at + index] = tail[resume + index]
    return at + size


def reroute(
    graph: PriorArrays, searches: Searches, heads: Ids, tails: Ids, plans: Ids, rng: np.random.Generator
) -> Ids:
    """For each plan (start, stop, steps, resume), a path through the prior graph.

    It follows `head[start:stop]`, takes `steps` of its own, connects to `tail[resume:]`, and walks on
    if that ends too soon. Both parts hold a whole prior.
    """
    children = np.empty_like(heads)
    _reroute(graph, searches, heads, tails, plans, children, rng)
    return children


@lean
def _reroute(
    graph: PriorArrays,
    searches: Searches,
    heads: Ids,
    tails: Ids,
    plans: Ids,
    children: Ids,
    rng: np.random.Generator,
) -> None:
    order, length = graph.slices.shape[1], heads.shape[1]
    for index in range(len(children)):
        child, start, stop = children[index], plans[index, 0], plans[index, 1]
        for kept in range(stop - start):
            child[kept] = heads[index, start + kept]
        at = min(stop - start + plans[index, 2], length)
        extend(graph, find_prior(graph, heads[index], stop - order), child[:at], stop - start, rng)
        at = _join(graph, searches, child, at, tails[index], plans[index, 3])
        if at < length:
            extend(graph, find_prior(graph, child, at - order), child, at, rng)
