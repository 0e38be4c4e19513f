"""Walks and connections on a prior graph, after Biemer, Hervella and Cooper (2021).

Segments are int32 arrays of slice ids, at least n - 1 long. Each kernel writes into an array that it is
given, and none allocates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, helper, lean
from levelgraph.graphs.priors.kernels import NONE, Ids, PriorArrays

_CACHE_BYTES = 16 << 20
_ARRIVED = -2


class Searches(NamedTuple):
    """A bounded cache of breadth-first searches. Each thread needs its own."""

    targets: Ids
    """The prior that each row of `onward` leads to."""
    onward: Ids
    """For each prior, the next one on a shortest connection."""
    queues: Ids


def new_searches(graph: PriorArrays, most_bytes: int = _CACHE_BYTES) -> Searches:
    priors = len(graph.slices)
    rows = max(1, min(priors, most_bytes // (4 * priors)))
    return Searches(
        np.full(rows, NONE, np.int32), np.empty((rows, priors), np.int32), np.empty((2, priors), np.int32)
    )


@folded
def below(limit: int, rng: np.random.Generator) -> int:
    # Compiled, `rng.integers` is several times slower.
    return int(rng.random() * limit)


@folded
def _draw(before: NDArray[np.int64], low: int, high: int, rng: np.random.Generator) -> int:
    """An index from `low` to `high - 1`, weighted by the steps of a running total."""
    if high - low > 1:
        ticket = before[low] + below(before[high] - before[low], rng)
        while high - low > 1:
            middle = (low + high) >> 1
            if before[middle] <= ticket:
                low = middle
            else:
                high = middle
    return low


@folded
def begin(graph: PriorArrays, out: Ids, rng: np.random.Generator) -> int:
    """Write a first prior, drawn by its count, and return it."""
    prior = _draw(graph.priors_before, 0, len(graph.slices), rng)
    for index in range(min(graph.slices.shape[1], len(out))):
        out[index] = graph.slices[prior, index]
    return prior


@lean
def extend(graph: PriorArrays, prior: int, out: Ids, at: int, rng: np.random.Generator) -> int:
    """Fill `out[at:]` by a weighted walk from `prior`. Returns the last prior, or -1 at a dead end."""
    first, before, target, emitted = graph.first, graph.counts_before, graph.target, graph.emitted
    for index in range(at, len(out)):
        if first[prior] == first[prior + 1]:
            return NONE
        transition = _draw(before, int(first[prior]), int(first[prior + 1]), rng)
        out[index], prior = emitted[transition], target[transition]
    return prior


@lean
def steer(
    graph: PriorArrays, chances: NDArray[np.float64], prior: int, out: Ids, at: int, rng: np.random.Generator
) -> None:
    """`extend`, given that the walk ends on the prior that `chances` were made for, which it must be able to.

    `chances[k, p]` is proportional to the chance of ending there k steps after p. The last row holds
    for every greater k.
    """
    first, count, target, emitted = graph.first, graph.count, graph.target, graph.emitted
    for index in range(at, len(out)):
        row = min(len(out) - 1 - index, len(chances) - 1)
        total, chosen = 0.0, NONE
        for transition in range(first[prior], first[prior + 1]):
            weight = count[transition] * chances[row, target[transition]]
            total += weight
            if weight > 0 and rng.random() * total <= weight:
                chosen = transition
        out[index], prior = emitted[chosen], target[chosen]


@helper
def _search(graph: PriorArrays, end: int, onward: Ids, queues: Ids) -> None:
    """Search backwards from the priors that the slices of `end` may follow at once."""
    first, source = graph.first_source, graph.source
    queue, spare = queues[0], queues[1]
    queue[0], size = end, 1
    # Up to n - 1 steps before `end`, a prior fixes the way there, so none is queued twice.
    for _ in range(graph.slices.shape[1]):
        found = 0
        for prior in queue[:size]:
            for index in range(first[prior], first[prior + 1]):
                spare[found] = source[index]
                found += 1
        queue, spare, size = spare, queue, found
    onward[:] = NONE
    for prior in queue[:size]:
        onward[prior] = _ARRIVED
    head = 0
    while head < size:
        prior = queue[head]
        head += 1
        for index in range(first[prior], first[prior + 1]):
            if onward[source[index]] == NONE:
                onward[source[index]] = prior
                queue[size] = source[index]
                size += 1


@lean
def connect(graph: PriorArrays, searches: Searches, start: int, end: int, out: Ids, at: int) -> int:
    """Write to `out[at:]` what fits of the fewest slices that can stand between two priors.

    Returns their whole number, which is 0 if `end` may follow `start` at once, or -1 if there is no way.
    """
    if start == NONE or end == NONE:
        return NONE
    onward, slices, row = searches.onward, graph.slices, end % len(searches.targets)
    if searches.targets[row] != end:
        _search(graph, end, onward[row], searches.queues)
        searches.targets[row] = end
    size, prior = 0, onward[row, start]
    while prior >= 0:
        if at + size < len(out):
            out[at + size] = slices[prior, -1]
        size += 1
        prior = onward[row, prior]
    return size if prior == _ARRIVED else NONE
