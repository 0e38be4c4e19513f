"""A prior graph as integer arrays, and look-ups in it for compiled code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, lean

Ids = NDArray[np.int32]

NONE = -1
_SCATTER = 0x9E3779B1


class PriorArrays(NamedTuple):
    """The transitions that leave prior p are numbered from `first[p]` to `first[p + 1] - 1`."""

    slices: Ids
    """For each prior, a row of its n - 1 slice ids."""
    prior_count: NDArray[np.int64]
    priors_before: NDArray[np.int64]
    """Running totals of `prior_count`, from 0."""
    first: Ids
    target: Ids
    emitted: Ids
    count: NDArray[np.int64]  # type: ignore[assignment]  # It hides tuple.count.
    counts_before: NDArray[np.int64]
    """Running totals of `count`, from 0."""
    first_source: Ids
    source: Ids
    """The priors that lead to p are `source[first_source[p] : first_source[p + 1]]`."""
    table: Ids
    """A hash table of the priors, with linear probing. Its size is a power of two."""


@folded
def _slot(sequence: Ids, at: int, order: int, size: int) -> int:
    code = 0
    for index in range(at, at + order):
        code = ((code + int(sequence[index]) + 1) * _SCATTER) & 0x3FFFFFFF
        code ^= code >> 15
    return code & (size - 1)


def hash_table(slices: Ids) -> Ids:
    """The `table` of these priors. It is at most a quarter full."""
    table = np.full(1 << (4 * len(slices)).bit_length(), NONE, np.int32)
    _fill_table(slices, table)
    return table


@lean
def _fill_table(slices: Ids, table: Ids) -> None:
    for prior in range(len(slices)):
        slot = _slot(slices[prior], 0, slices.shape[1], len(table))
        while table[slot] != NONE:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = prior


@lean
def find_prior(graph: PriorArrays, sequence: Ids, at: int) -> int:
    """The prior made of the n - 1 slice ids from `sequence[at]` on, or -1."""
    slices, table = graph.slices, graph.table
    order = slices.shape[1]
    slot = _slot(sequence, at, order, len(table))
    while table[slot] != NONE:
        same = 0
        while same < order and slices[table[slot], same] == sequence[at + same]:
            same += 1
        if same == order:
            break
        slot = (slot + 1) & (len(table) - 1)
    return int(table[slot])
