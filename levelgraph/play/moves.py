"""Where a player gets to on some terrain, and by which way."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from levelgraph.model.arrays import Bools, Bytes, Ints
from levelgraph.model.places import BREAKABLE, CLIMBABLE, ONE_WAY, SOLID
from levelgraph.model.roles import Player
from levelgraph.play.kernels import flood

Cell = tuple[int, int]
"""An (x, y)."""


@dataclass(frozen=True)
class Reach:
    steps: Ints
    """For each cell, the fewest steps from a start, or -1."""
    _states: Ints

    def way_to(self, cell: Cell) -> list[Cell]:
        """The cells of a shortest way from a start to a cell that was reached."""
        width = self.steps.shape[1]
        state, way = int(np.argmax(self._states[:, 0] == cell[1] * width + cell[0])), []
        while state >= 0:
            y, x = divmod(int(self._states[state, 0]), width)
            way.append((x, y))
            state = int(self._states[state, -1])
        return way[::-1]


def reach(terrain: Bytes, starts: Iterable[Cell], player: Player, *, one_hop: bool = False) -> Reach:
    """Search from cells inside the terrain. With `one_hop`, stop wherever the player stands again."""
    cells = np.array([y * terrain.shape[1] + x for x, y in starts], np.int32)
    side = player.view == "side"
    tall = player.height if side else 1
    return Reach(*flood(np.ascontiguousarray(terrain), cells, side, _spans(player), tall, one_hop))


@cache
def _spans(player: Player) -> Ints:
    """For each rise, the sideways steps of a parabola that peaks just above the jump's height."""
    if player.view == "top" or not player.jump_height:
        return np.ones(1, np.int32)
    level, peak = player.jump_distance + 1, player.jump_height + 0.5
    shares = ((1 + math.sqrt(1 - rise / peak)) / 2 for rise in range(player.jump_height + 1))
    return np.array([math.ceil(level * share) for share in shares], np.int32)


def footholds(terrain: Bytes, player: Player) -> Bools:
    """The cells where the player can stay: on the ground or on a ladder, or anywhere free from the top."""
    free: Bools = terrain < SOLID
    if player.view == "top":
        return free
    bears = terrain == CLIMBABLE
    bears[:-1] |= (terrain[1:] >= ONE_WAY) & (terrain[1:] <= BREAKABLE)
    found: Bools = free & bears
    return found
