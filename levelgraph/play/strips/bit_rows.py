"""The moves of `kernels.moves` for narrow levels, made a whole row at a time.

A set of tiles is one integer for each row, with bit x for column x. A move is then a shift and a mask.
Indices are unsigned, which spares the check for counting from the end.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from levelgraph.base.compiling import helper
from levelgraph.model.arrays import Ints
from levelgraph.model.game import Movement, Offset
from levelgraph.play.strips.kernels import BLOCKS, CLIMBABLE, SUPPORTS, Flags
from levelgraph.play.strips.terrain import physics_for

WIDEST = 62

FREE, DESCENDABLE, LADDER, STANDING, REACHED, TRIED = range(6)
SETS = 8
"""A *board* is flat: set s of row y is at `y * SETS + s`. Its last row lies below the level, and is empty."""

_FALLING, _WALKING, _CLIMBING = range(3)
"""What the first moves start from. Each later step of an arc starts from the tiles of the step before."""
_FIRST = 3
FIELD = 21
"""The bits that each flag has in a `packed` table."""

Numbers = NDArray[np.integer]


class RowMoves(NamedTuple):
    """A game's moves on boards of one shape."""

    table: NDArray[np.uint32]
    """Indexed [y, move]: whose tiles it moves, the shifts each way, and the set that they must enter."""
    falls: int
    """How many moves, from the first, are falls."""
    rise: int
    """The most rows that a move goes up."""
    wraps: bool
    width: int


def new_board(height: int, moves: RowMoves) -> Ints:
    """With room after the rows for the tiles that each move has moved."""
    return np.zeros((height + 1) * SETS + _FIRST + moves.table.shape[1], np.int64)


def packed(flags: Flags) -> Ints:
    """Each flag in a field of its own, so that one shift moves all three to a tile's column."""
    fields = [flags & flag > 0 for flag in (BLOCKS, SUPPORTS, CLIMBABLE)]
    table: Ints = (1 << FIELD * np.arange(3)) @ np.array(fields)
    return table


PACKED_FLAGS = packed(np.arange(256, dtype=np.uint8))
"""The table for levels that hold flags in place of tile numbers."""


@lru_cache(maxsize=64)
def row_moves(movement: Movement, wraps: bool, ladders: bool, height: int, width: int) -> RowMoves:
    physics = physics_for(movement, wraps)
    moves = [(_FALLING, dx, dy, DESCENDABLE) for dx, dy in physics.falls.tolist()]
    if ladders:
        moves += [(_WALKING, dx, dy, LADDER) for dx in (-1, 0, 1) for dy in (-1, 1)]
        moves += [(_CLIMBING, 0, -1, FREE), (_CLIMBING, 0, 1, DESCENDABLE)]
    # Arcs share the steps that they begin with. All first steps come first, so that few moves wait.
    arcs = [list(map(tuple, arc.tolist())) for arc in np.split(physics.steps, physics.arc_starts[1:-1])]
    numbers: dict[tuple[Offset, ...], int] = {(): _WALKING}
    for flown in sorted({tuple(arc[: end + 1]) for arc in arcs for end in range(len(arc))}, key=len):
        (last_dx, last_dy), (dx, dy) = ((0, 0), *flown)[-2:]
        numbers[flown] = _FIRST + len(moves)
        moves.append((numbers[flown[:-1]], dx - last_dx, dy, DESCENDABLE if dy > last_dy else FREE))
    sources, dxs, dys, into = np.array(moves, np.int64).reshape(-1, 4).T
    # A shift by the width leaves no bit in the row.
    forth = dxs % width if wraps else np.where(dxs < 0, width, np.minimum(dxs, width))
    back = width - forth if wraps else np.where(dxs < 0, np.minimum(-dxs, width), width)
    sets = np.clip(np.arange(height)[:, None] + dys, 0, height) * SETS + into
    table = np.stack(np.broadcast_arrays(sources + (height + 1) * SETS, forth, back, sets), axis=2)
    return RowMoves(table.astype(np.uint32), len(physics.falls), int(-dys.min(initial=0)), wraps, width)


@helper
def lay_out(rows: Numbers, table: Ints, width: int, board: Ints) -> None:
    """Fill a board, with nothing reached yet, from a level [y, x] of numbers in a `packed` table.

    A number stands for a tile, or for a whole row if it is the only one there.
    """
    height, count = rows.shape
    held, field = 0, (1 << FIELD) - 1
    for y in range(height - 1, -1, -1):
        blocks = supports = ladders = 0
        for first in range(0, count, FIELD):
            flags = 0
            for x in range(min(first + FIELD, count) - 1, first - 1, -1):
                flags = 2 * flags + table[uint64(rows[uint64(y), uint64(x)])]
            blocks |= (flags & field) << first
            supports |= (flags >> FIELD & field) << first
            ladders |= flags >> 2 * FIELD << first
        free, row = ~blocks & ((1 << width) - 1), board[y * SETS :]
        row[FREE], row[DESCENDABLE], row[LADDER] = free, free & ~supports, free & ladders
        row[STANDING] = free & (held | ladders) if y < height - 1 else 0
        row[REACHED] = row[TRIED] = 0
        held = supports | ladders


@helper
def flood(board: Ints, moves: RowMoves, goals: Ints) -> bool:
    """Reach all that can be reached, or stop at the first of the tiles `goals` and say so.

    The highest row goes first, since the ways up are the hard ones to find.
    """
    table, falls, rise, wraps, width = moves
    height, count, _ = table.shape
    around, moved = width - 1 if wraps else width, (height + 1) * SETS
    y = 0
    while y < height:
        row = y * SETS
        tried = board[uint64(row + TRIED)]
        here = board[uint64(row + REACHED)] & ~tried
        if not here:
            y += 1
            continue
        untried, floor, standing = board[uint64(row + FREE)] & ~tried, board[uint64(row + STANDING)], 0
        while standing != here & floor:
            standing = here & floor
            here |= (standing << 1 | standing >> 1 | standing << around | standing >> around) & untried
        board[uint64(row + REACHED)] = board[uint64(row + TRIED)] = tried | here
        if here & goals[uint64(y)]:
            return True
        if y == height - 1:
            break
        board[uint64(moved + _FALLING)], board[uint64(moved + _WALKING)] = here & ~standing, standing
        board[uint64(moved + _CLIMBING)] = standing & board[uint64(row + LADDER)]
        for move in range(count if standing else falls):
            at = 4 * (y * count + move)
            tiles, entered = board[table.flat[uint64(at)]], table.flat[uint64(at + 3)]
            tiles = (tiles << table.flat[uint64(at + 1)] | tiles >> table.flat[uint64(at + 2)]) & board[
                entered
            ]
            board[uint64(moved + _FIRST + move)] = tiles
            board[uint64(entered & -SETS | REACHED)] |= tiles
        y = max(y - rise, 0) if standing else y + 1
    return False
