"""The n-gram operators, a batch at a time. Segments are rows of slice ids."""

import numpy as np

from generators.from_ngram.kernels import Searches, connect, crossover, extend, mutate, walk
from levelgraph.base.compiling import kernel
from levelgraph.graphs.priors.kernels import Ids, PriorArrays, find_prior


@kernel
def walks(graph: PriorArrays, count: int, length: int, rng: np.random.Generator) -> Ids:
    segments = np.empty((count, length), np.int32)
    for index in range(count):
        walk(graph, segments[index], rng)
    return segments


@kernel
def breed(
    graph: PriorArrays, searches: Searches, parents: Ids, chance: float, rng: np.random.Generator
) -> Ids:
    """Cross each pair of parents, and mutate each child by `chance`."""
    children = np.empty_like(parents)
    for one in range(0, len(parents), 2):
        crossover(graph, searches, parents[one], parents[one + 1], children[one], children[one + 1], rng)
    for index in range(len(children)):
        if rng.random() < chance:
            mutate(graph, searches, children[index].copy(), children[index], rng)
    return children


@kernel
def reroute(
    graph: PriorArrays, searches: Searches, heads: Ids, tails: Ids, plans: Ids, rng: np.random.Generator
) -> Ids:
    """For each plan (start, stop, steps, resume), a path through the prior graph.

    It follows `head[start:stop]`, takes `steps` of its own, connects to `tail[resume:]`, and walks on
    if that ends too soon. Both parts hold a whole prior.
    """
    order, length = graph.slices.shape[1], heads.shape[1]
    children = np.empty_like(heads)
    for index in range(len(children)):
        child, tail = children[index], tails[index]
        start, stop, steps, resume = plans[index]
        for kept in range(stop - start):
            child[kept] = heads[index, start + kept]
        at = min(stop - start + steps, length)
        prior = extend(graph, find_prior(graph, heads[index], stop - order), child[:at], stop - start, rng)
        at += connect(graph, searches, prior, find_prior(graph, tail, resume), child, at)
        while at < length and resume < length:
            child[at] = tail[resume]
            at, resume = at + 1, resume + 1
        if at < length:
            extend(graph, find_prior(graph, child, at - order), child, at, rng)
    return children
