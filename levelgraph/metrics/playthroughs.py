"""The agent's path through each level of a batch."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from levelgraph.metrics.completion import verdicts
from levelgraph.model.arrays import Floats, Ints
from levelgraph.model.batch import LevelBatch, shared, tile_mask
from levelgraph.model.game import Role
from levelgraph.play.strips.padding import pad_batch
from levelgraph.play.strips.paths import EXIT, paths
from levelgraph.play.strips.terrain import course_of, legend_flags, physics_of
from levelgraph.play.verdicts import verdict_of


class Playthroughs(NamedTuple):
    """Each level's shortest path and progress. In a strip the player may cut corners, as in a segment."""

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
    if game.roles is not None:
        return _place_plays(batch)
    if game.dungeon is not None:
        return _dungeon_plays(batch, segment)
    flags = legend_flags(game)
    course = course_of(game)
    if segment:
        batch, before, after = pad_batch(batch), len(course.before), len(course.after)
    else:
        flags[tile_mask(game, game.tiles_with(Role.GOAL))] |= EXIT
        before = after = 0
    rules = game.vertical, course.start, physics_of(game)
    return Playthroughs(*paths(batch.tiles, batch.lengths, flags, before, after, *rules))


def _place_plays(batch: LevelBatch) -> Playthroughs:
    from levelgraph.model.places import CLIMBABLE
    from levelgraph.play.places.moves import footholds  # It needs scipy, which a strip does without.
    from levelgraph.play.places.of_levels import place_of_level, roles_for

    game, found, rows = batch.game, verdicts(batch), []
    for level, verdict in zip(batch.levels(), found, strict=True):
        terrain, player = place_of_level(level, game).terrain, roles_for(level, game).player
        standing = footholds(terrain, player)
        for (x0, y0), (x, y) in pairwise(verdict.path[:1] + verdict.path):
            jumps = (
                player.view == "side"
                and y < y0
                and standing[y0, x0]
                and CLIMBABLE not in (terrain[y0, x0], terrain[y, x])
            )
            up = level.height - 1 - y
            rows.append((up, x, jumps) if game.vertical else (x, up, jumps))
    return Playthroughs(
        np.array(rows, np.int64).reshape(-1, 3),
        np.cumsum([len(one.path) for one in found]),
        np.array([one.progress for one in found]),
    )


def _dungeon_plays(batch: LevelBatch, segment: bool) -> Playthroughs:
    found = [verdict_of(level, batch.game, segment=segment) for level in batch.levels()]
    top = batch.tiles.shape[2] - 1
    return Playthroughs(
        np.array([(x, top - y, 0) for one in found for x, y in one.path], np.int64).reshape(-1, 3),
        np.cumsum([len(one.path) for one in found]),
        np.array([one.progress for one in found]),
    )
