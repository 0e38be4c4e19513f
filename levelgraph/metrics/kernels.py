"""Compiled metrics. Each takes tile numbers [level, slice, lane] and the levels' lengths."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from levelgraph.base.compiling import kernel
from levelgraph.graphs.priors.kernels import NONE, Ids, PriorArrays, find_prior
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import Tiles


@kernel
def count_tiles(tiles: Tiles, lengths: Ints, wanted: Bools) -> Ints:
    counts = np.zeros(len(tiles), np.int64)
    for level in range(len(tiles)):
        count = 0
        for index in range(lengths[level]):
            for lane in range(tiles.shape[2]):
                count += wanted[tiles[uint64(level), uint64(index), uint64(lane)]]
        counts[level] = count
    return counts


@kernel
def count_slices(tiles: Tiles, lengths: Ints, groups: NDArray[np.uint64], gaps: Bools) -> Ints:
    """Count each group once for each slice that holds it, and each slice with one of `gaps` in lane 0.

    `groups` gives each tile a bit for each group that it is in.
    """
    counts = np.zeros(len(tiles), np.int64)
    for level in range(len(tiles)):
        count = 0
        for index in range(lengths[level]):
            held = np.uint64(0)
            for lane in range(tiles.shape[2]):
                held |= groups[tiles[uint64(level), uint64(index), uint64(lane)]]
            while held:
                held &= held - np.uint64(1)
                count += 1
            count += gaps[tiles[level, index, 0]]
        counts[level] = count
    return counts


@kernel
def residuals(heights: Floats) -> float:
    """The summed distance of evenly spaced heights from their least-squares line."""
    count = len(heights)
    if count < 3:
        return 0.0
    middle, mean, moment = (count - 1) / 2, 0.0, 0.0
    for x in range(count):
        mean += heights[x]
        moment += (x - middle) * heights[x]
    mean /= count
    slope = moment / (count * (count * count - 1) / 12)
    total = 0.0
    for x in range(count):
        total += abs(heights[x] - mean - slope * (x - middle))
    return total


@kernel
def ground_residuals(tiles: Tiles, lengths: Ints, solid: Bools) -> Floats:
    """`residuals` of the top of each slice's lowest solid run. Slices with no solid tile are dropped."""
    lanes = tiles.shape[2]
    totals, heights = np.empty(len(tiles)), np.empty(tiles.shape[1])
    for level in range(len(tiles)):
        count = 0
        for index in range(lengths[level]):
            lane = 0
            while lane < lanes and not solid[tiles[level, index, lane]]:
                lane += 1
            if lane < lanes:
                while lane < lanes and solid[tiles[level, index, lane]]:
                    lane += 1
                heights[count] = lane - 1
                count += 1
        totals[level] = residuals(heights[:count])
    return totals


@kernel
def slice_numbers(tiles: Tiles, lengths: Ints, trie: Ids) -> Ids:
    """Look each slice up in a trie [node, tile]. Its last step gives the slice's number; -1 is unknown."""
    numbers = np.full(tiles.shape[:2], -1, np.int32)
    for level in range(len(tiles)):
        for index in range(lengths[level]):
            node = 0
            for lane in range(tiles.shape[2]):
                node = trie[node, tiles[level, index, lane]]
                if node < 0:
                    break
            numbers[level, index] = node
    return numbers


@kernel
def ngram_chances(numbers: Ids, graph: PriorArrays) -> Floats:
    """For each n-gram of slice numbers, the chance of its last slice after the others."""
    order = graph.slices.shape[1]
    first, before, emitted, target = graph.first, graph.counts_before, graph.emitted, graph.target
    chances = np.zeros((len(numbers), max(numbers.shape[1] - order, 0)))
    for level in range(len(numbers)):
        row, prior = numbers[level], NONE
        for at in range(chances.shape[1]):
            if prior == NONE:
                prior = find_prior(graph, row, at)
            if prior != NONE:
                low, high, prior = first[prior], first[prior + 1], NONE
                for edge in range(low, high):
                    if emitted[edge] == row[at + order]:
                        chances[level, at] = (before[edge + 1] - before[edge]) / (before[high] - before[low])
                        prior = target[edge]
                        break
    return chances


@kernel
def path_residuals(places: Ints, ends: Ints, length: int) -> Floats:
    """`residuals` of each path's mean lane in each slice that it visits."""
    totals = np.empty(len(ends))
    for level in range(len(ends)):
        lanes, visits = np.zeros(length), np.zeros(length)
        for at in range(ends[level - 1] if level else 0, ends[level]):
            lanes[places[at, 0]] += places[at, 1]
            visits[places[at, 0]] += 1
        totals[level] = residuals(lanes[visits > 0] / visits[visits > 0])
    return totals
