"""Batches whose levels are made of a few known slices, so that each slice need be measured only once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from levelgraph.model.arrays import Ints, Ints32
from levelgraph.model.batch import LevelBatch, Tiles, shared
from levelgraph.model.game import Game


@dataclass(frozen=True, repr=False, kw_only=True)
class NumberedBatch(LevelBatch):
    """Levels of one length, which also know the number of each of their slices."""

    slices: LevelBatch
    """Each known slice, as a level of its own."""
    numbers: Ints32
    """Indexed [level, slice]: its place in `slices`."""

    def take(self, indices: Ints) -> "NumberedBatch":
        return numbered(self.slices, self.numbers.take(indices, axis=0))


def slice_batch(slices: Tiles, game: Game) -> LevelBatch:
    """Slices [slice, lane], each as a level of its own."""
    return LevelBatch(game, np.ascontiguousarray(slices[:, None]), np.ones(len(slices), np.int64))


def numbered(slices: LevelBatch, numbers: Ints32) -> NumberedBatch:
    tiles, lengths = slices.tiles[:, 0].take(numbers, axis=0), np.full(len(numbers), numbers.shape[1])
    return NumberedBatch(slices.game, tiles, lengths, slices=slices, numbers=numbers)


def summed(batch: LevelBatch, count: Callable[[LevelBatch], Ints]) -> Ints:
    """`count(batch)`, for a count that is the sum of its values in a level's slices."""
    if not isinstance(batch, NumberedBatch):
        return count(batch)
    totals: Ints = _counted(batch.slices, count).take(batch.numbers).sum(axis=1)
    return totals


@shared
def _counted(slices: LevelBatch, count: Callable[[LevelBatch], Ints]) -> Ints:
    return count(slices)
