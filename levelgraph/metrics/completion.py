"""How much of each segment of a batch a player completes, in any kind of game."""

from functools import lru_cache

import numpy as np

from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, Tiles, encode, shared
from levelgraph.model.game import Game
from levelgraph.play.dungeons import kernels as dungeon_kernels
from levelgraph.play.dungeons.solver import code_table, rules_of
from levelgraph.play.strips.bit_rows import WIDEST
from levelgraph.play.strips.courses import course_progress, is_tall
from levelgraph.play.strips.paths import paths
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
    scores = np.empty(len(batch))
    for alike, tiles in pad_batch(batch).by_length():
        rows = (tiles if game.vertical else tiles.swapaxes(1, 2))[:, ::-1]
        if rows.shape[2] <= WIDEST:
            scores[alike] = course_progress(rows, game)
        elif is_tall(game):
            levels = batch.take(np.flatnonzero(alike)).levels()
            scores[alike] = [verdict_of(level, game, segment=True).progress for level in levels]
        else:
            lengths, flags = np.full(len(tiles), tiles.shape[1]), flag_table(game)[list(map(ord, game.tiles))]
            rules = game.vertical, course_of(game).start, physics_of(game)
            scores[alike] = paths(np.ascontiguousarray(tiles), lengths, flags, 0, 0, *rules)[2]
    return scores


def pad_batch(batch: LevelBatch) -> LevelBatch:
    """`pad_segment` for a batch of a platformer's segments."""
    count, longest, lanes = batch.tiles.shape
    before, after = _padding(batch.game, lanes)
    tiles = np.zeros((count, len(before) + longest + len(after), lanes), batch.tiles.dtype)
    tiles[:, len(before) : len(before) + longest] = batch.tiles
    each, ends = np.arange(count), batch.lengths + len(before)
    for index, slice_ in enumerate(before):
        tiles[:, index] = batch.tiles[:, 0] if slice_ is None else slice_
    for index, slice_ in enumerate(after):
        tiles[each, ends + index] = batch.tiles[each, batch.lengths - 1] if slice_ is None else slice_
    return LevelBatch(batch.game, tiles, ends + len(after))


@lru_cache(maxsize=32)
def _padding(game: Game, lanes: int) -> tuple[list[Tiles | None], list[Tiles | None]]:
    """The slices before and after a segment. None repeats the segment's nearest slice."""
    course, padded = course_of(game), pad_segment(game.join([game.background * lanes]), game)
    kinds = zip((*course.before, "", *course.after), encode(game.slices(padded), game), strict=True)
    slices = [None if kind == "repeat" else slice_ for kind, slice_ in kinds]
    return slices[: len(course.before)], slices[len(course.before) + 1 :]


def _dungeon_scores(batch: LevelBatch) -> Floats:
    codes = code_table(batch.game)[list(map(ord, batch.game.tiles))]
    scores = np.empty(len(batch))
    for alike, tiles in batch.by_length():
        segments = np.ascontiguousarray(codes[tiles])
        scores[alike] = dungeon_kernels.completability(segments, rules_of(batch.game))
    return scores
