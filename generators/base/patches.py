"""Which tiles of a level may be redrawn, and what of a proposal fits among the others."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from generators.base.infilling import Rectangle, Span
from levelgraph.model.arrays import Bools
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

Tiles = NDArray[np.str_]
"""Indexed [y, x], as is each mask here."""

_AROUND = np.ones((3, 3), np.bool_)


def tiles_of(level: Level) -> Tiles:
    return np.array(level.rows).view("U1").reshape(level.height, level.width)


def level_of(tiles: Tiles) -> Level:
    return Level(map("".join, tiles.tolist()))


def window(game: Game, length: int, start: int, end: int) -> tuple[slice, slice]:
    """The index of some slices in a level's array."""
    start, end = max(0, start), min(end, length)
    return (slice(length - end, length - start), slice(None)) if game.vertical else np.s_[:, start:end]


def among(tiles: Tiles, chars: frozenset[str] | set[str]) -> Bools:
    return np.isin(tiles, list(chars))


def free_cells(
    tiles: Tiles, game: Game, spans: Sequence[Span], boxes: Sequence[Rectangle], keep_placed: bool
) -> Bools:
    """What was asked for, less the rest of each pipe that it cuts and all that holds a kept tile up."""
    free = np.full(tiles.shape, not (spans or boxes))
    for span in spans:
        free[window(game, tiles.shape[not game.vertical], *span)] = True
    for x, y, width, height in boxes:
        free[y : y + height, x : x + width] = True
    placed, rooted = tiles != game.background, among(tiles, game.tiles_with(Role.ROOTED))
    if keep_placed:
        free &= ~placed
        return free
    free &= ~ndimage.binary_propagation(rooted & ~free, mask=rooted)
    if game.movement:
        platforms = among(tiles, game.platform_tiles)
        for y in range(1, len(tiles)):
            free[y] &= ~(placed[y - 1] & ~free[y - 1] & platforms[y])
        free &= ~ndimage.binary_propagation(rooted & ~free, mask=rooted)
    return free


def frame_of(proposal: Tiles, game: Game) -> Bools:
    """The lanes of floors, ceilings and walls. They are too long to be taken or left as one object."""
    solid = among(proposal, game.platform_tiles - game.tiles_with(Role.ROOTED))
    lanes = solid.mean(axis=int(not game.vertical), keepdims=True) > 0.5
    if game.movement and not game.vertical:
        lanes[-1] = True
    return np.broadcast_to(lanes | game.has_rooms, proposal.shape)


def patched(old: Tiles, proposal: Tiles, free: Bools, frame: Bools, game: Game) -> Tiles:
    """The old tiles with the proposal's in the free cells. Each object comes whole or not at all."""
    scenery = {game.background, *game.tiles_with(Role.DECORATION)}
    ground = game.platform_tiles - game.tiles_with(Role.ROOTED)
    is_object = ~among(proposal, scenery) & ~(frame & among(proposal, ground))
    objects, _ = ndimage.label(is_object, _AROUND)
    items = game.tiles_with(Role.COLLECTIBLE) - game.platform_tiles
    kept = ~free & ~among(old, scenery | items) & ~(frame & among(old, ground))
    unfit = ~free | ndimage.binary_dilation(kept, _AROUND)
    new = np.where(free, proposal, old)
    if game.movement:
        unfit |= _misshapen(proposal, game) | (_is_held(proposal, game) & ~_is_held(new, game))
    new[free & is_object & np.isin(objects, objects[unfit])] = game.background
    if game.movement:
        is_adorning = among(new, game.tiles_with(Role.DECORATION)) & _is_held(proposal, game)
        new[free & (is_adorning | among(new, _walkers(game))) & ~_is_held(new, game)] = game.background
    return new


def floating(tiles: Tiles, game: Game) -> Bools:
    """The enemies and rooted tiles that have nothing under them."""
    return among(tiles, game.tiles_with(Role.ROOTED, Role.ENEMY)) & ~_is_held(tiles, game)


def _walkers(game: Game) -> frozenset[str]:
    return game.tiles_with(Role.ENEMY) - game.platform_tiles


def _is_held(tiles: Tiles, game: Game) -> Bools:
    held = np.zeros(tiles.shape, np.bool_)
    held[:-1] = among(tiles[1:], game.platform_tiles)
    held[-1] = among(tiles[-1], game.platform_tiles)
    return held


def _misshapen(proposal: Tiles, game: Game) -> Bools:
    """Rooted objects that float, are no rectangles or are mere fragments. Some models draw such."""
    rooted, held = game.tiles_with(Role.ROOTED), _is_held(proposal, game)
    found = np.zeros(proposal.shape, np.bool_)
    for kind in {game.tiles[tile].kind for tile in rooted}:
        first, *others = (tile for tile in game.tiles if tile in rooted and game.tiles[tile].kind == kind)
        labels, _ = ndimage.label(among(proposal, {first, *others}))
        for number, box in enumerate(ndimage.find_objects(labels), 1):
            own = labels[box] == number
            is_fragment = own.size == 1 and proposal[box].item() != first
            found[box] |= own & (is_fragment or not (own.all() and held[box].all()))
    return found
