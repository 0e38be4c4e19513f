"""How much of each segment of a batch a player completes, in any kind of game."""

from functools import lru_cache

import numpy as np

from levelgraph.model.arrays import Floats, code_points
from levelgraph.model.batch import LevelBatch, Tiles, encode, shared
from levelgraph.model.game import Game
from levelgraph.play.dungeons import kernels as dungeon_kernels
from levelgraph.play.dungeons.solver import code_table, rules_of
from levelgraph.play.strips.bit_rows import WIDEST
from levelgraph.play.strips.courses import course_progress
from levelgraph.play.strips.grids import REPEAT
from levelgraph.play.strips.kernels import Flags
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
    for alike, tiles in batch.by_length():
        scores[alike] = _strip_scores(tiles, game)
    return scores


def _strip_scores(tiles: Tiles, game: Game) -> Floats:
    """Segments of one length."""
    count, length, lanes = tiles.shape
    before, after = padding_tiles(game, lanes)
    if (lanes if game.vertical else len(before) + length + len(after)) > WIDEST:
        flags = flag_table(game)[list(map(ord, game.tiles))]
        rules = game.vertical, course_of(game).start, physics_of(game)
        return paths(tiles, np.full(count, length), flags, *padding_flags(game, lanes), *rules)[2]
    padded = np.empty((count, len(before) + length + len(after), lanes), tiles.dtype)
    padded[:, len(before) : len(before) + length] = tiles
    for index, slice_ in enumerate(before):
        padded[:, index] = tiles[:, 0] if slice_ is None else slice_
    for index, slice_ in enumerate(after, start=len(before) + length):
        padded[:, index] = tiles[:, -1] if slice_ is None else slice_
    return course_progress((padded if game.vertical else padded.swapaxes(1, 2))[:, ::-1], game)


@lru_cache(maxsize=32)
def padding_tiles(game: Game, lanes: int) -> tuple[list[Tiles | None], list[Tiles | None]]:
    """The slices before and after a segment. None repeats the segment's nearest slice."""
    course, padded = course_of(game), pad_segment(game.join([game.background * lanes]), game)
    kinds = zip((*course.before, "", *course.after), encode(game.slices(padded), game), strict=True)
    slices = [None if kind == "repeat" else slice_ for kind, slice_ in kinds]
    return slices[: len(course.before)], slices[len(course.before) + 1 :]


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
