"""The searches of a place's movement graph. docs/play.md states the moves.

A *cell* is counted in reading order. A *state* is a cell with the rise and the sideways steps that are left
of a jump. `spans[k]` is how many sideways steps a jump that rises k cells may take.
"""

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import inlined, kernel
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import BREAKABLE, CLIMBABLE, EMPTY, ONE_WAY, SOLID

CELL, _RISE, _DRIFT, _STEPS, PARENT = range(5)
"""The columns of a table of states."""
STANDS, FITS, _CLIMBS, _DUG = 16, 32, 64, 128
"""What holds of a player in a cell. The four lower bits are its open ways."""


@inlined
def _fits(terrain: Bytes, y: int, x: int, tall: int) -> bool:
    top = max(0, y - tall + 1)
    while y >= top and terrain[y, x] < SOLID:
        y -= 1
    return y < top


@inlined
def _is_rope(terrain: Bytes, y: int, x: int) -> bool:
    """Whether a cell is one of a row of climbable cells, and has nothing under it."""
    height, width = terrain.shape
    if terrain[y, x] != CLIMBABLE or y + 1 == height or terrain[y + 1, x] != EMPTY:
        return False
    return bool((x and terrain[y, x - 1] == CLIMBABLE) or (x + 1 < width and terrain[y, x + 1] == CLIMBABLE))


@kernel
def open_ways(terrain: Bytes, side: bool, jumps: bool, tall: int) -> Bytes:
    """For each cell, what holds of a player in it, and a bit for each open move: left, right, up and down."""
    height, width = terrain.shape
    ways = np.zeros(height * width, np.uint8)
    for y in range(height):
        for x in range(width):
            bits = _DUG if terrain[y, x] == BREAKABLE else 0
            for body in range(max(0, y - tall + 1), y + 1):
                if not side or terrain[body, x] == CLIMBABLE:
                    bits |= STANDS | _CLIMBS
            if y + 1 < height and ONE_WAY <= terrain[y + 1, x] <= BREAKABLE:
                bits |= STANDS if jumps or not _is_rope(terrain, y + 1, x) else 0
            ways[y * width + x] = bits | (FITS if _fits(terrain, y, x, tall) else 0)
    for y in range(height):
        for x in range(width):
            cell, bits, has_room_to_dig = y * width + x, 0, False
            for move in range(2):
                if 0 <= x + 2 * move - 1 < width:
                    beside = ways[cell + 2 * move - 1]
                    bits |= (beside & FITS > 0) << move
                    has_room_to_dig |= beside & (FITS | _DUG) > 0 and beside & STANDS > 0
            if y and ways[cell - width] & FITS and (not side or jumps or ways[cell - width] & STANDS):
                bits |= 4
            if y + 1 < height:
                below = terrain[y + 1, x]
                digs = side and below == BREAKABLE and has_room_to_dig and terrain[y, x] != CLIMBABLE
                if digs or (below < SOLID and not (side and below == ONE_WAY)):
                    bits |= 8
            ways[cell] |= bits
    return ways


@inlined
def _moved(
    ways: Bytes, width: int, spans: Ints32, cell: int, rise: int, drift: int, move: int
) -> tuple[int, int, int]:
    """The state after a move. Its sideways steps are negative if the move cannot be made."""
    jump = len(spans) - 1
    if not ways[cell] >> move & 1:
        drift = -1
    elif move < 2:
        cell, drift = cell + 2 * move - 1, drift - 1
    elif move == 3:
        cell, rise, drift = cell + width, 0, max(drift, 1) if jump else 0
    elif rise:
        cell, rise, drift = cell - width, rise - 1, drift - spans[jump - rise] + spans[jump - rise + 1]
    else:
        cell, drift = cell - width, drift if ways[cell] & _CLIMBS else -1
    if drift >= 0 and ways[cell] & STANDS:
        rise, drift = jump, spans[0]
    return cell, rise, drift


