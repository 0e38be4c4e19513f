"""How much of each segment of a batch a player completes, in any kind of game."""

import numpy as np

from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, as_rows, shared
from levelgraph.play.dungeons import kernels as dungeon_kernels
from levelgraph.play.dungeons.solver import code_table, rules_of
from levelgraph.play.strips.bit_rows import WIDEST
from levelgraph.play.strips.courses import course_progress, fits_whole_rows, is_tall, whole_row_progress
from levelgraph.play.strips.padding import pad_batch
from levelgraph.play.strips.paths import paths
from levelgraph.play.strips.terrain import course_of, legend_flags, physics_of
from levelgraph.play.verdicts import Verdict, verdict_of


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
    padded, scores = pad_batch(batch), np.empty(len(batch))
    if fits_whole_rows(padded):
        return whole_row_progress(padded)
    for alike, tiles in padded.by_length():
        rows = as_rows(tiles, game)
        if rows.shape[2] <= WIDEST:
            scores[alike] = course_progress(rows, game)
        elif is_tall(game):
            levels = batch.take(np.flatnonzero(alike)).levels()
            scores[alike] = [verdict_of(level, game, segment=True).progress for level in levels]
        else:
            lengths, flags = np.full(len(tiles), tiles.shape[1]), legend_flags(game)
            rules = game.vertical, course_of(game).start, physics_of(game)
            scores[alike] = paths(np.ascontiguousarray(tiles), lengths, flags, 0, 0, *rules)[2]
    return scores


def _dungeon_scores(batch: LevelBatch) -> Floats:
    codes = code_table(batch.game)[list(map(ord, batch.game.tiles))]
    scores = np.empty(len(batch))
    for alike, tiles in batch.by_length():
        segments = np.ascontiguousarray(codes[tiles])
        scores[alike] = dungeon_kernels.completability(segments, rules_of(batch.game))
    return scores
