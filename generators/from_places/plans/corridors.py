"""From the top: cutting a corridor between two rooms, which keeps a wall between itself and all else."""

import heapq
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.model import Cell
from generators.from_places.plans.cells import CLAIMED
from generators.from_places.plans.mosaic import Mosaic
from levelgraph.model.arrays import Bools, Floats
from levelgraph.play.places.moves import beside, cells_of

_STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_TURN, _SQUEEZE = 3.0, 1.5
"""What a corner costs, and a step along a wall that is one cell thin, in steps."""
_CORNER, _ASTRAY = 2.0, 0.5
"""What a door costs in a room's corner, and for each cell from where it is wanted."""
_RIM = 2
"""How far around a corridor its walls are looked at."""
_HASTE, _MOST_STATES = 2, 2500
"""How much the search overrates what is left to go, and where it gives up."""
_SQUARE = np.ones((3, 3), bool)


class _Ground(NamedTuple):
    """The part of a map that a corridor between two rooms may lie in."""

    rooms: tuple[Bools, Bools]
    doors: tuple[Bools, Bools]
    """For each room, where the corridor may meet it."""
    is_clear: Bools
    """Whether a cell has a wall's room all round."""
    prices: Floats


def corridor(mosaic: Mosaic, one: int, other: int, longest: int, near: Cell) -> list[Cell] | None:
    """The cells of the cheapest one, which meets its rooms head on. It starts `near` a cell if it can."""
    ends = [np.argwhere(mosaic.floors == node) for node in (one, other)]
    if not all(map(len, ends)):
        return None
    top, left = np.maximum(np.maximum(ends[0].min(0), ends[1].min(0)) - longest - _RIM, 0).tolist()
    bottom, right = np.minimum(ends[0].max(0), ends[1].max(0)) + longest + _RIM + 1
    cut = np.s_[top:bottom, left:right]
    rooms = mosaic.floors[cut] == one, mosaic.floors[cut] == other
    if not (rooms[0].any() and rooms[1].any()):
        return None
    ground = _ground(rooms, mosaic.ranks[cut] == CLAIMED)
    way = _search(ground, _exits(ground, (near[0] - left, near[1] - top)), longest)
    return [(x + left, y + top) for x, y in way] or None


def _ground(rooms: tuple[Bools, Bools], is_taken: Bools) -> _Ground:
    is_near = ndimage.binary_dilation(is_taken, _SQUARE)
    is_open = ~is_taken & ~ndimage.binary_dilation(is_taken & ~rooms[0] & ~rooms[1], _SQUARE)
    is_open[[0, -1]] = is_open[:, [0, -1]] = False
    doors = beside(rooms[0]) & is_open, beside(rooms[1]) & is_open
    prices = 1 + _SQUEEZE * ndimage.binary_dilation(is_near, _SQUARE) + doors[1] * _corner_costs(rooms[1])
    return _Ground(rooms, doors, is_open & ~is_near, prices)


def _corner_costs(room: Bools) -> Floats:
    """A door in the middle of a wall has the room's floor across its whole width."""
    is_corner = ndimage.convolve(room.astype(int), _SQUARE.astype(int)) < len(_SQUARE)
    return np.where(is_corner, _CORNER, 0.0)


def _exits(ground: _Ground, near: Cell) -> Iterator[tuple[float, Cell, Cell]]:
    """The doors of the first room from which the other can be come to, each with its cost and its heading."""
    parts, _ = ndimage.label(ground.is_clear | ground.doors[0] | ground.doors[1])
    costs = _corner_costs(ground.rooms[0])
    for x, y in cells_of(ground.doors[0] & np.isin(parts, parts[ground.doors[1]])):
        headings = [(dx, dy) for dx, dy in _STEPS if ground.rooms[0][y - dy, x - dx]]
        if len(headings) == 1:
            yield costs[y, x] + _ASTRAY * (abs(x - near[0]) + abs(y - near[1])), (x, y), headings[0]


def _search(ground: _Ground, exits: Iterable[tuple[float, Cell, Cell]], longest: int) -> tuple[Cell, ...]:
    """A*, over cells with headings."""
    left = ndimage.distance_transform_cdt(~ground.doors[1], "taxicab").tolist()
    is_clear, is_door, prices = ground.is_clear.tolist(), ground.doors[1].tolist(), ground.prices.tolist()
    waiting: list[tuple[float, float, tuple[Cell, ...], Cell]] = sorted(
        (cost + _HASTE * left[y][x], cost, ((x, y),), heading) for cost, (x, y), heading in exits
    )
    seen, room = set[tuple[int, ...]](), ground.rooms[1]
    while waiting and len(seen) < _MOST_STATES:
        _, cost, way, (dx, dy) = heapq.heappop(waiting)
        x, y = way[-1]
        if (x, y, dx, dy) in seen or len(way) + left[y][x] > longest:
            continue
        seen.add((x, y, dx, dy))
        if is_door[y][x]:
            if room[y + dy, x + dx] and not (room[y + dx, x + dy] or room[y - dx, x - dy]):
                return way
            continue
        for step in _STEPS if is_clear[y][x] else ((dx, dy),):
            to_x, to_y = x + step[0], y + step[1]
            if (is_clear[to_y][to_x] or is_door[to_y][to_x]) and step != (-dx, -dy):
                total = cost + prices[to_y][to_x] + _TURN * (step != (dx, dy))
                guess = total + _HASTE * left[to_y][to_x]
                heapq.heappush(waiting, (guess, total, (*way, (to_x, to_y)), step))
    return ()