@kernel
def _search(
    ways: Bytes, width: int, starts: Ints32, spans: Ints32, one_hop: bool, most_drift: NDArray[np.int16]
) -> Ints32:
    """Breadth first. A state is passed over if an earlier one in its cell had as much rise and drift left."""
    states = np.zeros((len(starts) + (256 if one_hop else 2 * len(ways)) + 4, 5), np.int32)
    count = len(starts)
    for at in range(count):
        states[at, CELL], states[at, PARENT] = starts[at], -1
        if ways[starts[at]] & STANDS:
            states[at, _RISE], states[at, _DRIFT] = len(spans) - 1, spans[0]
    at = -1
    while at + 1 < count:
        if count + 4 > len(states):
            states = np.concatenate((states, np.empty_like(states)))
        while at + 1 < count and count + 4 <= len(states):
            at += 1
            here, taken = states[at, CELL], states[at, _STEPS]
            if one_hop and taken and ways[here] & (STANDS | _DUG) == STANDS:
                continue
            for move in range(4):
                cell, rise, drift = _moved(
                    ways, width, spans, int(here), int(states[at, _RISE]), int(states[at, _DRIFT]), move
                )
                if drift < 0 or most_drift[cell, rise] > drift:
                    continue
                for less in range(rise + 1):
                    most_drift[cell, less] = max(most_drift[cell, less], drift + 1)
                states[count, CELL], states[count, _RISE], states[count, _DRIFT] = cell, rise, drift
                states[count, _STEPS], states[count, PARENT] = taken + 1, at
                count += 1
    return states[:count]


@kernel
def flood(
    terrain: Bytes, starts: Ints32, side: bool, spans: Ints32, tall: int, one_hop: bool
) -> tuple[Ints32, Ints32]:
    """The steps from `starts` to each cell, or -1, and the states in the order in which they were found.

    With `one_hop`, the search ends wherever the player stands again.
    """
    ways = open_ways(terrain, side, len(spans) > 1, tall)
    most_drift = np.zeros((terrain.size, len(spans)), np.int16)
    states = _search(ways, terrain.shape[1], starts, spans, one_hop, most_drift)
    steps = np.full(terrain.size, -1, np.int32)
    for at in range(len(states) - 1, -1, -1):
        steps[states[at, CELL]] = states[at, _STEPS]
    return steps.reshape(terrain.shape), states


@kernel
def hops(
    terrain: Bytes, starts: Ints32, bounds: Ints32, side: bool, spans: Ints32, tall: int, wanted: Bools
) -> Ints32:
    """Rows of a group's number and a wanted cell in one hop from it. `bounds` cuts `starts` into groups."""
    ways = open_ways(terrain, side, len(spans) > 1, tall)
    most_drift = np.zeros((terrain.size, len(spans)), np.int16)
    found, count = np.empty((256, 2), np.int32), 0
    for group in range(len(bounds) - 1):
        own = starts[bounds[group] : bounds[group + 1]]
        states = _search(ways, terrain.shape[1], own, spans, True, most_drift)
        while count + len(states) > len(found):
            found = np.concatenate((found, np.empty_like(found)))
        for at in range(len(states)):
            cell = states[at, CELL]
            if wanted[cell] and (most_drift[cell, 0] or at < len(own)):
                found[count, 0], found[count, 1] = group, cell
                count += 1
            for rise in range(len(spans)):
                most_drift[cell, rise] = 0
    return found[:count]


@kernel
def state_graph(terrain: Bytes, start: int, side: bool, spans: Ints32, tall: int) -> tuple[Ints32, Ints32]:
    """All states that follow from the start, which is the first: their cells, and four successors or -1."""
    ways, width = open_ways(terrain, side, len(spans) > 1, tall), terrain.shape[1]
    numbers = np.zeros((terrain.size, len(spans), spans[0] + 1), np.int32)
    table = np.zeros((2 * terrain.size + 8, 7), np.int32)
    table[0, CELL] = start
    if ways[start] & STANDS:
        table[0, _RISE], table[0, _DRIFT] = len(spans) - 1, spans[0]
    numbers[start, table[0, _RISE], table[0, _DRIFT]] = 1
    at, count = 0, 1
    while at < count:
        if count + 4 > len(table):
            table = np.concatenate((table, np.empty_like(table)))
        while at < count and count + 4 <= len(table):
            here, up, across = int(table[at, CELL]), int(table[at, _RISE]), int(table[at, _DRIFT])
            for move in range(4):
                cell, rise, drift = _moved(ways, width, spans, here, up, across, move)
                if drift >= 0 and not numbers[cell, rise, drift]:
                    table[count, CELL], table[count, _RISE], table[count, _DRIFT] = cell, rise, drift
                    count += 1
                    numbers[cell, rise, drift] = count
                table[at, 3 + move] = numbers[cell, rise, drift] - 1 if drift >= 0 else -1
            at += 1
    return table[:count, CELL].copy(), table[:count, 3:].copy()
