"""`pad_segment` for a batch of a platformer's segments."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.model.arrays import Ints
from levelgraph.model.batch import LevelBatch, Tiles, encode, shared
from levelgraph.model.game import Game
from levelgraph.model.numbered import NumberedBatch, numbered, slice_batch
from levelgraph.play.strips.terrain import course_of


def padding_slices(game: Game, lanes: int) -> dict[str, str]:
    """The slice of each kind of padding but "repeat", which is the segment's nearest slice."""
    floor = course_of(game).floor
    return {
        "floor": floor * lanes if game.vertical else floor.ljust(lanes, game.background),
        "empty": game.background * lanes,
    }


def pad_batch(batch: LevelBatch) -> LevelBatch:
    game, course = batch.game, course_of(batch.game)
    if isinstance(batch, NumberedBatch):
        slices, numbers = _with_padding(batch.slices)
        return numbered(slices, _padded(batch.numbers, batch.lengths, course.before, course.after, numbers))
    fills = _padding_tiles(game, batch.tiles.shape[2])
    tiles = _padded(batch.tiles, batch.lengths, course.before, course.after, fills)
    return LevelBatch(game, tiles, batch.lengths + len(course.before) + len(course.after))


def _padded(
    levels: NDArray[Any], lengths: Ints, before: Sequence[str], after: Sequence[str], fills: dict[str, Any]
) -> NDArray[Any]:
    """Levels are indexed [level, slice], and a slice is its tiles or its number."""
    count, longest, *rest = levels.shape
    padded = np.zeros((count, len(before) + longest + len(after), *rest), levels.dtype)
    padded[:, len(before) : len(before) + longest] = levels
    each, ends = np.arange(count), lengths + len(before)
    last = levels[each, lengths - 1]
    for index, kind in enumerate(before):
        padded[:, index] = fills.get(kind, levels[:, 0])
    for index, kind in enumerate(after):
        padded[each, ends + index] = fills.get(kind, last)
    return padded


@lru_cache(maxsize=32)
def _padding_tiles(game: Game, lanes: int) -> dict[str, Tiles]:
    slices = padding_slices(game, lanes)
    return dict(zip(slices, encode(list(slices.values()), game), strict=True))


@shared
def _with_padding(slices: LevelBatch) -> tuple[LevelBatch, dict[str, int]]:
    """Known slices with those of the padding added, and the numbers of these."""
    fills = _padding_tiles(slices.game, slices.tiles.shape[2])
    more = slice_batch(np.vstack((slices.tiles[:, 0], *fills.values())), slices.game)
    return more, {kind: len(slices) + index for index, kind in enumerate(fills)}
