"""The search of a place's movement graph. docs/maps.md states the moves."""

import numpy as np

from levelgraph.compiling import inlined, kernel
from levelgraph.model.arrays import Bytes, Ints
from levelgraph.model.places import BREAKABLE, CLIMBABLE, EMPTY, ONE_WAY, SOLID

_CELL, _RISE, _DRIFT, _STEPS, _PARENT = range(5)


@inlined
def _bears(terrain: Bytes, y: int, x: int) -> bool:
    """Whether a player in this cell stands, or holds a ladder."""
    if terrain[y, x] == CLIMBABLE:
        return True
    return bool(y + 1 < terrain.shape[0] and ONE_WAY <= terrain[y + 1, x] <= BREAKABLE)


@inlined
def _fits(terrain: Bytes, y: int, x: int, tall: int) -> bool:
    top = max(0, y - tall + 1)
    while y >= top and terrain[y, x] < SOLID:
        y -= 1
    return y < top


@inlined
def _can_dig(terrain: Bytes, y: int, x: int) -> bool:
    """The cell below is dug from a place beside this one, which may have been dug too."""
    found = False
    for side in (x - 1, x + 1):
        if 0 <= side < terrain.shape[1] and (terrain[y, side] < SOLID or terrain[y, side] == BREAKABLE):
            found |= _bears(terrain, y, side)
    return found and terrain[y, x] != CLIMBABLE


@kernel
def flood(
    terrain: Bytes, starts: Ints, side: bool, spans: Ints, tall: int, one_hop: bool
) -> tuple[Ints, Ints]:
    """Search breadth first from `starts`, which are cells counted in reading order.

    `spans[k]` is how many sideways steps a jump that rises k cells may take. With `one_hop`, the search ends
    wherever the player stands again. Returns the steps to each cell, or -1, and the states as they were
    found: rows of cell, rise left, sideways steps left, steps, and the row of the state before.
    """
    height, width = terrain.shape
    jump = len(spans) - 1 if side else 0
    steps = np.full((height, width), -1, np.int32)
    # A state is passed over if an earlier one in its cell had as much rise and as many steps left.
    most_drift = np.full((height * width, jump + 1), -1, np.int8)
    states = np.empty((2 * height * width + len(starts) + 4, 5), np.int32)
    count = 0
    for cell in starts:
        states[count, :] = 0
        states[count, _CELL], states[count, _PARENT] = cell, -1
        count += 1
    at = -1
    while at + 1 < count:
        at += 1
        if count + 4 > len(states):
            states = np.concatenate((states, np.empty_like(states)))
        y, x = divmod(states[at, _CELL], width)
        rise, drift, taken = states[at, _RISE], states[at, _DRIFT], states[at, _STEPS]
        if steps[y, x] < 0:
            steps[y, x] = taken
        stands = not side or _bears(terrain, y, x)
        if stands:
            if one_hop and taken:
                continue
            rise, drift = jump, spans[0]
        for move in range(4):
            to_y, to_x, to_rise, to_drift = y, x, rise, drift
            if move < 2:
                to_x, to_drift = x + 2 * move - 1, drift - 1
            elif move == 2:
                to_y = y - 1
                if rise:
                    to_rise, to_drift = rise - 1, drift - spans[jump - rise] + spans[jump - rise + 1]
                elif side and terrain[y, x] != CLIMBABLE:
                    continue
            else:
                to_y, to_rise, to_drift = y + 1, 0, max(drift, 1) if jump else 0
            if to_drift < 0 or not (0 <= to_y < height and 0 <= to_x < width):
                continue
            if side and move == 3 and terrain[to_y, to_x] == ONE_WAY:
                continue
            digs = side and move == 3 and terrain[to_y, to_x] == BREAKABLE and _can_dig(terrain, y, x)
            if not digs and not _fits(terrain, to_y, to_x, tall):
                continue
            if side and move == 2 and not jump and terrain[to_y, to_x] == EMPTY and _is_rope(terrain, y, x):
                continue
            if not side or _bears(terrain, to_y, to_x):
                to_rise, to_drift = jump, spans[0]
            cell = to_y * width + to_x
            if most_drift[cell, to_rise] >= to_drift:
                continue
            for less in range(to_rise + 1):
                most_drift[cell, less] = max(most_drift[cell, less], to_drift)
            states[count, _CELL], states[count, _RISE], states[count, _DRIFT] = cell, to_rise, to_drift
            states[count, _STEPS], states[count, _PARENT] = taken + 1, at
            count += 1
    return steps, states[:count]


@inlined
def _is_rope(terrain: Bytes, y: int, x: int) -> bool:
    """A climbable cell with nothing under it is hung from, and not climbed onto."""
    return bool(y + 1 < terrain.shape[0] and terrain[y + 1, x] == EMPTY)
