"""From games and levels to the dungeon kernels, and back.

A batch is scored by `kernels.completability(code_table(game)[characters], rules_of(game))`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.model.arrays import code_points
from levelgraph.model.game import Dungeon, Game, Role
from levelgraph.model.level import Level, Position
from levelgraph.play.dungeons import board, kernels
from levelgraph.play.dungeons.board import Codes, Rules

LEVEL_BUDGET = 500_000
"""The turns that are tried on one level before the solver gives up."""

_HASTY_TURNS_PER_TILE = 20
_MOST_FIELDS = 50_000_000  # 200 MB of states


class Play(NamedTuple):
    """A win, or else the play that got furthest. A segment's padding has x below 0 or past its width."""

    score: float
    certain: bool
    moves: tuple[str, ...]
    path: tuple[Position, ...]


def _dungeon_of(game: Game) -> Dungeon:
    if game.dungeon is None:
        raise InputError(
            f"the game {game.name} is not a dungeon", fix="Add a [dungeon] table to its definition."
        )
    return game.dungeon


@lru_cache(maxsize=32)
def code_table(game: Game) -> Codes:
    """Each tile's code for the kernels, indexed by its character's number."""
    dungeon = _dungeon_of(game)
    table = np.full(max(map(ord, game.tiles)) + 1, board.FLOOR, np.uint8)
    for code, tiles in (
        (board.WALL, game.tiles_with(Role.SOLID, Role.VOID)),
        (board.SPIKE, dungeon.spike),
        (board.ENEMY, dungeon.enemy),
        (board.SWITCH, dungeon.switch),
        (board.FOOD, dungeon.food),
        (board.PLAYER, dungeon.player),
        (board.EXIT, dungeon.exit),
    ):
        table[list(map(ord, tiles))] = code
    return table


def rules_of(game: Game, *, segment: bool = True) -> Rules:
    dungeon = _dungeon_of(game)
    return Rules(
        chase_radius=float(dungeon.chase_radius),
        enemy_pace=dungeon.enemy_pace,
        stamina=dungeon.stamina or board.FAR,
        food_stamina=dungeon.food_stamina if dungeon.stamina else 0,
        padding=dungeon.padding if segment else 0,
    )


def solve(level: Level, game: Game, *, segment: bool = False, budget: int = LEVEL_BUDGET) -> Play:
    """Search for a win, trying at most `budget` turns: fewer if the level is too crowded for the memory."""
    codes = code_table(game)[code_points(game.slices(level))]
    things = np.count_nonzero((codes >= board.ENEMY) & (codes <= board.FOOD))
    budget = min(budget, _MOST_FIELDS // (board.ENEMIES + int(things)))
    score, certain, turns = kernels.best_play(codes, rules_of(game, segment=segment), budget)
    moves = tuple(board.MOVES[move] for move in turns[1:, 0])
    return Play(score, certain, moves, tuple((x, y) for _, x, y in turns.tolist()))


def first_obstacle(level: Level, game: Game) -> int | None:
    """The column of the first switch that a hasty search misses, or where it ends. None if it wins."""
    play = solve(level, game, budget=min(LEVEL_BUDGET, _HASTY_TURNS_PER_TILE * level.width * level.height))
    if play.score == 1:
        return None
    switches = np.argwhere(code_table(game)[code_points(level.rows)] == board.SWITCH)
    missed = {(x, y) for y, x in switches.tolist()}.difference(play.path)
    return min(x for x, _ in (*missed, play.path[-1])) if play.path else 0
