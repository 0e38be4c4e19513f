"""Compiled searches of a platformer's movement graph.

A level is a 2-D array of the flags below, and a *cell* is `y * width + x`. The graph is never
built: `moves` lists a cell's edges when a search comes to it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, helper, inlined, lean
from levelgraph.model.arrays import Bools, Ints

BLOCKS = 1
SUPPORTS = 2
CLIMBABLE = 4
STRICT = 16
"""A move from this tile must have a free way to its end. The papers' agents look at the end alone."""
CEILING = 32
"""No strict move rises into this tile."""

Flags = NDArray[np.uint8]


class Physics(NamedTuple):
    """A game's moves as arrays, with both directions spelt out."""

    steps: Ints
    """Rows of (dx, dy): the offsets of every jump arc, one arc after another."""
    arc_starts: Ints
    """Arc i is `steps[arc_starts[i]:arc_starts[i + 1]]`."""
    falls: Ints
    wraps: bool
    common_steps: Ints
    """How many first steps each arc shares with the arc before, which need not be tried again."""
    span: int
    """No move leads more tiles along either axis, and no arc has more steps."""


def jump_reach(physics: Physics, vertical: bool) -> int:
    """The most slices that one jump spans. A level's start lies within that of its edge."""
    return int(abs(physics.steps[:, int(vertical)]).max(initial=0))


@inlined
def is_standing(flags: Flags, x: int, y: int) -> bool:
    if y + 1 >= flags.shape[0]:
        return False
    return bool(flags[y + 1, x] & (SUPPORTS | CLIMBABLE) or flags[y, x] & CLIMBABLE)


@folded
def _enter(flags: Flags, x: int, y: int, descending: bool, wraps: bool) -> int:
    """The cell at (x, y), or -1 if the player cannot move into it."""
    height, width = flags.shape
    if x < 0 or x >= width:
        if not wraps:
            return -1
        x %= width
    y = max(y, 0)
    if y >= height or flags[y, x] & BLOCKS or (descending and flags[y, x] & SUPPORTS):
        return -1
    return int(y * width + x)


@helper
def has_way(flags: Flags, x: int, y: int, dx: int, dy: int, wraps: bool) -> bool:
    """Whether free tiles lead there: up or down, then sideways, and then further up or down."""
    down, right = 1 if dy > 0 else -1, 1 if dx > 0 else -1
    for turn in range(abs(dy) + 1):
        to_x, to_y, is_free = x, y, True
        for step in range(abs(dy) + abs(dx)):
            is_sideways = turn <= step < turn + abs(dx)
            to_x, to_y = (to_x + right, to_y) if is_sideways else (to_x, to_y + down)
            cell = _enter(flags, to_x, to_y, dy > 0 and not is_sideways, wraps)
            rises = dy < 0 and not is_sideways and to_y >= 0
            if cell < 0 or (rises and flags[to_y, to_x % flags.shape[1]] & CEILING):
                is_free = False
                break
        if is_free:
            return True
    return False


def move_buffer(physics: Physics) -> Ints:
    """Room for `moves`."""
    return np.empty((len(physics.steps) + len(physics.falls) + 8, 2), np.int64)


@helper
def moves(flags: Flags, cell: int, physics: Physics, found: Ints) -> int:
    """Fill `found` with the moves from a cell, and return how many there are.

    A move is (cell, tiles): `tiles` counts the steps along a jump arc so far, and is 0 for any
    other move. The steps of one arc are consecutive.
    """
    height, width = flags.shape
    y, x = divmod(cell, width)
    count = 0
    if y == height - 1:
        return 0
    strict = flags[y, x] & STRICT
    if not is_standing(flags, x, y):
        for fall in range(len(physics.falls)):
            dx, dy = physics.falls[fall, 0], physics.falls[fall, 1]
            target = _enter(flags, x + dx, y + dy, True, physics.wraps)
            if target >= 0 and (not strict or has_way(flags, x, y, dx, dy, physics.wraps)):
                found[count, 0], found[count, 1] = target, 0
                count += 1
        return count
    on_ladder = flags[y, x] & CLIMBABLE
    for dy in range(-1, 2):
        for dx in range(-1, 2):
            target = _enter(flags, x + dx, y + dy, dy > 0, physics.wraps)
            if target < 0 or target == cell or (strict and not has_way(flags, x, y, dx, dy, physics.wraps)):
                continue
            # Walk; or climb onto a ladder or a stair; or climb off its end.
            if dy == 0 or flags[target // width, target % width] & CLIMBABLE or (on_ladder and dx == 0):
                found[count, 0], found[count, 1] = target, 0
                count += 1
    for arc in range(len(physics.arc_starts) - 1):
        last_dx = last_dy = 0
        for step in range(physics.arc_starts[arc], physics.arc_starts[arc + 1]):
            dx, dy = physics.steps[step, 0], physics.steps[step, 1]
            target = _enter(flags, x + dx, y + dy, dy > last_dy, physics.wraps)
            if target < 0:
                break
            if strict and not has_way(
                flags, x + last_dx, y + last_dy, dx - last_dx, dy - last_dy, physics.wraps
            ):
                break
            found[count, 0], found[count, 1] = target, step - physics.arc_starts[arc] + 1
            count += 1
            last_dx, last_dy = dx, dy
    return count


def edges(flags: Flags, cell: int, physics: Physics) -> Ints:
    """The moves from one cell."""
    found = move_buffer(physics)
    return found[: _edges(flags, cell, physics, found)]


@lean
def _edges(flags: Flags, cell: int, physics: Physics, found: Ints) -> int:
    return moves(flags, cell, physics, found)


def flood(flags: Flags, starts: Ints, physics: Physics, single_hop: bool) -> Bools:
    """Mark every tile that a player can reach from the cells `starts`.

    With `single_hop` the player stops on first landing anywhere else.
    """
    seen, stack = np.zeros(flags.size, np.bool_), np.empty(flags.size + len(starts), np.int64)
    _flood(flags, starts, physics, single_hop, seen, stack, move_buffer(physics))
    return seen.reshape(flags.shape)


@lean
def _flood(
    flags: Flags, starts: Ints, physics: Physics, single_hop: bool, seen: Bools, stack: Ints, found: Ints
) -> None:
    width, size = flags.shape[1], len(starts)
    for index in range(size):
        stack[index] = starts[index]
        seen[starts[index]] = True
    while size:
        size -= 1
        for move in range(moves(flags, stack[size], physics, found)):
            target = found[move, 0]
            if not seen[target]:
                seen[target] = True
                if not (single_hop and is_standing(flags, target % width, target // width)):
                    stack[size] = target
                    size += 1
