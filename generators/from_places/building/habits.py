"""What the inputs say of a map's ground beyond its pieces: its filler, its outer walls and its caves."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from generators.from_places.painter.tiling.states import States
from generators.from_places.plans.sources import Source
from levelgraph.model.arrays import EDGES, Bools, Ints32
from levelgraph.model.places import DEADLY, SOLID
from levelgraph.play.places.moves import reach

_LONGEST_PERIOD = 4
_HARDLY_EVER, _MOSTLY = 0.1, 0.8


def filler_of(home: Source, states: States) -> Ints32:
    """The kinds and the stacks of the smallest block that fills most of an input's walls by repeating."""
    is_wall = ~home.interior & ~np.isin(home.stacks, states.stacks[states.are_ghosts])
    codes = np.where(is_wall, home.stacks * 16 + home.kinds, -1)
    kind, stack = home.filler
    most, block = 0, np.array([[stack * (stack not in states.stacks[states.are_ghosts]) * 16 + kind]])
    for rows, columns in sorted(product(range(1, _LONGEST_PERIOD + 1), repeat=2), key=math.prod):
        # A wall that is a line repeats too, so a block must also fill three cells each way.
        shape = max(3, 2 * rows), max(3, 2 * columns)
        if shape[0] <= len(codes) and shape[1] <= codes.shape[1]:
            seen = sliding_window_view(codes, shape)
            repeats = (seen[..., rows:, :] == seen[..., :-rows, :]).all((2, 3))
            repeats &= (seen[..., columns:] == seen[..., :-columns]).all((2, 3)) & (seen >= 0).all((2, 3))
            if np.count_nonzero(repeats) > 2 * most:
                blocks, counts = np.unique(seen[repeats][:, :rows, :columns], axis=0, return_counts=True)
                most, block = counts.sum(), blocks[counts.argmax()]
    return np.array([block % 16, block // 16], np.int32)


def shut_edges_of(sources: Sequence[Source]) -> Bools:
    """The edges, in the order of `EDGES`, that the player hardly ever gets to."""
    reached = (
        reach(own.terrain, own.areas[0].cells[:1], own.player).steps >= 0 for own in sources if own.areas
    )
    shut: Bools = (
        np.mean([[cells[edge].any() for edge in EDGES] for cells in reached], 0).round(6) <= _HARDLY_EVER
    )
    return shut


def cave_fills_of(sources: Sequence[Source]) -> Bools:
    """For each of the painter's fills, whether it is mostly drawn under ground where it is in the open."""
    fills = sources[0].painter.fills
    under, used = np.zeros(fills.max() + 1), np.zeros(fills.max() + 1)
    for source in sources:
        own, is_open = fills[source.stacks], is_see_through(source.kinds)
        under += np.bincount(own[is_under_ground(own, is_open)], minlength=len(under))
        used += np.bincount(own[is_open], minlength=len(used))
    found: Bools = (under >= _MOSTLY * used) & (used > 0)
    found[0] = False
    return found


def is_see_through(kinds: np.ndarray) -> Bools:
    found: Bools = (kinds < SOLID) | (kinds == DEADLY)
    return found


def is_under_ground(fills: np.ndarray, is_open: Bools) -> Bools:
    """The open cells from which one fill goes on upwards until it meets ground."""
    found = np.zeros(is_open.shape, bool)
    for y in range(1, len(found)):
        found[y] = is_open[y] & (~is_open[y - 1] | (found[y - 1] & (fills[y] == fills[y - 1])))
    return found
