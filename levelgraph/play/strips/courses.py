"""How far a player gets along each of many narrow segments, from the game's start to the far end."""

from functools import lru_cache
from typing import TypeGuard

import numpy as np

from levelgraph.base.compiling import lean
from levelgraph.model.arrays import Floats, Ints
from levelgraph.model.batch import LevelBatch, Tiles, shared
from levelgraph.model.game import Game
from levelgraph.model.numbered import NumberedBatch
from levelgraph.play.strips.bit_rows import (
    FIELD,
    PACKED_FLAGS,
    REACHED,
    SETS,
    STANDING,
    Numbers,
    RowMoves,
    flood,
    lay_out,
    new_board,
    packed,
    row_moves,
)
from levelgraph.play.strips.kernels import CLIMBABLE, jump_reach
from levelgraph.play.strips.terrain import course_of, legend_flags, physics_of, with_headroom


def is_tall(game: Game) -> bool:
    return game.movement is not None and game.movement.height > 1


def course_progress(rows: Tiles, game: Game) -> Floats:
    """The `progress` of `check` in padded segments [segment, y, x], at most `bit_rows.WIDEST` wide."""
    table = _packed_legend(game)
    if is_tall(game):
        flags = legend_flags(game)[rows.swapaxes(0, 1)]
        rows, table = with_headroom(flags, game).swapaxes(0, 1).astype(rows.dtype), PACKED_FLAGS
    return _progress(rows, table, game, rows.shape[2])


def fits_whole_rows(batch: LevelBatch) -> TypeGuard[NumberedBatch]:
    """Whether each of its slices is a row that one entry of a `packed` table can hold."""
    game = batch.game
    return (
        isinstance(batch, NumberedBatch)
        and game.vertical
        and batch.tiles.shape[2] <= FIELD
        and not is_tall(game)
    )


def whole_row_progress(batch: NumberedBatch) -> Floats:
    """`course_progress` with one look-up for each row, not for each tile."""
    return _progress(
        batch.numbers[:, ::-1, None], _packed_rows(batch.slices), batch.game, batch.tiles.shape[2]
    )


@lru_cache(maxsize=32)
def _packed_legend(game: Game) -> Ints:
    return packed(legend_flags(game))


@shared
def _packed_rows(slices: LevelBatch) -> Ints:
    rows = slices.tiles[:, 0]
    table: Ints = (_packed_legend(slices.game)[rows] << np.arange(rows.shape[1])).sum(axis=1)
    return table


def _progress(rows: Numbers, table: Ints, game: Game, width: int) -> Floats:
    count, height, _ = rows.shape
    moves, starts, goals = _course(game, height, width)
    progress = np.empty(count)
    _play(rows, table, moves, starts, goals, game.vertical, new_board(height, moves), progress)
    return progress


@lru_cache(maxsize=64)
def _course(game: Game, height: int, width: int) -> tuple[RowMoves, Ints, Ints]:
    """The moves, where `Terrain.start` looks as rows of (y, x), and the goals."""
    flags, column = legend_flags(game), course_of(game).start
    one_jump = jump_reach(physics_of(game), game.vertical)
    ys, xs = np.indices((height - 1, width)).reshape(2, -1)
    along, across = (height - 2 - ys, abs(xs - column)) if game.vertical else (abs(xs - column), -ys)
    order = np.lexsort((across, along))
    starts = np.stack((ys, xs), axis=1)[order[along[order] <= one_jump]]
    goals = np.where(np.arange(height), 0, -1) if game.vertical else np.full(height, 1 << width - 1)
    assert game.movement is not None
    moves = row_moves(game.movement, game.wraps, bool((flags & CLIMBABLE).any()), height, width)
    return moves, starts, goals


@lean
def _play(
    rows: Numbers,
    table: Ints,
    moves: RowMoves,
    starts: Ints,
    goals: Ints,
    vertical: bool,
    board: Ints,
    out: Floats,
) -> None:
    height, width = rows.shape[1], moves.width
    for segment in range(len(rows)):
        lay_out(rows[segment], table, width, board)
        for start in range(len(starts)):
            y, x = starts[start, 0], starts[start, 1]
            if board[y * SETS + STANDING] >> x & 1:
                board[y * SETS + REACHED] = 1 << x
                break
        if flood(board, moves, goals):
            out[segment] = 1.0
            continue
        top, columns, right = height - 1, 0, 0
        for y in range(height - 1, -1, -1):
            reached = board[y * SETS + REACHED]
            top, columns = y if reached else top, columns | reached
        while columns >> right > 1:
            right += 1
        out[segment] = (height - 1 - top) / max(height - 1, 1) if vertical else right / max(width - 1, 1)
