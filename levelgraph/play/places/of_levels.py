"""Any game's levels as places, with the start and the goal that a game of strips or rooms implies."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from levelgraph.model.game import Game, Movement, Role
from levelgraph.model.level import Level
from levelgraph.model.maps import Box, text_map
from levelgraph.model.places import SOLID, VOID, Place, Spot, place_of
from levelgraph.model.roles import ROLES, Player, Roles, Selector
from levelgraph.play.places.ends import start_of
from levelgraph.play.places.moves import Cell, cells_of, footholds, reach, widest_gap


@lru_cache(maxsize=32)
def roles_of(game: Game) -> Roles:
    """A game's own roles, or those that the tiles and arcs of a game of strips amount to."""
    if game.roles is not None:
        return game.roles
    tiles = {str(role): game.tiles_with(role) for role in Role if role.value in ROLES}
    tiles["climbable"] -= tiles["solid"]
    tiles["start"] = frozenset(char for char, tile in game.tiles.items() if tile.look == "player")
    if game.dungeon is not None:
        tiles["start"], tiles["goal"] = game.dungeon.player, game.dungeon.exit
    selectors = {role: (Selector(tiles=tuple(sorted(own))),) for role, own in tiles.items() if own}
    return Roles(_player_of(game.movement) if game.movement else Player("top"), "any", selectors)


def _player_of(movement: Movement) -> Player:
    """One who clears the same wall, and no wider gap than an arc and the fall after it."""
    slope = min(1, max((abs(dx) / dy for dx, dy in movement.falls), default=0))
    landings = (abs(dx) + int(-dy * slope) for arc in movement.jumps for dx, dy in arc if dy <= 0)
    gap = max(landings, default=0) - 1
    player = Player("side", max(0, movement.jump_height), max(0, gap), movement.height)
    while player.jump_distance and widest_gap(player) > gap:
        player = replace(player, jump_distance=player.jump_distance - 1)
    return player


def roles_for(level: Level, game: Game) -> Roles:
    """The roles under which to read one level. A sketch that has lost its map is read by its letters."""
    return game.row_roles if level.map is None and game.row_roles else roles_of(game)


def place_of_level(level: Level, game: Game) -> Place:
    found = level.map or text_map(level.rows, level.name, level.source)
    return with_implied_ends(place_of(found, roles_for(level, game)), game)


def with_implied_ends(place: Place, game: Game) -> Place:
    """The place with the start and goals that it does not mark. A game of places implies none."""
    if game.roles is not None:
        return place
    spots = dict(place.spots)
    if not place.having("start"):
        spots["start"] = _spots(_implied_start(place, game))
    if not place.having("goal") and spots["start"]:
        spots["goal"] = _spots(_implied_goals(replace(place, spots=spots), game))
    return replace(place, spots=spots)


def _spots(cells: list[Cell]) -> tuple[Spot, ...]:
    return tuple(Spot(Box(x, y, 1, 1)) for x, y in cells)


def _implied_start(place: Place, game: Game) -> list[Cell]:
    cells = cells_of(footholds(place.terrain, roles_of(game).player))
    column = game.course.start if game.course else 0
    if game.movement is None:
        cells.sort()
    elif game.vertical:
        cells.sort(key=lambda cell: (-cell[1], abs(cell[0] - column)))
    else:
        cells.sort(key=lambda cell: (abs(cell[0] - column), -cell[1]))
    return cells[:1]


def _implied_goals(place: Place, game: Game) -> list[Cell]:
    terrain, player = place.terrain, roles_of(game).player
    height, width = terrain.shape
    standing = footholds(terrain, player)
    if game.movement is None:
        return sorted(cells_of(standing))[-1:]
    if game.course is not None and game.vertical:
        return [(x, 0) for x in range(width) if terrain[0, x] < SOLID]
    if game.course is not None:
        return [(width - 1, y) for y in range(height) if standing[y, -1]]
    start, _ = start_of(place, player)
    if start is None:
        return [place.having("start")[0].box.foot]
    # A map of rooms ends where it is furthest from its start, measured through walls but round the void.
    steps = reach(np.where(terrain == VOID, terrain, 0).astype(np.uint8), [start], Player("top")).steps
    return cells_of(standing & (steps >= steps[standing].max(initial=0) - player.jump_distance))
