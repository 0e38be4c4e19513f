"""Giving every cell of a layout its art. The terrain may change a little where the tiles cannot draw it."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.model import PainterModel
from generators.from_places.painter.tiling.kernels import BEAM, first_states, improve
from generators.from_places.painter.tiling.states import (
    OTHER_SIDE,
    UNSEEN_TILES,
    Neighbours,
    States,
    patterns_of,
)
from levelgraph.model.arrays import EDGES, SIDE_BY_SIDE, Bools, Bytes, Ints, Ints32

FORBIDDEN = 400
_OTHER_TILE, _MOST_OTHER_TILES, _OTHER_MATERIAL = 2, 6, 3
"""What it costs that a cell's art is not what its piece had: on each layer, at most, and in what fills it."""
_GHOST = 16
_RARITY = 0.5
"""For each bit by which a state is rarer than the commonest of its kind."""
_NOT_AT_EDGE, _NEVER_AT_EDGE = 2, 100
_WINDOWS = ((2, 2), (3, 3), (4, 4), (6, 5))
"""The radius of the windows that are tried around what still clashes, and the rounds of messages in each."""


class Wanted(NamedTuple):
    """A map to be tiled."""

    kinds: Bytes
    stacks: Ints32
    """What each cell had in its input, or 0."""
    demands: Ints
    """Each cell's row of `prices`."""
    prices: Ints
    """What each state costs."""


class Tiled(NamedTuple):
    stacks: Ints32
    kinds: Bytes
    clashes: Bools
    """The cells that have a neighbour which they never have in the corpus."""


def tiled(
    wanted: Wanted, states: States, neighbours: Neighbours, painter: PainterModel, rng: np.random.Generator
) -> Tiled:
    own, rows = _own_costs(wanted, states, neighbours, painter)
    codes, cells = np.unique(patterns_of(wanted.kinds) | rows.astype(np.int64) << 36, return_inverse=True)
    best = np.zeros(len(codes), np.int32)
    first_states(own, (codes >> 36).astype(np.int32), codes & (1 << 36) - 1, states.patterns, best)
    chosen = best[cells].reshape(rows.shape)
    chance = rng.integers(0, 3, 2 * len(states.stacks), np.int16)
    for radius, rounds in _WINDOWS:
        is_tried = np.zeros(rows.shape, bool)
        least = OTHER_SIDE if radius < _WINDOWS[2][0] else UNSEEN_TILES
        for y, x in rng.permutation(np.argwhere(_worst_joins(chosen, states) >= least)).tolist():
            near = chosen[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2]
            if is_tried[y, x] or _worst_joins(near, states)[min(y, 1), min(x, 1)] < least:
                continue
            top, left = max(0, y - radius), max(0, x - radius)
            height, width = chosen[top : y + radius + 1, left : x + radius + 1].shape
            work = np.zeros((height, width, 6, len(states.stacks)), np.int16)
            work[:, :, 4] = chance[rng.integers(len(states.stacks)) :][: len(states.stacks)]
            improve(
                states.pairs,
                own,
                rows,
                chosen,
                top,
                left,
                rounds,
                work,
                np.zeros((height + 2, BEAM), np.int32),
            )
            inner = radius - 1
            is_tried[max(0, y - inner) : y + inner + 1, max(0, x - inner) : x + inner + 1] = True
    clashes = (_worst_joins(chosen, states) >= UNSEEN_TILES) | (own[rows, chosen] >= _NEVER_AT_EDGE)
    return Tiled(states.stacks[chosen].astype(np.int32), states.kinds[chosen], clashes)


def _worst_joins(chosen: Ints32, states: States) -> Bytes:
    worst = np.zeros(chosen.shape, np.uint8)
    for down, (first, second) in enumerate(SIDE_BY_SIDE):
        costs = states.pairs[down, chosen[first], chosen[second]]
        worst[first] = np.maximum(worst[first], costs)
        worst[second] = np.maximum(worst[second], costs)
    return worst


def _own_costs(
    wanted: Wanted, states: States, neighbours: Neighbours, painter: PainterModel
) -> tuple[np.ndarray, Ints32]:
    """A row of each state's cost for each sort of cell, and each cell's row."""
    edges = np.zeros(wanted.kinds.shape, np.int64)
    for bit, edge in enumerate(EDGES):
        edges[edge] |= 1 << bit
    codes, rows = np.unique(
        (wanted.stacks.astype(np.int64) << 24 | wanted.demands << 4 | edges), return_inverse=True
    )
    stacks, demands, edges = codes >> 24, codes >> 4 & 0xFFFFF, codes & 15
    commonest = ndimage.maximum(states.counts, states.kinds, states.kinds)
    costs = (wanted.prices + np.round(_RARITY * np.log2(commonest / states.counts))).astype(np.int16)[demands]
    unlike = np.zeros(costs.shape, np.int16)
    for layer in neighbours.parts:
        unlike += layer[stacks, None] != layer[states.stacks]
    unlike = np.minimum(_OTHER_TILE * unlike + 2 * (unlike > 0), _MOST_OTHER_TILES)
    unlike += _OTHER_MATERIAL * (painter.materials[stacks, None] != painter.materials[states.stacks])
    costs += unlike * (stacks > 0)[:, None]
    costs += np.int16(_GHOST) * (states.are_ghosts & (stacks[:, None] != states.stacks))
    for bit, is_seen in enumerate(states.at_edges):
        is_kind_seen = np.isin(states.kinds, states.kinds[is_seen])
        costs[edges >> bit & 1 > 0] += np.where(is_kind_seen, _NOT_AT_EDGE * ~is_seen, _NEVER_AT_EDGE).astype(
            np.int16
        )
    return costs, rows.reshape(wanted.kinds.shape).astype(np.int32)
