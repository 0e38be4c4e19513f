"""Where a player gets to on some terrain, and by which way."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import SOLID
from levelgraph.model.roles import Player
from levelgraph.play.places import kernels

Cell = tuple[int, int]
"""An (x, y)."""


@dataclass(frozen=True)
class Reach:
    steps: Ints32
    """For each cell, the fewest steps from a start, or -1."""
    _states: Ints32

    def way_to(self, cell: Cell) -> list[Cell]:
        """The cells of a shortest way from a start to a cell that was reached."""
        width = self.steps.shape[1]
        state, way = int(np.argmax(self._states[:, kernels.CELL] == cell[1] * width + cell[0])), []
        while state >= 0:
            y, x = divmod(int(self._states[state, kernels.CELL]), width)
            way.append((x, y))
            state = int(self._states[state, kernels.PARENT])
        return way[::-1]


def reach(terrain: Bytes, starts: Iterable[Cell], player: Player, *, one_hop: bool = False) -> Reach:
    """Search from cells inside the terrain. With `one_hop`, stop wherever the player stands again."""
    cells = np.array([y * terrain.shape[1] + x for x, y in starts], np.int32)
    return Reach(*kernels.flood(np.ascontiguousarray(terrain), cells, *moves_of(player), one_hop))


def hops_between(terrain: Bytes, labels: Ints32, player: Player, wanted: Bools) -> Ints32:
    """Rows of a label and a wanted cell, in reading order's count, that is one hop from the cells with it."""
    cells = np.flatnonzero(labels >= 0).astype(np.int32)
    own = labels.ravel()[cells]
    bounds = np.concatenate(([0], np.bincount(own).cumsum())).astype(np.int32)
    starts = cells[np.argsort(own, kind="stable")]
    return kernels.hops(np.ascontiguousarray(terrain), starts, bounds, *moves_of(player), wanted.ravel())


def all_hops(terrain: Bytes, player: Player) -> tuple[list[Cell], list[tuple[Cell, Cell]]]:
    """The free cells, and the pairs of a foothold and a cell that one hop from it passes."""
    standing, width = footholds(terrain, player), terrain.shape[1]
    sources = cells_of(standing)
    labels = np.full(terrain.shape, -1, np.int32)
    labels[standing] = np.arange(len(sources))
    found = hops_between(terrain, labels, player, terrain < SOLID).tolist()
    pairs = {(sources[source], (cell % width, cell // width)) for source, cell in found}
    return cells_of(terrain < SOLID), sorted(pair for pair in pairs if pair[0] != pair[1])


def moves_of(player: Player) -> tuple[bool, Ints32, int]:
    """A player as the kernels take one."""
    side = player.view == "side"
    return side, _spans(player), player.height if side else 1


def widest_gap(player: Player) -> int:
    """The widest gap that a jump clears in the open, where the fall from its peak carries it further."""
    return int(max(span + rise for rise, span in enumerate(_spans(player)))) - 1


@cache
def _spans(player: Player) -> Ints32:
    """For each rise, the sideways steps of a parabola that peaks just above the jump's height."""
    if player.view == "top" or not player.jump_height:
        return np.ones(1, np.int32)
    level, peak = player.jump_distance + 1, player.jump_height + 0.5
    shares = ((1 + math.sqrt(1 - rise / peak)) / 2 for rise in range(player.jump_height + 1))
    losses = -np.diff([math.ceil(level * share) for share in shares])
    # Sorted, rounding never makes an earlier cell of the rise cost more than a later one.
    return (level - np.cumsum([0, *np.sort(losses)])).astype(np.int32)


def footholds(terrain: Bytes, player: Player) -> Bools:
    """The cells where the player can stay: on the ground or on a ladder, or anywhere free from the top."""
    side, spans, tall = moves_of(player)
    ways = kernels.open_ways(np.ascontiguousarray(terrain), side, len(spans) > 1, tall)
    wanted = kernels.STANDS | kernels.FITS
    found: Bools = (ways & wanted == wanted).reshape(terrain.shape)
    return found


def beside(cells: Bools) -> Bools:
    """These cells and their four neighbours."""
    grown = cells.copy()
    grown[1:] |= cells[:-1]
    grown[:-1] |= cells[1:]
    grown[:, 1:] |= cells[:, :-1]
    grown[:, :-1] |= cells[:, 1:]
    return grown


def cells_of(marked: Bools) -> list[Cell]:
    """In reading order."""
    return [(x, y) for y, x in np.argwhere(marked).tolist()]
