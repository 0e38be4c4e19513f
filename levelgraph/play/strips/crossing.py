"""Crossing a segment from one edge to the opposite one, with no padding and in any direction.

A *line* is a row or column across the direction of travel, numbered from the edge where play starts.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from levelgraph.base.compiling import helper, kernel, lean
from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.game import Agent, Game
from levelgraph.play.strips.bit_rows import (
    PACKED_FLAGS,
    REACHED,
    SETS,
    STANDING,
    WIDEST,
    RowMoves,
    flood,
    lay_out,
    new_board,
    row_moves,
)
from levelgraph.play.strips.kernels import BLOCKS, CLIMBABLE, Flags, Physics, is_standing
from levelgraph.play.strips.terrain import flag_table, physics_for


class Crossing(NamedTuple):
    """One agent's way across segments of one shape."""

    physics: Physics
    lines: Ints
    """The cells of each line."""
    line_of: Ints
    """The line of each cell."""
    far_edge: Ints
    """The last line, as bit rows."""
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
    far_edge = (line_of[cells] == len(lines) - 1)[:, :WIDEST] @ (1 << np.arange(min(width, WIDEST)))
    return Crossing(physics, lines, line_of, far_edge, leap, direction == "up", direction == "down")


@helper
def _entrances(flags: Flags, crossing: Crossing, cells: Ints) -> int:
    """Fill `cells` with the places where play may start, the nearest first, and return how many."""
    width, count, was_open = flags.shape[1], 0, False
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
        # A closed line keeps the player out, unless it is the ground that a climb starts from.
        if not is_open and (was_open or not crossing.ascends):
            break
        # One jump sideways may span half of a segment, so there only the first line with a floor counts.
        if count and not (crossing.ascends or crossing.descends):
            break
        was_open = is_open
    return count


@kernel
def entrances(flags: Flags, crossing: Crossing) -> Ints:
    """The cells where play may start, the nearest first."""
    cells = np.empty(flags.size, np.int64)
    return cells[: _entrances(flags, crossing, cells)]


@helper
def score(crossing: Crossing, first: int, furthest: int, foothold: int) -> float:
    """The progress from line `first`, given the furthest line touched and the furthest stood in."""
    last = len(crossing.lines) - 1
    # Anyone can fall into a pit, so a way down must go by a place to stand near the bottom.
    if furthest == last and (not crossing.descends or foothold >= last - crossing.leap):
        return 1.0
    return ((foothold if crossing.descends else furthest) - first) / last


def progress(segments: Flags, agent: Agent, direction: str, best: Floats) -> None:
    """Raise each of `best` to the score in that segment. They are [segment, y, x], and at most `WIDEST`."""
    _, height, width = segments.shape
    crossing = crossing_of(agent, direction, height, width)
    moves = row_moves(agent.movement, crossing.physics.wraps, agent.climbs, height, width)
    # A way down is scored by its last foothold, so all of it must be searched.
    goals = crossing.far_edge * (not crossing.descends)
    starts = np.empty(height * width, np.int64)
    _progress(segments, PACKED_FLAGS, crossing, moves, goals, starts, new_board(height, moves), best)


@lean
def _progress(
    segments: Flags,
    table: Ints,
    crossing: Crossing,
    moves: RowMoves,
    goals: Ints,
    starts: Ints,
    board: Ints,
    best: Floats,
) -> None:
    _, height, width = segments.shape
    line_of = crossing.line_of
    for index in range(len(segments)):
        flags = segments[index]
        count = _entrances(flags, crossing, starts) if best[index] < 1 else 0
        if not count:
            continue
        lay_out(flags, table, width, board)
        for start in range(count):
            board[starts[start] // width * SETS + REACHED] |= 1 << starts[start] % width
        flood(board, moves, goals)
        furthest = foothold = 0
        for y in range(height):
            reached = board[y * SETS + REACHED]
            stood = reached & board[y * SETS + STANDING]
            for x in range(width if reached else 0):
                furthest = max(furthest, line_of[y * width + x] * (reached >> x & 1))
                foothold = max(foothold, line_of[y * width + x] * (stood >> x & 1))
        best[index] = max(best[index], score(crossing, line_of[starts[0]], furthest, foothold))


@kernel
def score_of(crossing: Crossing, starts: Ints, reached: Bools, standing: Bools) -> float:
    """The score of a search of any width, from the tiles that it reached."""
    lines = crossing.line_of * reached.ravel()
    return score(crossing, crossing.line_of[starts[0]], lines.max(), (lines * standing.ravel()).max())
