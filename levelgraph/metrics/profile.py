"""What the sets `lstm` and `shaker` both see in a level: places to stand, gaps, and things to meet."""

from collections.abc import Iterable

import numpy as np

from levelgraph.metrics import kernels
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import LevelBatch, shared, tile_mask
from levelgraph.model.game import Game, Role
from levelgraph.play.strips.kernels import BLOCKS, SUPPORTS, Flags
from levelgraph.play.strips.terrain import legend_flags


def unless_side_scrolling(game: Game) -> str | None:
    return "is not a platformer that goes right" if game.vertical or game.movement is None else None


def unless_eventful(game: Game) -> str | None:
    counted = game.search.gaps or game.search.rewards or game.tiles_with(Role.ENEMY)
    return None if counted else "has no enemies, rewards or gaps"


@shared
def flags(batch: LevelBatch) -> Flags:
    return legend_flags(batch.game)[batch.tiles]


@shared
def tops(batch: LevelBatch) -> Bools:
    """For each [level, slice, lane], whether a player can stand there on a platform."""
    grid, found = flags(batch), np.zeros(batch.tiles.shape, np.bool_)
    found[..., 1:] = (grid[..., :-1] & SUPPORTS > 0) & (grid[..., 1:] & BLOCKS == 0) & batch.inside[..., None]
    return found


def gaps(batch: LevelBatch) -> Bools:
    """For each [level, slice], whether it has no floor, in a game that has pits."""
    game = batch.game
    missing: Bools = (
        ~tile_mask(game, game.search.solid)[batch.tiles[..., 0]] & batch.inside & game.search.gaps
    )
    return missing


def count(batch: LevelBatch, chars: Iterable[str]) -> Ints:
    return kernels.count_tiles(batch.tiles, batch.lengths, tile_mask(batch.game, chars))


def density(batch: LevelBatch) -> Floats:
    means: Floats = tops(batch).sum(axis=(1, 2)) / batch.lengths
    return means


def leniency(batch: LevelBatch) -> Floats:
    game, missing = batch.game, gaps(batch)
    pits = missing[:, 0] + (missing[:, 1:] & ~missing[:, :-1]).sum(axis=1)
    met = count(batch, game.search.rewards) - count(batch, game.tiles_with(Role.ENEMY))
    totals: Floats = met - pits / 2 - missing.sum(axis=1) / pits.clip(1)
    return totals
