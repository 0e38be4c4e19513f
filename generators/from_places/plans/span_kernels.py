"""How often each line of a piece is drawn along one axis, so that it keeps to a map's edges."""

import numpy as np

from levelgraph.base.compiling import helper, lean
from levelgraph.model.arrays import Floats, Ints

PORT, FLOOR, CORE, SPACE, CLEARANCE, TOUCHES = 0, 1, 3, 5, 7, 9
"""Where in `marks` a piece has the line of its port, and then pairs for its low and its high end: the ends of
its floor, of what must keep its distances, and of its open space, how far that lay from its map's edges, and
whether the piece lay at them."""
_SHOWS = 0.5
"""What it costs that a cell is doubled or lost where its neighbour is another."""
_DULL = 0.12
"""What each line costs that a floor gains or loses."""
_MOST_SHOWN = 3
"""A line that is drawn more often than this shows no worse."""
_INNER, _OUTER, _OPEN = 1, 2, 4


@helper
def _resize(counts: Ints, costs: Floats, marks: Ints, end: int, zones: int, change: int) -> float:
    """Double or drop the plainest lines of some zones, on one side of the port or with `end` -1 on both."""
    total = 0.0
    for _ in range(1 if change > 0 else -change):
        best, least = -1, np.inf
        for line in range(len(counts)):
            is_inner = marks[FLOOR] < line < marks[FLOOR + 1]
            is_outer = not marks[CORE] <= line <= marks[CORE + 1]
            if not counts[line] or line == marks[PORT] or end == (line < marks[PORT]):
                continue
            if zones & _OPEN and not marks[SPACE] <= line <= marks[SPACE + 1]:
                continue
            if (is_inner and zones & _INNER) or (is_outer and zones & _OUTER):
                cost = _SHOWS * costs[line] * min(max(change, 1), _MOST_SHOWN)
                cost += _DULL * is_inner * max(change, 1) * max(1, change / 8)
                if cost < least:
                    best, least = line, cost
        if best < 0:
            # A wall that is too thick may be cut off by the map's edge.
            return total + _SHOWS if change < 0 and not zones & _OPEN and end >= 0 else np.inf
        counts[best] += max(change, -1)
        total += least
    return total


@lean
def count_lines(
    costs: Floats,
    marks: Ints,
    port: int,
    size: int,
    low: int,
    high: int,
    stretch: int,
    mode: int,
    counts: Ints,
) -> float:
    """Enter the counts, and return their cost. `low` and `high` are the map's margins.

    `mode` has 1 if the floor may stretch, and 2 if the map's edges are known.
    """
    for line in range(len(counts)):
        counts[line] = 1
    cost = _resize(counts, costs, marks, -1, mode & _INNER, stretch)
    for end in range(2):
        step, room = 2 * end - 1, size - 1 - port if end else port
        margin = high if end else low
        margin = min(margin, marks[CLEARANCE + end]) if mode & 2 else margin
        # From the port outwards: all the lines of the piece, and those that are open.
        whole, reach = 0, min(0, (marks[SPACE + end] - marks[PORT]) * step)
        for line in range(len(counts)):
            if (line - marks[PORT]) * step > 0:
                whole += counts[line]
                reach += counts[line] * ((marks[SPACE + end] - line) * step >= 0)
        lost = min(0, room - margin - reach) if margin else 0
        cost += _resize(counts, costs, marks, end, mode & _INNER | _OUTER | _OPEN, lost)
        if mode & 2 and marks[TOUCHES + end]:
            cost += _resize(counts, costs, marks, end, mode & _INNER | _OUTER, room - whole - lost)
    before = after = 0
    for line in range(marks[FLOOR], marks[PORT]):
        before += counts[line]
    for line in range(marks[PORT] + 1, marks[FLOOR + 1] + 1):
        after += counts[line]
    return cost if before <= port < size - after else np.inf
