"""The agent's path through each level of a batch."""

from typing import NamedTuple

import numpy as np

from levelgraph.game import Role
from levelgraph.metrics import path_kernels
from levelgraph.metrics.batch import Floats, LevelBatch, shared, tile_mask
from levelgraph.metrics.completion import padding_flags
from levelgraph.movement.kernels import Ints
from levelgraph.movement.playability import check
from levelgraph.movement.terrain import course_of, flag_table, physics_of


class Playthroughs(NamedTuple):
    """What `check` finds in each level: its `path`, and its `progress`."""

    places: Ints
    """One path after another, as rows of (slice, lane, 1 at the first tile of a jump)."""
    ends: Ints
    progress: Floats

    @property
    def starts(self) -> Ints:
        return np.concatenate(([0], self.ends[:-1]))


@shared
def playthroughs(batch: LevelBatch, segment: bool) -> Playthroughs:
    game = batch.game
    if game.dungeon is not None:
        return _dungeon_plays(batch, segment)
    flags = flag_table(game)[list(map(ord, game.tiles))]
    before, after = padding_flags(game, batch.tiles.shape[2])
    if not segment:
        flags[tile_mask(game, game.tiles_with(Role.GOAL))] |= path_kernels.EXIT
        before, after = before[:0], after[:0]
    rules = game.vertical, course_of(game).start, physics_of(game)
    return Playthroughs(*path_kernels.paths(batch.tiles, batch.lengths, flags, before, after, *rules))


def _dungeon_plays(batch: LevelBatch, segment: bool) -> Playthroughs:
    verdicts = [check(level, batch.game, segment=segment) for level in batch.levels()]
    top = batch.tiles.shape[2] - 1
    return Playthroughs(
        np.array([(x, top - y, 0) for one in verdicts for x, y in one.path], np.int64).reshape(-1, 3),
        np.cumsum([len(one.path) for one in verdicts]),
        np.array([one.progress for one in verdicts]),
    )
