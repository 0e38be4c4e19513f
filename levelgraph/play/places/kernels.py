"""The searches of a place's movement graph. docs/play.md states the moves.

A *cell* is counted in reading order. A *state* is a cell with the rise and the sideways steps that are left
of a jump. `spans[k]` is how many sideways steps a jump that rises k cells may take.
"""

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, inlined, lean
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import BREAKABLE, CLIMBABLE, EMPTY, ONE_WAY, SOLID

CELL, _RISE, _DRIFT, _STEPS, PARENT = range(5)
"""The columns of a table of states."""
STANDS, FITS, _CLIMBS, _DUG = 16, 32, 64, 128
"""What holds of a player in a cell. The four lower bits are its open ways."""
_HOP_STATES = 2048
"""Room for the states of most hops. A search that needs more is given more."""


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


def open_ways(terrain: Bytes, side: bool, jumps: bool, tall: int) -> Bytes:
    """For each cell, what holds of a player in it, and a bit for each open move: left, right, up and down."""
    ways = np.empty(terrain.size, np.uint8)
    _open(terrain, side, jumps, tall, ways)
    return ways


@lean
def _open(terrain: Bytes, side: bool, jumps: bool, tall: int, ways: Bytes) -> None:
    height, width = terrain.shape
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


@folded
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


@lean
def _search(
    ways: Bytes,
    width: int,
    starts: Ints32,
    spans: Ints32,
    one_hop: bool,
    most_drift: NDArray[np.int16],
    states: Ints32,
    steps: Ints32,
) -> int:
    """Breadth first. A state is passed over if an earlier one in its cell had as much rise and drift left.

    It returns how many states it found, or -1 if `states` is too short for them.
    """
    count = len(starts)
    for at in range(count):
        stands = ways[starts[at]] & STANDS > 0
        states[at, CELL], states[at, _STEPS], states[at, PARENT] = starts[at], 0, -1
        states[at, _RISE], states[at, _DRIFT] = stands * (len(spans) - 1), stands * spans[0]
    at = -1
    while at + 1 < count:
        if count + 4 > len(states):
            return -1
        at += 1
        here, taken = states[at, CELL], states[at, _STEPS]
        if steps[here] < 0:
            steps[here] = taken
        if one_hop and taken and ways[here] & (STANDS | _DUG) == STANDS:
            continue
        for move in range(4):
            cell, rise, drift = _moved(ways, width, spans, here, states[at, _RISE], states[at, _DRIFT], move)
            if drift < 0 or most_drift[cell, rise] > drift:
                continue
            for less in range(rise + 1):
                most_drift[cell, less] = max(most_drift[cell, less], drift + 1)
            states[count, CELL], states[count, _RISE], states[count, _DRIFT] = cell, rise, drift
            states[count, _STEPS], states[count, PARENT] = taken + 1, at
            count += 1
    return count


def flood(
    terrain: Bytes, starts: Ints32, side: bool, spans: Ints32, tall: int, one_hop: bool
) -> tuple[Ints32, Ints32]:
    """The steps from `starts` to each cell, or -1, and the states in the order in which they were found.

    With `one_hop`, the search ends wherever the player stands again.
    """
    ways, width = open_ways(terrain, side, len(spans) > 1, tall), terrain.shape[1]
    room, steps = len(starts) + (_HOP_STATES if one_hop else 4 * terrain.size), np.empty(ways.size, np.int32)
    steps.fill(-1)
    while True:
        most_drift, states = np.zeros((ways.size, len(spans)), np.int16), np.empty((room, 5), np.int32)
        if (count := _search(ways, width, starts, spans, one_hop, most_drift, states, steps)) >= 0:
            return steps.reshape(terrain.shape), states[:count]
        room *= 4


def hops(
    terrain: Bytes, starts: Ints32, bounds: Ints32, side: bool, spans: Ints32, tall: int, wanted: Bools
) -> Ints32:
    """Rows of a group's number and a wanted cell in one hop from it. `bounds` cuts `starts` into groups."""
    ways, steps = open_ways(terrain, side, len(spans) > 1, tall), np.zeros(terrain.size, np.int32)
    room, group, parts = len(starts) + _HOP_STATES, 0, [np.empty((0, 2), np.int32)]
    while group < len(bounds) - 1:
        most_drift = np.zeros((terrain.size, len(spans)), np.int16)
        states, found = np.empty((room, 5), np.int32), np.empty((4 * room, 2), np.int32)
        group, count = _hops(
            ways, terrain.shape[1], starts, bounds, group, spans, wanted, most_drift, states, steps, found
        )
        parts.append(found[:count])
        room *= 2
    return np.concatenate(parts)


@lean
def _hops(
    ways: Bytes,
    width: int,
    starts: Ints32,
    bounds: Ints32,
    group: int,
    spans: Ints32,
    wanted: Bools,
    most_drift: NDArray[np.int16],
    states: Ints32,
    steps: Ints32,
    found: Ints32,
) -> tuple[int, int]:
    """Go on from a group for as long as there is room. It returns the next group, and the rows found."""
    count = 0
    while group < len(bounds) - 1 and count + len(states) <= len(found):
        own = starts[bounds[group] : bounds[group + 1]]
        searched = _search(ways, width, own, spans, True, most_drift, states, steps)
        if searched < 0:
            break
        for at in range(searched):
            cell = states[at, CELL]
            if wanted[cell] and (most_drift[cell, 0] or at < len(own)):
                found[count, 0], found[count, 1] = group, cell
                count += 1
            for rise in range(len(spans)):
                most_drift[cell, rise] = 0
        group += 1
    return group, count


def state_graph(terrain: Bytes, start: int, side: bool, spans: Ints32, tall: int) -> tuple[Ints32, Ints32]:
    """All states that follow from the start, which is the first: their cells, and four successors or -1."""
    ways, width = open_ways(terrain, side, len(spans) > 1, tall), terrain.shape[1]
    numbers = np.zeros((terrain.size, len(spans), spans[0] + 1), np.int32)
    table = np.zeros((2 * terrain.size + 8, 7), np.int32)
    first = (start, len(spans) - 1, spans[0]) if ways[start] & STANDS else (start, 0, 0)
    table[0, :3], numbers[first] = first, 1
    done, count = _follow(ways, width, spans, numbers, table, 0, 1)
    while done < count:
        table = np.concatenate((table, np.empty_like(table)))
        done, count = _follow(ways, width, spans, numbers, table, done, count)
    return table[:count, CELL].copy(), table[:count, 3:].copy()


@lean
def _follow(
    ways: Bytes, width: int, spans: Ints32, numbers: Ints32, table: Ints32, at: int, count: int
) -> tuple[int, int]:
    """Enter the successors of the states from `at` on, for as long as `table` has room."""
    while at < count and count + 4 <= len(table):
        here, up, across = table[at, CELL], table[at, _RISE], table[at, _DRIFT]
        for move in range(4):
            cell, rise, drift = _moved(ways, width, spans, here, up, across, move)
            if drift >= 0 and not numbers[cell, rise, drift]:
                table[count, CELL], table[count, _RISE], table[count, _DRIFT] = cell, rise, drift
                count += 1
                numbers[cell, rise, drift] = count
            table[at, 3 + move] = numbers[cell, rise, drift] - 1 if drift >= 0 else -1
        at += 1
    return at, count
