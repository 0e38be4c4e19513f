"""Crossing a segment from one edge to the opposite one, with no padding and in any direction.

A *line* is a row or column across the direction of travel, numbered from the edge where play starts.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.compiling import inlined, kernel
from levelgraph.errors import InputError
from levelgraph.game import Agent, Game
from levelgraph.movement.kernels import (
    BLOCKS,
    CLIMBABLE,
    Flags,
    Ints,
    Mask,
    Physics,
    is_standing,
    move_buffer,
    moves,
)
from levelgraph.movement.terrain import flag_table, physics_for


class Crossing(NamedTuple):
    """One agent's way across segments of one shape."""

    physics: Physics
    lines: Ints
    """The cells of each line."""
    line_of: Ints
    """The line of each cell."""
    leap: int
    """How many lines one jump spans."""
    ascends: bool
    descends: bool


def agents_of(game: Game) -> tuple[Agent, ...]:
    if not game.agents:
        fix = "Use a platformer, whose definition has a [movement] table."
        raise InputError(f"the game {game.name} has no player who runs and jumps", fix=fix)
    return game.agents


def agent_flags(game: Game, agent: Agent) -> Flags:
    """`flag_table` as an agent sees it."""
    return flag_table(game) if agent.climbs else flag_table(game) & ~np.uint8(CLIMBABLE)


@lru_cache(maxsize=64)
def crossing_of(agent: Agent, direction: str, height: int, width: int) -> Crossing:
    cells = np.arange(height * width).reshape(height, width)
    lines = {"right": cells.T, "left": cells.T[::-1], "up": cells[::-1], "down": cells}[direction].copy()
    line_of = np.empty(cells.size, np.int64)
    line_of[lines] = np.arange(len(lines))[:, None]
    vertical, movement = direction in ("up", "down"), agent.movement
    # Wrapping would put the far side one step behind the start.
    physics = physics_for(movement, agent.wraps and vertical)
    # A place to stand lies a row above its floor.
    leap = movement.jump_height + 1 if vertical else movement.jump_distance
    return Crossing(physics, lines, line_of, leap, direction == "up", direction == "down")


@inlined
def _entrances(flags: Flags, crossing: Crossing, cells: Ints) -> int:
    """Fill `cells` with the places to stand in the first line that has any, and return how many."""
    width, count = flags.shape[1], 0
    for line in range(min(crossing.leap + 1, len(crossing.lines))):
        is_open = False
        for lane in range(crossing.lines.shape[1]):
            cell = crossing.lines[line, lane]
            y, x = divmod(cell, width)
            if not flags[y, x] & BLOCKS:
                is_open = True
                if is_standing(flags, x, y):
                    cells[count] = cell
                    count += 1
        # A closed line is a wall or a ceiling that keeps the player out, but a floor is a fair start.
        if count or not (is_open or crossing.ascends):
            break
    return count


@kernel
def entrances(flags: Flags, crossing: Crossing) -> Ints:
    """The cells where play may start."""
    cells = np.empty(crossing.lines.shape[1], np.int64)
    return cells[: _entrances(flags, crossing, cells)]


@inlined
def _progress(flags: Flags, crossing: Crossing, stack: Ints, seen: Mask, found: Ints) -> float:
    size = _entrances(flags, crossing, stack)
    if not size:
        return 0.0
    seen[:] = False
    for index in range(size):
        seen[stack[index]] = True
    width, last, line_of, physics = (
        flags.shape[1],
        len(crossing.lines) - 1,
        crossing.line_of,
        crossing.physics,
    )
    first = furthest = line_of[stack[0]]
    touched = first == last
    while size:
        size -= 1
        cell = stack[size]
        # Anyone can fall into a pit, so on the way down only places to stand count.
        if not crossing.descends or is_standing(flags, cell % width, cell // width):
            furthest = max(furthest, line_of[cell])
        bottom = size
        for move in range(moves(flags, cell, physics, found)):
            target = found[move, 0]
            if not seen[target]:
                seen[target] = True
                touched |= line_of[target] == last
                stack[size] = target
                # Trying the furthest move first ends most searches early.
                if size > bottom and line_of[target] < line_of[stack[size - 1]]:
                    stack[size], stack[size - 1] = stack[size - 1], target
                size += 1
        if touched and (not crossing.descends or furthest >= last - crossing.leap):
            return 1.0
    return float((furthest - first) / last)


@kernel
def progress(segments: Flags, crossing: Crossing, best: NDArray[np.float64]) -> None:
    """Raise each score in `best` to how far the agent gets across that segment, indexed [segment, y, x]."""
    stack = np.empty(len(crossing.line_of), np.int64)
    seen = np.empty(len(crossing.line_of), np.bool_)
    found = move_buffer(crossing.physics)
    for index in range(len(segments)):
        if best[index] < 1:
            best[index] = max(best[index], _progress(segments[index], crossing, stack, seen, found))
