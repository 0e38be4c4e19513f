"""How much of each segment of a batch a player completes, in any kind of game."""

from functools import lru_cache

import numpy as np

from levelgraph.dungeon import kernels as dungeon_kernels
from levelgraph.dungeon.solver import code_table, rules_of
from levelgraph.game import Game
from levelgraph.metrics import kernels
from levelgraph.metrics.batch import Floats, LevelBatch, shared
from levelgraph.movement.kernels import Flags
from levelgraph.movement.playability import Verdict, check, pad_segment
from levelgraph.movement.terrain import code_points, course_of, flag_table, physics_of


@shared
def verdicts(batch: LevelBatch) -> list[Verdict]:
    """What `check` says of each whole level."""
    return [check(level, batch.game) for level in batch.levels()]


def completability(batch: LevelBatch) -> Floats:
    """1 for a padded segment that can be completed, and otherwise how far the player gets.

    A place is played whole, from its start to its goal.
    """
    game = batch.game
    if game.roles is not None:
        return np.array([verdict.progress for verdict in verdicts(batch)], np.float64)
    if game.dungeon is not None:
        return _dungeon_scores(batch)
    return kernels.segment_progress(
        batch.tiles,
        batch.lengths,
        flag_table(game)[list(map(ord, game.tiles))],
        *padding_flags(game, batch.tiles.shape[2]),
        game.vertical,
        course_of(game).start,
        physics_of(game),
    )


@lru_cache(maxsize=32)
def padding_flags(game: Game, lanes: int) -> tuple[Flags, Flags]:
    """The movement flags before and after a segment."""
    course, padded = course_of(game), pad_segment(game.join([game.background * lanes]), game)
    flags = flag_table(game)[code_points(game.slices(padded))]
    flags[[kind == "repeat" for kind in (*course.before, "", *course.after)]] = kernels.REPEAT
    return flags[: len(course.before)], flags[len(course.before) + 1 :]


def _dungeon_scores(batch: LevelBatch) -> Floats:
    codes = code_table(batch.game)[list(map(ord, batch.game.tiles))]
    scores = np.empty(len(batch))
    for alike, tiles in batch.by_length():
        segments = np.ascontiguousarray(codes[tiles])
        scores[alike] = dungeon_kernels.completability(segments, rules_of(batch.game))
    return scores
