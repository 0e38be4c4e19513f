"""The moves of `kernels.moves` for narrow levels, made a whole row at a time.

A set of tiles is one integer for each row, with bit x for column x.
"""

import numpy as np

from levelgraph.base.compiling import inlined
from levelgraph.model.arrays import Ints
from levelgraph.play.strips.kernels import BLOCKS, CLIMBABLE, SUPPORTS, Flags, Physics

WIDEST = 62

FREE, DESCENDABLE, LADDER, STANDING, REACHED, TRIED = range(6)
"""The sets of a *board*, which is indexed [set, y]."""


@inlined
def new_board(height: int) -> Ints:
    return np.empty((TRIED + 1, height), np.int64)


@inlined
def lay_out(flags: Flags, board: Ints) -> None:
    """Fill a board from a level, with nothing reached yet."""
    height, width = flags.shape
    held = 0
    for y in range(height - 1, -1, -1):
        blocks = supports = ladders = 0
        for x in range(width):
            blocks |= int(flags[y, x] & BLOCKS != 0) << x
            supports |= int(flags[y, x] & SUPPORTS != 0) << x
            ladders |= int(flags[y, x] & CLIMBABLE != 0) << x
        free = ~blocks & ((1 << width) - 1)
        board[FREE, y], board[DESCENDABLE, y], board[LADDER, y] = free, free & ~supports, ladders
        board[STANDING, y] = free & (held | ladders) if y < height - 1 else 0
        board[REACHED, y] = board[TRIED, y] = 0
        held = supports | ladders


@inlined
def _shifted(row: int, dx: int, width: int, wraps: bool) -> int:
    """A row moved sideways. Bits past the right edge are left for the caller to mask."""
    if dx == 0:
        return row
    if wraps:
        while dx < 0:
            dx += width
        while dx > width:
            dx -= width
        return row << dx | row >> (width - dx)
    if abs(dx) >= width:
        return 0
    return row << dx if dx > 0 else row >> -dx


@inlined
def advance(board: Ints, y: int, width: int, physics: Physics) -> None:
    """Reach all that is one move from the untried tiles of row `y`, which is not the bottom row."""
    height, wraps, steps, falls = board.shape[1], physics.wraps, physics.steps, physics.falls
    here, before = board[REACHED, y] & ~board[TRIED, y], 0
    while here != before:
        before, standing = here, here & board[STANDING, y]
        beside = _shifted(standing, 1, width, wraps) | _shifted(standing, -1, width, wraps)
        here |= beside & board[FREE, y] & ~board[TRIED, y]
    board[REACHED, y] |= here
    board[TRIED, y] |= here
    falling = here & ~standing
    for fall in range(len(falls) if falling else 0):
        row = y + falls[fall, 1]
        if row < height:
            board[REACHED, row] |= _shifted(falling, falls[fall, 0], width, wraps) & board[DESCENDABLE, row]
    if standing:
        climbing, above = standing & board[LADDER, y], max(y - 1, 0)
        board[REACHED, above] |= (standing | beside) & board[LADDER, above] | climbing & board[FREE, above]
        board[REACHED, y + 1] |= (standing | beside) & board[LADDER, y + 1] | climbing & board[
            DESCENDABLE, y + 1
        ]
        for arc in range(len(physics.arc_starts) - 1):
            flying, last_dx, last_dy = standing, 0, 0
            for step in range(physics.arc_starts[arc], physics.arc_starts[arc + 1]):
                dx, dy = steps[step, 0], steps[step, 1]
                row = max(y + dy, 0)
                if row >= height or not flying:
                    break
                flying = _shifted(flying, dx - last_dx, width, wraps)
                flying &= board[DESCENDABLE if dy > last_dy else FREE, row]
                board[REACHED, row] |= flying
                last_dx, last_dy = dx, dy
