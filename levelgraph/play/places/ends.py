"""The cells where play starts, and those from which a goal is taken."""

import numpy as np

from levelgraph.model.arrays import Bytes
from levelgraph.model.maps import Box
from levelgraph.model.places import SOLID, Place
from levelgraph.model.roles import Player
from levelgraph.play.places.moves import Cell

_AROUND = ((0, -1), (0, 1), (-1, 0), (1, 0))


def cells_in(box: Box, terrain: Bytes) -> list[Cell]:
    """The cells of the map that a box covers."""
    height, width = terrain.shape
    rows, columns = box.cells()
    return [(x, y) for y in range(height)[rows] for x in range(width)[columns]]


def around(cell: Cell, terrain: Bytes) -> list[Cell]:
    """A cell's neighbours in the map."""
    (x, y), (height, width) = cell, terrain.shape
    return [(x + dx, y + dy) for dx, dy in _AROUND if 0 <= x + dx < width and 0 <= y + dy < height]


def start_of(place: Place, player: Player) -> tuple[Cell | None, str]:
    """The player's first cell, or else what is wrong with the place's start."""
    box, terrain = place.having("start")[0].box, place.terrain
    x, y = foot = box.foot
    height, width = terrain.shape
    if not (0 <= x < width and 0 <= y < height):
        return None, "the start lies outside the map"
    # A start may overlap its floor or a wall, and a door that is a start too may be set into a wall.
    is_door = any(goal.box == box for goal in place.having("goal"))
    covered = cells_in(box, terrain)
    near = [
        cell
        for cell in around(foot, terrain)
        if is_door or cell in covered or (player.view == "side" and cell[1] < y)
    ]
    tall = player.height if player.view == "side" else 1
    for to_x, to_y in (foot, *near):
        if np.all(terrain[max(0, to_y - tall + 1) : to_y + 1, to_x] < SOLID):
            return (to_x, to_y), ""
    cause = "has no room for the player" if terrain[y, x] < SOLID else "is inside a wall"
    return None, f"the start, at x {x} and y {y}, {cause}"


def taking_cells(box: Box, terrain: Bytes, player: Player) -> list[Cell]:
    """Where the player's feet are on taking a goal: in it, or beside a part of it that blocks."""
    found = []
    for x, y in cells_in(box, terrain):
        found.append((x, y))
        if terrain[y, x] >= SOLID:
            found += around((x, y), terrain)
        elif player.view == "side" and player.height > 1 and y + 1 < len(terrain):
            found.append((x, y + 1))
    return found
