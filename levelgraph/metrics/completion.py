"""How much of each segment of a batch a player completes, in any kind of game."""

from functools import lru_cache

import numpy as np

from levelgraph.metrics import kernels
from levelgraph.model.arrays import Floats, code_points
from levelgraph.model.batch import LevelBatch, shared
from levelgraph.model.game import Game
from levelgraph.play.dungeons import kernels as dungeon_kernels
from levelgraph.play.dungeons.solver import code_table, rules_of
from levelgraph.play.strips.grids import REPEAT
from levelgraph.play.strips.kernels import Flags
from levelgraph.play.strips.terrain import course_of, flag_table, physics_of
from levelgraph.play.verdicts import Verdict, pad_segment, verdict_of


@shared
def verdicts(batch: LevelBatch) -> list[Verdict]:
    """What `check` says of each whole level."""
    return [verdict_of(level, batch.game) for level in batch.levels()]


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
    flags[[kind == "repeat" for kind in (*course.before, "", *course.after)]] = REPEAT
    return flags[: len(course.before)], flags[len(course.before) + 1 :]


def _dungeon_scores(batch: LevelBatch) -> Floats:
    codes = code_table(batch.game)[list(map(ord, batch.game.tiles))]
    scores = np.empty(len(batch))
    for alike, tiles in batch.by_length():
        segments = np.ascontiguousarray(codes[tiles])
        scores[alike] = dungeon_kernels.completability(segments, rules_of(batch.game))
    return scores
