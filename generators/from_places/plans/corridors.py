"""From the top: cutting a corridor between two rooms, which keeps a wall between itself and all else."""

import heapq

import numpy as np
from scipy import ndimage

from generators.from_places.model import Cell
from generators.from_places.plans.cells import CLAIMED
from generators.from_places.plans.mosaic import Mosaic
from levelgraph.play.places.moves import beside, cells_of

_STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_TURN, _SQUEEZE = 3.0, 1.5
"""What a corner costs, and a step along a wall that is one cell thin, in steps."""
_CORNER = 2
"""What a door in a room's corner costs."""
_HASTE, _MOST_STATES = 2, 2500
"""How much the search overrates what is left to go, and where it gives up."""
_SQUARE = np.ones((3, 3), bool)


def corridor(
    mosaic: Mosaic, one: int, other: int, longest: int, near: Cell | None = None
) -> list[Cell] | None:
    """The cells of the cheapest one, which leaves and enters its rooms head on. It starts `near` a cell if it can."""
    ends = [np.argwhere(mosaic.floors == node) for node in (one, other)]
    low = np.maximum(np.maximum(ends[0].min(0), ends[1].min(0)) - longest - 2, 0)
    high = np.minimum(ends[0].max(0), ends[1].max(0)) + longest + 3
    cut = np.s_[low[0] : high[0], low[1] : high[1]]
    floors, is_taken = mosaic.floors[cut], mosaic.ranks[cut] == CLAIMED
    first, last = floors == one, floors == other
    if not (first.any() and last.any()):
        return None
    crowding = ndimage.convolve(is_taken.astype(int), _SQUARE.astype(int), mode="constant")
    is_squeezed = ndimage.binary_dilation(crowding > 0, _SQUARE)
    is_near_others = ndimage.binary_dilation(is_taken & ~first & ~last, _SQUARE)
    is_open = ~is_taken & ~is_near_others
    is_open[[0, -1]] = is_open[:, [0, -1]] = False
    doors = [beside(own) & is_open for own in (first, last)]
    is_clear = is_open & (crowding == 0)
    parts, _ = ndimage.label(is_clear | doors[0] | doors[1])
    exits = doors[0] & np.isin(parts, parts[doors[1]])
    # A door in the middle of a wall has the room's floor across its whole width.
    at_corners = [
        _CORNER * (ndimage.convolve(own.astype(int), _SQUARE.astype(int)) < 3) for own in (first, last)
    ]
    prices = (1 + _SQUEEZE * is_squeezed + doors[1] * at_corners[1]).tolist()
    left = ndimage.distance_transform_cdt(~doors[1], "taxicab").tolist()
    waiting: list[tuple[float, float, tuple[Cell, ...], Cell]] = []
    for x, y in cells_of(exits):
        ways = [(dx, dy) for dx, dy in _STEPS if first[y - dy, x - dx]]
        cost = (
            at_corners[0][y, x] + (abs(x + low[1] - near[0]) + abs(y + low[0] - near[1]) if near else 0) / 2
        )
        waiting += [(cost + _HASTE * left[y][x], cost, ((x, y),), ways[0])] * (len(ways) == 1)
    heapq.heapify(waiting)
    seen, clear, is_door = set[tuple[int, ...]](), is_clear.tolist(), doors[1].tolist()
    while waiting and len(seen) < _MOST_STATES:
        _, cost, way, (dx, dy) = heapq.heappop(waiting)
        x, y = way[-1]
        if (x, y, dx, dy) in seen or len(way) + left[y][x] > longest:
            continue
        seen.add((x, y, dx, dy))
        if is_door[y][x]:
            if last[y + dy, x + dx] and not (last[y + dx, x + dy] or last[y - dx, x - dy]):
                return [(x + int(low[1]), y + int(low[0])) for x, y in way]
            continue
        for step in _STEPS if clear[y][x] else ((dx, dy),):
            to_x, to_y = x + step[0], y + step[1]
            if (clear[to_y][to_x] or is_door[to_y][to_x]) and step != (-dx, -dy):
                total = cost + prices[to_y][to_x] + _TURN * (step != (dx, dy))
                heapq.heappush(
                    waiting, (total + _HASTE * left[to_y][to_x], total, (*way, (to_x, to_y)), step)
                )
    return None
