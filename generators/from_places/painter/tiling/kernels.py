"""Choosing the states of a window, by sequential tree-reweighted message passing (Kolmogorov, 2006).

`pairs[way, s, t]` is what it costs that state t lies right of, below, left of or above state s. A cell's own
costs are the row `rows[y, x]` of `own`.
"""

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import helper, lean
from levelgraph.model.arrays import Bytes, Ints32

Shorts = NDArray[np.int16]
BEAM = 24
"""A message is passed on from only so many of a cell's best states."""
_WAYS = ((0, 1), (1, 0), (0, -1), (-1, 0))
_UNIT = 4
"""Messages count in these fractions of a cost."""


@lean
def first_states(
    own: Shorts, rows: Ints32, patterns: NDArray[np.int64], known: NDArray[np.int64], best: Ints32
) -> None:
    """For each row and pattern, the state that is cheapest and has the likest pattern."""
    for at in range(len(rows)):
        least = np.int64(1 << 30)
        for state in range(len(known)):
            cost = np.int64(own[rows[at], state])
            if cost < least:
                unlike = patterns[at] ^ known[state]
                for cell in range(9):
                    cost += (3 + 9 * (cell & 1)) * (unlike >> 4 * cell & 15 != 0)
                if cost < least:
                    least, best[at] = cost, state


@helper
def _energy(
    pairs: Bytes, own: Shorts, rows: Ints32, states: Ints32, top: int, left: int, bottom: int, right: int
) -> int:
    total = 0
    for y in range(max(0, top - 1), bottom):
        for x in range(max(0, left - 1), right):
            total += own[rows[y, x], states[y, x]]
            if x + 1 < states.shape[1]:
                total += pairs[0, states[y, x], states[y, x + 1]]
            if y + 1 < len(states):
                total += pairs[1, states[y, x], states[y + 1, x]]
    return total


@helper
def _send(pairs: Bytes, belief: Shorts, back: Shorts, message: Shorts, beam: Ints32) -> None:
    count, worst = 0, 1 << 20
    for state in range(len(belief)):
        cost = (belief[state] >> 1) - back[state]
        if cost < worst:
            at = min(count, BEAM - 1)
            while at and beam[0, at - 1] > cost:
                beam[0, at], beam[1, at] = beam[0, at - 1], beam[1, at - 1]
                at -= 1
            beam[0, at], beam[1, at], count = cost, state, min(count + 1, BEAM)
            worst = beam[0, BEAM - 1] if count == BEAM else worst
    for state in range(len(message)):
        message[state] = 1000
    for at in range(count):
        row, cost = pairs[beam[1, at]], np.int16(min(beam[0, at] - beam[0, 0], 1000))
        for state in range(len(message)):
            message[state] = min(message[state], np.int16(cost + np.int16(_UNIT * row[state])))


@lean
def improve(
    pairs: Bytes,
    own: Shorts,
    rows: Ints32,
    states: Ints32,
    top: int,
    left: int,
    rounds: int,
    work: Shorts,
    spare: Ints32,
) -> bool:
    """Enter the best states found for a window, if they beat those that it has.

    `work` is [y, x, 6, state] for the window and starts as chance, which breaks ties. `spare` has two rows
    for the beam, and then the window's rows.
    """
    height, width, _, count = work.shape
    best, is_better = _energy(pairs, own, rows, states, top, left, top + height, left + width), False
    for y in range(height):
        for x in range(width):
            spare[2 + y, x], fixed, mine = (
                states[top + y, left + x],
                work[y, x, 4],
                own[rows[top + y, left + x]],
            )
            for state in range(count):
                fixed[state] += _UNIT * mine[state]
            for way in range(4):
                to_y, to_x = y + _WAYS[way][0], x + _WAYS[way][1]
                is_outside = not (0 <= to_y < height and 0 <= to_x < width)
                if is_outside and 0 <= top + to_y < len(states) and 0 <= left + to_x < states.shape[1]:
                    row = pairs[way ^ 2, states[top + to_y, left + to_x]]
                    for state in range(count):
                        fixed[state] += _UNIT * row[state]
    belief = work[0, 0, 5]
    for turn in range(2 * rounds):
        first = 2 * (1 - turn % 2)
        for at in range(height * width):
            place = at if first == 0 else height * width - 1 - at
            y, x = place // width, place % width
            cell = work[y, x]
            if first == 0:
                for state in range(count):
                    belief[state] = cell[4, state] + cell[0, state] + cell[1, state]
                for way in range(2):
                    if (y if way else x) > 0:
                        row = pairs[way, states[top + y - way, left + x - 1 + way]]
                        for state in range(count):
                            belief[state] += _UNIT * row[state]
                chosen = 0
                for state in range(count):
                    chosen = state if belief[state] < belief[chosen] else chosen
                states[top + y, left + x] = chosen
            for state in range(count):
                belief[state] = (
                    cell[4, state] + cell[0, state] + cell[1, state] + cell[2, state] + cell[3, state]
                )
            for way in range(first, first + 2):
                to_y, to_x = y + _WAYS[way][0], x + _WAYS[way][1]
                if 0 <= to_y < height and 0 <= to_x < width:
                    _send(pairs[way], belief, cell[way], work[to_y, to_x, way ^ 2], spare)
        now = best if first else _energy(pairs, own, rows, states, top, left, top + height, left + width)
        if now < best:
            best, is_better = now, True
            for y in range(height):
                for x in range(width):
                    spare[2 + y, x] = states[top + y, left + x]
    for y in range(height):
        for x in range(width):
            states[top + y, left + x] = spare[2 + y, x]
    return is_better
