"""Scattering a game's decorations over a finished level."""

import numpy as np

from levelgraph.model.game import Game
from levelgraph.model.level import Level


def adorn(level: Level, game: Game, rng: np.random.Generator) -> Level:
    """Decorations only take the place of background, so the level plays as before."""
    if not game.adornments:
        return level
    tiles = np.array([list(row) for row in level.rows])
    on_ground = np.zeros(tiles.shape, np.bool_)
    on_ground[:-1] = np.isin(tiles[1:], list(game.platform_tiles))
    in_sky = ~on_ground
    in_sky[-1] = False
    for adornment in game.adornments:
        free = (tiles == game.background) & (on_ground if adornment.on_ground else in_sky)
        tiles[free & (rng.random(tiles.shape) < adornment.chance)] = adornment.tile
    return Level(map("".join, tiles))
